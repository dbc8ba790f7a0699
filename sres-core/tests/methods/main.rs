//! The classical methods, conversion, and generation on other backends.

mod backends;
mod classical;
mod conversion;

use serde_json::Value;
use sres_core::{Goal, Method, Options, Problem, Solver, TestOptions, generate, measure};

/// The formulation of the published sizes, which fixes an entry of F, as a name for `catalogue`.
const PLAIN_SHARED_FOCAL: &str = "../benches/problems/relpose_f_E_f_6pt";

fn catalogue(name: &str) -> Problem {
    Problem::load(format!(
        "{}/../problems/{name}.toml",
        env!("CARGO_MANIFEST_DIR")
    ))
    .unwrap()
}

fn options(method: Method, effort: u32) -> Options {
    let mut options = Options::default();
    (options.method, options.goal, options.effort) = (method, Goal::Small, effort);
    options
}

fn solver(name: &str, method: Method, effort: u32) -> Solver {
    generate(&catalogue(name), &options(method, effort))
        .unwrap_or_else(|error| panic!("{name}: {error}"))
}

fn stored(solver: &Solver) -> Value {
    serde_json::from_str(&solver.to_json()).unwrap()
}

/// The solver of an edited file.
fn reloaded(file: &Value) -> Result<Solver, sres_core::Error> {
    Solver::from_json(&Solver::reseal(&file.to_string())?)
}

/// Every root of fresh instances, after a trip through the solver's file.
fn assert_solves(solver: &Solver, instances: usize) {
    let solver = Solver::from_json(&solver.to_json()).unwrap();
    let mut options = TestOptions::default();
    (options.instances, options.seed) = (instances, 99);
    let stability = measure(&solver, &options).unwrap();
    let name = solver.problem().name();
    assert_eq!(stability.failures, 0, "{name}");
    assert_eq!(
        stability.log_residuals.len(),
        stability.instances * solver.root_count(),
        "{name}"
    );
    assert!(stability.mean < -14.0, "{name}: {}", stability.mean);
}
