//! The problems of `tests/instances`, each with one hard instance and its roots' unknowns.

use std::fs::read_to_string;

use serde_json::Value;
use sres_core::{Complex64, Options, Problem, Solver, generate};

/// One hard instance, with the default solver of its problem.
pub struct Known {
    pub name: String,
    pub solver: Solver,
    pub inputs: Vec<f64>,
    /// The unknowns at each root, which are also the first outputs.
    pub roots: Vec<Vec<Complex64>>,
}

fn path(file: &str) -> String {
    format!("{}/tests/instances/{file}", env!("CARGO_MANIFEST_DIR"))
}

fn json(name: &str) -> Value {
    serde_json::from_str(&read_to_string(path(&format!("{name}.json"))).unwrap()).unwrap()
}

/// The entries of a number, a list or a list of rows, by columns.
fn flat(value: &Value) -> Vec<f64> {
    let Some(rows) = value.as_array() else {
        return vec![value.as_f64().unwrap()];
    };
    let rows: Vec<Vec<f64>> = rows.iter().map(flat).collect();
    let column = |column: usize| rows.iter().map(move |row| row[column]);
    (0..rows[0].len()).flat_map(column).collect()
}

pub fn all() -> Vec<Known> {
    let known = |(name, roots): (&String, &Value)| {
        let problem = Problem::load(path(&format!("{name}.toml"))).unwrap();
        let (instance, inputs) = (json(name), problem.system().inputs.iter());
        let number = |pair: &Value| Complex64::new(flat(pair)[0], flat(pair)[1]);
        let root = |root: &Value| root.as_array().unwrap().iter().map(number).collect();
        Known {
            name: name.clone(),
            solver: generate(&problem, &Options::default()).unwrap(),
            inputs: inputs.flat_map(|it| flat(&instance[&it.name])).collect(),
            roots: roots.as_array().unwrap().iter().map(root).collect(),
        }
    };
    let expected = json("expected");
    expected.as_object().unwrap().iter().map(known).collect()
}

impl Known {
    /// Each unknown of each root is right to eight digits: 4 cm on the Earth.
    #[track_caller]
    pub fn assert_found(&self, by: &str, found: &[Vec<Complex64>], only_real: bool) {
        let is_wanted = |root: &&Vec<Complex64>| !only_real || root.iter().all(|x| x.im == 0.0);
        let wanted: Vec<_> = self.roots.iter().filter(is_wanted).collect();
        let is_found = |root: &&Vec<Complex64>| {
            let is_near = |(a, b): (&Complex64, &Complex64)| (a - b).norm() <= 1e-8 * b.norm();
            (found.iter()).any(|outputs| outputs.iter().zip(*root).all(is_near))
        };
        let is_same = found.len() == wanted.len() && wanted.iter().all(is_found);
        assert!(is_same, "{} by {by}: {found:?}", self.name);
    }
}
