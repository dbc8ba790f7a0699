//! Emitted Python and MATLAB, run and compared with the run-time solver and with known roots.

mod degenerate;
mod generic;
mod instances;
mod run;
mod text;

use sres_core::{Complex64, Method, Options, Problem, Solver, generate};
use sres_poly::Rng;

use run::Roots;

const CONICS: &str = r#"
    inputs = ["a[6]", "b[6]"]
    unknowns = ["x", "y"]
    equations = ["dot(a, monomials([x; y], 2))", "dot(b, monomials([x; y], 2))"]"#;

fn solver_of(problem: &Problem, method: Method) -> Solver {
    let mut options = Options::default();
    (options.method, options.effort) = (method, 0);
    generate(problem, &options).unwrap()
}

fn from_text(text: &str) -> Solver {
    solver_of(
        &Problem::parse("inline_problem", text).unwrap(),
        Method::Auto,
    )
}

fn from_catalogue(name: &str) -> Solver {
    let path = format!("{}/../problems/{name}.toml", env!("CARGO_MANIFEST_DIR"));
    solver_of(&Problem::load(path).unwrap(), Method::Auto)
}

fn draw(solver: &Solver, count: usize) -> Vec<Vec<f64>> {
    let (system, mut rng) = (solver.problem().system(), Rng::with_seed(11));
    let instance = |_| system.sample.draw(&system.graph, &mut rng).unwrap().inputs;
    (0..count).map(instance).collect()
}

fn real(roots: &[&[f64]]) -> Roots {
    (roots
        .iter()
        .map(|root| root.iter().map(|&x| x.into()).collect()))
    .collect()
}

fn is_near(found: &[Complex64], wanted: &[Complex64]) -> bool {
    let size = wanted.iter().map(|z| z.norm()).fold(1e-6, f64::max);
    (found.iter().zip(wanted)).all(|(a, b)| (a - b).norm() <= 1e-6 * size)
}

/// Every call gives these roots for each instance and no others, with the real ones first.
fn assert_roots(solver: &Solver, instances: &[Vec<f64>], wanted: &[Roots]) {
    let is_real = |root: &Vec<Complex64>| root.iter().all(|z| z.im == 0.0);
    for (call, results) in run::solve(solver, instances) {
        for ((found, wanted), inputs) in results.iter().zip(wanted).zip(instances) {
            let context = format!("{call} on {inputs:?}:\n{found:?}\nis not\n{wanted:?}");
            assert_eq!(found.len(), wanted.len(), "{context}");
            for root in wanted {
                let place = found.iter().position(|each| is_near(each, root));
                let place = place.unwrap_or_else(|| panic!("{context}"));
                assert_eq!(is_real(&found[place]), is_real(root), "{context}");
            }
            assert!(found.is_sorted_by_key(|root| !is_real(root)), "{context}");
        }
    }
}

/// As [`assert_roots`], with the run-time solver's roots.
fn assert_agrees(solver: &Solver, instances: &[Vec<f64>]) {
    let roots = |inputs: &Vec<f64>| {
        let solution = solver.solve(inputs).unwrap();
        assert_eq!(solution.missing, 0, "the run-time solver on {inputs:?}");
        solution
            .roots
            .into_iter()
            .map(|root| root.outputs)
            .collect()
    };
    let wanted: Vec<Roots> = instances.iter().map(roots).collect();
    assert_roots(solver, instances, &wanted);
}
