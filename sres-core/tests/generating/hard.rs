//! A few of the problems in `problems/hard/`, each for a way in which it is hard.

use sres_core::{Formulation, Method, Options, Problem, Size, analyze, generate};

use crate::{assert_solves, catalogue, options};

fn as_written(effort: u32) -> Options {
    options(|o| (o.formulation, o.effort) = (Some(Formulation::AsWritten), effort))
}

#[test]
fn every_hard_problem_has_the_roots_that_it_declares() {
    let files =
        std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/../problems/hard")).unwrap();
    for file in files {
        let problem = Problem::load(file.unwrap().path()).unwrap();
        let roots = analyze(&problem, &as_written(0)).unwrap().roots;
        assert_eq!(Some(roots), problem.declared_roots(), "{}", problem.name());
    }
}

#[test]
fn auto_has_a_solver_where_no_minkowski_sum_gives_a_start() {
    let solver = generate(
        &catalogue("hard/triangulation_3view_relaxed"),
        &as_written(0),
    )
    .unwrap();
    assert!(solver.size().rows < 300, "{}", solver.size());
    assert!(solver.accuracy().unwrap().instances >= 30);
    assert_solves(&solver, 20);
}

#[test]
fn a_trace_gives_a_template_where_the_macaulay_matrix_is_too_large() {
    let mut options = as_written(0);
    options.method = Method::U;
    // Twelve unknowns and eight roots. The roots with x[1] = 0 are excluded, and form a curve.
    let text = "inputs = ['a[12]', 'b[3]']\nunknowns = ['x[12]']\nnonzero = ['x[1]']\n\
                equations = ['x[1]*(x[1]^2 - b[1])', 'x[2]^2 - b[2]*x[1]', 'x[1]*(x[3]^2 - b[3]*x[2])',\
                '[x[i] - a[i]*x[i-3]*x[i-2] - 1 for i in 4:12]']";
    let solver = generate(&Problem::parse("chain", text).unwrap(), &options).unwrap();
    assert_eq!(solver.root_count(), 8);
    assert_solves(&solver, 20);
}

#[test]
fn the_smaller_problems_reach_both_published_sizes() {
    for (name, published) in [
        ("p35pf", [[18, 28], [12, 26]]),
        ("relpose_angle_planar_3pt", [[13, 25], [12, 25]]),
        ("selfcalibration_angle", [[40, 46], [26, 33]]),
        ("time_of_arrival_planar_3_3", [[21, 29], [18, 28]]),
    ] {
        let solver = generate(&catalogue(&format!("hard/{name}")), &as_written(4)).unwrap();
        for size in published.map(Size::from) {
            let front = solver.front();
            assert!(
                front.iter().any(|ours| ours.matches(size)),
                "{name}: {front:?}"
            );
        }
        assert_solves(&solver, 100);
    }
}

#[test]
fn a_sparse_fold_reaches_the_sizes_of_a_solver_that_divides_out_the_symmetry() {
    let options = options(|o| o.effort = 3);
    let solver = generate(&catalogue("hard/refractive_p6pf"), &options).unwrap();
    assert_eq!((solver.root_count(), solver.reduced_root_count()), (36, 18));
    let (front, published) = (solver.front(), Size::from([40, 61]));
    assert!(
        front.iter().any(|ours| ours.matches(published)),
        "{front:?}"
    );
    assert_solves(&solver, 100);
}

/// The fold's plane and the unit length are both eliminated offline, in fractions of a thousand bits
/// if that is done exactly.
#[test]
fn two_constant_equations_in_the_same_unknowns_give_a_solver() {
    let text = "inputs = ['A[9,9]', 'b[9]']\nunknowns = ['q[4]', 'l']\n\
                equations = ['[sum(jacobian(cost, q[i])) - l*q[i] for i in 1:4]', 'dot(q, q) - 1']\n\
                [define]\nr = 'vec(quatrot(q))'\ncost = 'dot(A*r, A*r) + dot(b, r)'";
    let problem = Problem::parse("least_squares", text).unwrap();
    let solver = generate(&problem, &options(|o| o.effort = 0)).unwrap();
    assert_eq!((solver.root_count(), solver.reduced_root_count()), (80, 40));
    assert_solves(&solver, 30);
}
