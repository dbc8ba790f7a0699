//! The generator as a user sees it: sizes, the front, and what happens when things go wrong.

mod formulation;
mod hard;
mod limits;
mod rules;
mod sizes;

use sres_core::{Options, Problem, Solver, TestOptions, measure};

/// The formulation of the published sizes, which fixes an entry of F, as a name for `catalogue`.
const PLAIN_SHARED_FOCAL: &str = "../benches/problems/relpose_f_E_f_6pt";

fn catalogue(name: &str) -> Problem {
    let path = format!("{}/../problems/{name}.toml", env!("CARGO_MANIFEST_DIR"));
    Problem::load(path).unwrap()
}

fn options(change: impl FnOnce(&mut Options)) -> Options {
    let mut options = Options::default();
    change(&mut options);
    options
}

/// Every root is found and is accurate, on instances that the generator has not seen.
fn assert_solves(solver: &Solver, instances: usize) {
    let mut test = TestOptions::default();
    (test.instances, test.seed) = (instances, 77);
    let stability = measure(solver, &test).unwrap();
    let name = format!("{} at {}", solver.problem().name(), solver.size());
    assert_eq!(stability.failures, 0, "{name}");
    assert!(stability.mean < -14.0, "{name}: {}", stability.mean);
}

/// `count` general quadrics in as many unknowns, which have 2^`count` roots.
fn quadrics(count: usize) -> Problem {
    let terms = (count + 1) * (count + 2) / 2;
    let text = format!(
        "inputs = ['C[{count},{terms}]']\nunknowns = ['x[{count}]']\nequations = ['C * monomials(x, 2)']"
    );
    Problem::parse("quadrics", &text).unwrap()
}
