//! Plans before any printer: what they hold, what they compute and what they cost.

use sres_core::{Method, Solver};
use sres_emit::{Language, emit};
use sres_kernel::Runner;

use crate::{assert_same_roots, catalogue, inputs, reference, solver, solver_by};

/// Runs the plan itself, with no compiler.
pub fn runner(solver: &Solver) -> Runner {
    let system = solver.system();
    let outputs = system.outputs.iter().map(|output| output.nodes.len());
    Runner::new(
        &solver.plan().unwrap(),
        [system.input_count(), outputs.sum(), solver.root_count()],
    )
}

#[test]
fn the_plan_that_is_timed_finds_the_roots() {
    for name in [
        "three_quadrics",
        "relpose_5pt",
        "satellite_triangulation",
        "optimal_pnp_hesch",
    ] {
        let solver = solver_by(&catalogue(name), Method::Auto);
        let mut runner = runner(&solver);
        for instance in inputs(&solver, 20) {
            assert_same_roots(&runner.solve(&instance), &reference(&solver, &instance));
        }
    }
}

#[test]
fn the_cost_holds_the_coefficients_the_outputs_and_the_safe_path() {
    let cost = |equations: &str, outputs: &str| {
        let source = format!(
            "inputs = ['a[6]', 'A[9,9]']\nunknowns = ['x', 'y']\nequations = ['{equations}', 'y^3 + a[4]*x*y + a[5]*x - a[6]']\n\
             outputs = ['out']\n[define]\nout = '{outputs}'"
        );
        solver_by(
            &sres_core::Problem::parse("case", &source).unwrap(),
            Method::Action,
        )
        .cost()
        .unwrap()
    };
    let plain = cost("x^2 + a[1]*x*y + a[2]*y + a[3]", "x");
    assert!((50.0..5000.0).contains(&plain), "{plain}");
    for dearer in [
        cost("x^2 + a[1]*x*y + a[2]*y + sum(A*A*A*ones(9))", "x"),
        cost(
            "x^2 + a[1]*x*y + a[2]*y + a[3]",
            "(A + x*eye(9)) \\ ones(9)",
        ),
        cost("(x + a[1]*y + a[2])^2", "x"),
    ] {
        assert!(dearer > 1.05 * plain, "{dearer} against {plain}");
    }
}

/// An odd count of real roots sends the safe path of a large problem to its last resort. A root whose
/// outputs are not finite must not make it odd.
#[test]
fn a_root_without_outputs_does_not_lengthen_the_safe_path() {
    let cycles = |output: &str| {
        let solver = solver(&format!(
            "inputs = ['C[2,28]']\nunknowns = ['x', 'y']\nequations = ['C * monomials([x; y], 6)']\n\
             outputs = ['out']\n[define]\nout = '{output}'"
        ));
        let mut runner = runner(&solver);
        for mut instance in inputs(&solver, 6) {
            for pair in instance.chunks_mut(2) {
                pair[1] = pair[0] + 1e-9 * pair[1];
            }
            // The run-time solver gives imaginary outputs too, whose real part is zero.
            let mut expected = reference(&solver, &instance);
            expected.retain(|root| root[0] != 0.0);
            assert_same_roots(&runner.solve(&instance), &expected);
        }
        runner.cycles()
    };
    let (whole, halved) = (cycles("x"), cycles("sqrt(x)"));
    assert!(halved < 1.5 * whole, "{halved} against {whole}");
}

#[test]
fn a_count_is_cut_short_only_behind_a_far_better_rival() {
    let solver = solver_by(&catalogue("relpose_5pt"), Method::Auto);
    let plan = solver.plan().unwrap();
    let mean = |rival: f64| plan.cost(solver.system(), 10, 2e5, rival).unwrap().mean;
    let alone = mean(f64::INFINITY);
    assert_eq!(mean(0.95 * alone), alone);
    let brief = mean(0.1 * alone);
    assert!(brief != alone && brief > 0.5 * alone, "{brief}, {alone}");
}

#[test]
fn a_kernel_holds_only_what_it_needs() {
    let small = solver("inputs = ['a']\nunknowns = ['x']\nequations = ['x^7 + x - a']");
    let plan = small.plan().unwrap();
    assert!(plan.functions.iter().all(|each| {
        !["factorize", "eliminate_and_refine", "hyman", "deflate"].contains(&each.name.as_str())
    }));
    let header = emit(
        &solver_by(&catalogue("relpose_5pt"), Method::Auto),
        Language::C,
    )
    .unwrap();
    assert!(header.len() <= 300_000, "{} bytes", header.len());
}
