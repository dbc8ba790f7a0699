//! Compiles emitted kernels as their users would, and runs them.

mod agreement;
mod compiled;
mod conditioning;
mod degenerate;
mod direct;
mod everyday;
mod functions;
mod hosts;
mod instances;
mod plans;
mod structured;
mod text;

use sres_core::{Method, Options, Problem, Solver, generate};
use sres_poly::{Instance, Rng};

fn catalogue(name: &str) -> Problem {
    Problem::load(format!(
        "{}/../problems/{name}.toml",
        env!("CARGO_MANIFEST_DIR")
    ))
    .unwrap()
}

fn solver_by(problem: &Problem, method: Method) -> Solver {
    let mut options = Options::default();
    (options.effort, options.method) = (0, method);
    generate(problem, &options).unwrap()
}

fn solver(source: &str) -> Solver {
    solver_by(&Problem::parse("case", source).unwrap(), Method::Auto)
}

fn draw(solver: &Solver, count: usize) -> Vec<Instance<f64>> {
    let (system, mut rng) = (solver.problem().system(), Rng::with_seed(2024));
    (0..count)
        .map(|_| system.sample.draw(&system.graph, &mut rng).unwrap())
        .collect()
}

fn inputs(solver: &Solver, count: usize) -> Vec<Vec<f64>> {
    draw(solver, count)
        .into_iter()
        .map(|instance| instance.inputs)
        .collect()
}

/// Whether two roots' outputs agree to six digits.
fn is_close(a: &[f64], b: &[f64]) -> bool {
    let distance: f64 = a.iter().zip(b).map(|(a, b)| (a - b).powi(2)).sum();
    distance <= 1e-12 * b.iter().map(|b| b * b).sum::<f64>() + 1e-18
}

/// The outputs at the run-time solver's real roots.
fn reference(solver: &Solver, inputs: &[f64]) -> Vec<Vec<f64>> {
    let solution = solver.solve(inputs).unwrap();
    let roots = solution.real_roots();
    roots
        .map(|root| root.outputs.iter().map(|output| output.re).collect())
        .collect()
}

/// How many of these roots are none of the others.
fn unmatched(these: &[Vec<f64>], others: &[Vec<f64>]) -> usize {
    these
        .iter()
        .filter(|root| !others.iter().any(|other| is_close(root, other)))
        .count()
}

#[track_caller]
fn assert_same_roots(found: &[Vec<f64>], expected: &[Vec<f64>]) {
    let is_same = found.len() == expected.len() && unmatched(expected, found) == 0;
    assert!(is_same, "found {found:?}, expected {expected:?}");
}
