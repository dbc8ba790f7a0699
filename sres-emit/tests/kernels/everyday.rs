//! The scenes of `benches/everyday.toml`: a marker, pixels, Earth-centred metres and a car.

use sres_core::{Options, Problem, Solver, draw, generate};
use toml::{Table, Value};

use crate::catalogue;
use crate::compiled::{C, Compiled};

const SCENES: usize = 1000;
/// Half a percent.
const MOST_LOST: usize = 5;

/// A problem with a scene as its sample.
fn with_scene(problem: &Problem, file: &Table, scene: &Value) -> Problem {
    let setting = &file["settings"][scene["setting"].as_str().unwrap()];
    let parts = [Some(&file["common"]), Some(setting), scene.get("sample")];
    let lines = (parts.into_iter().flatten()).flat_map(|part| part.as_table().unwrap());
    let lines: std::collections::BTreeMap<_, _> = lines.collect();
    let mut text = problem
        .source()
        .split("\n[sample]")
        .next()
        .unwrap()
        .to_owned()
        + "\n[sample]";
    for (name, value) in lines {
        text += &format!("\n{name:?} = {:?}", value.as_str().unwrap());
    }
    Problem::parse(problem.name(), &text).unwrap()
}

fn relative_error(found: &[f64], truth: &[f64], up_to_scale: bool) -> f64 {
    let dot = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>();
    let scale = match up_to_scale {
        true => dot(found, truth) / dot(found, found),
        false => 1.0,
    };
    let gaps = Vec::from_iter(found.iter().zip(truth).map(|(a, b)| scale * a - b));
    (dot(&gaps, &gaps) / dot(truth, truth)).sqrt()
}

/// Whether one root's outputs are the ground truth of the instance with this number.
fn has_truth(problem: &Problem, index: usize, roots: &[Vec<f64>], tolerance: f64) -> bool {
    let system = problem.system();
    let scene = draw(system, 0, index).unwrap().scene;
    let is_planted = |root: &Vec<f64>| {
        let mut rest = &root[..];
        system.outputs.iter().all(|output| {
            let found = rest.split_off(..output.nodes.len()).unwrap();
            let mut truths = system.truths.iter();
            let truth = truths.find(|truth| truth.name == output.variable.name);
            truth.is_none_or(|truth| {
                let planted = Vec::from_iter(truth.planted.iter().map(|&node| scene[node]));
                relative_error(found, &planted, truth.up_to_scale) <= tolerance
            })
        })
    };
    assert!(system.truths.len() >= 2);
    roots.iter().any(is_planted)
}

fn solved(solver: &Solver, instances: &[Vec<f64>]) -> Vec<Vec<Vec<f64>>> {
    let roots = |inputs: &Vec<f64>| crate::reference(solver, inputs);
    instances.iter().map(roots).collect()
}

fn assert_finds_the_truth(name: &str) {
    let file: Table = toml::from_str(include_str!("../../../benches/everyday.toml")).unwrap();
    let problem = catalogue(name);
    let solver = generate(&problem, &Options::default()).unwrap();
    let kernel = Compiled::new(&solver, "cc -std=c99 -march=native");
    let mut scenes = file["scenes"].as_array().unwrap().clone();
    scenes.retain(|scene| scene["problem"].as_str() == Some(name));
    assert!(!scenes.is_empty());
    for scene in scenes {
        let (posed, tolerance) = (with_scene(&problem, &file, &scene), &scene["tolerance"]);
        let instance = |index| draw(posed.system(), 0, index).unwrap().inputs;
        let instances: Vec<Vec<f64>> = (0..SCENES).map(instance).collect();
        let [single, batch] = kernel.solve(&instances);
        let at_run_time = solved(&solver, &instances[..30]);
        for (answers, most) in [(single, MOST_LOST), (batch, MOST_LOST), (at_run_time, 0)] {
            let is_lost = |(index, roots): &(usize, &Vec<Vec<f64>>)| {
                !has_truth(&posed, *index, roots, tolerance.as_float().unwrap())
            };
            let lost = answers.iter().enumerate().filter(is_lost).count();
            assert!(
                lost <= most,
                "{:?}: {lost} of {}",
                scene["name"],
                answers.len()
            );
        }
    }
}

#[test]
fn a_square_marker_in_every_order_of_its_corners() {
    assert_finds_the_truth("p3p");
}

#[test]
fn pixels_and_a_car() {
    assert_finds_the_truth("relpose_f_E_f_6pt");
}

#[test]
fn earth_centred_metres() {
    assert_finds_the_truth("p4pfr_elim_f");
}

/// Ranges in any unit from picometres to light years, with a length that is squared beforehand.
#[test]
fn a_kernel_gives_the_same_digits_in_any_unit() {
    let solver = crate::solver(
        "inputs = ['A[2,2]', 'r', 'square']\nunknowns = ['p[2]']\n\
         equations = ['sum((p - A[:,1]) .^ 2) = r^2', 'sum((p - A[:,2]) .^ 2) = square']",
    );
    let units = [-40, -10, 0, 10, 53].map(|bits| 2_f64.powi(bits));
    let instance = |m: f64| vec![m, 2.0 * m, 7.0 * m, 2.0 * m, 5.0 * m, 25.0 * m * m];
    for answers in Compiled::new(&solver, C).solve(&units.map(instance)) {
        let in_unit = |(roots, unit): (&Vec<Vec<f64>>, f64)| -> Vec<Vec<f64>> {
            let root = |root: &Vec<f64>| root.iter().map(|x| x / unit).collect();
            roots.iter().map(root).collect()
        };
        let answers: Vec<_> = answers.iter().zip(units).map(in_unit).collect();
        crate::assert_same_roots(&answers[0], &[vec![4.0, 6.0], vec![4.0, -2.0]]);
        assert!(answers.iter().all(|roots| *roots == answers[0]));
    }
}
