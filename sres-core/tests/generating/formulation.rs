//! Choosing among formulations, and what stays as it is for the equations as written.

use sres_core::{Formulation, Method, Problem, Root, Size, Solver, analyze, generate};

use crate::{assert_solves, catalogue, options};

fn quick(problem: &Problem) -> Solver {
    generate(problem, &options(|o| o.effort = 1)).unwrap()
}

/// P3P with the rotation as these unknowns and equations.
fn pose(unknowns: &str, constraints: &str, rotation: &str) -> Problem {
    let text = format!(
        "inputs = ['x[3,3]', 'X[3,3]']
         unknowns = [{unknowns}, 't[3]']
         equations = ['[cross(x[:,i], {rotation}*X[:,i] + t) for i in 1:3]', {constraints}]"
    );
    Problem::parse("pose", &text).unwrap()
}

#[test]
fn a_kind_and_its_spelled_out_constraints_get_the_same_size() {
    for (problem, roots) in [
        (pose("'R: rotation'", "", "R"), 8),
        (pose("'R[3,3]'", r#""R'*R = eye(3)", "det(R) = 1""#, "R"), 8),
        (
            pose(
                "'R[3,3]'",
                r#""R*R' = eye(3)", "cross(R[:,1], R[:,2]) = R[:,3]""#,
                "R",
            ),
            8,
        ),
        (pose("'q[4]'", "'dot(q, q) = 1'", "quatrot(q)"), 16),
        (pose("'q[4]: unit'", "", "quatrot([q[4]; q[1:3]])"), 16),
    ] {
        let solver = quick(&problem);
        assert_eq!(
            (solver.root_count(), solver.reduced_root_count()),
            (roots, 4)
        );
        assert_eq!(
            solver.size(),
            Size { rows: 4, cols: 8 },
            "{:?}",
            solver.formulation()
        );
        assert_solves(&solver, 30);
    }
}

#[test]
fn an_analysis_names_the_steps_that_the_solver_takes() {
    let problem = catalogue("relpose_upright_3pt");
    let (analysis, solver) = (
        analyze(&problem, &options(|o| o.effort = 1)).unwrap(),
        quick(&problem),
    );
    assert_eq!((analysis.roots, analysis.reduced_roots), (8, 4));
    assert_eq!(analysis.formulation, solver.formulation());
    assert!(analysis.formulation[0].contains("linear in t"));
}

#[test]
fn other_methods_and_pinned_sizes_keep_the_equations_as_written() {
    let problem = catalogue("p3p");
    let written = generate(
        &problem,
        &options(|o| o.formulation = Some(Formulation::AsWritten)),
    )
    .unwrap();
    let pinned = generate(&problem, &options(|o| o.size = Some(written.size()))).unwrap();
    let resultant = generate(
        &problem,
        &options(|o| (o.method, o.effort) = (Method::Resultant, 0)),
    )
    .unwrap();
    assert_eq!(pinned.size(), written.size());
    for solver in [written, pinned, resultant] {
        assert_eq!(
            (solver.formulation().len(), solver.reduced_root_count()),
            (0, 8)
        );
    }
    assert_eq!(quick(&problem).reduced_root_count(), 4);
}

/// The written systems are too large to solve, but distinct roots of theirs that are as many as
/// their Gröbner bases say are all of them.
#[test]
fn every_root_of_a_large_written_system_is_found() {
    for (name, reduced) in [
        ("p4pf", 8),
        ("p35pf_quaternion", 10),
        ("relpose_5pt_pose", 10),
    ] {
        let source = catalogue(name).source().replace("\nkeep", "\n# keep");
        let problem = Problem::parse(name, &source).unwrap();
        let solver = generate(&problem, &options(|o| o.effort = 0)).unwrap();
        assert_eq!(solver.reduced_root_count(), reduced);
        let inputs =
            (0..problem.system().input_count()).map(|k| (k * k * k % 23) as f64 / 7.0 - 1.4);
        let roots = solver.solve(&Vec::from_iter(inputs)).unwrap().roots;
        assert_eq!(Some(roots.len()), problem.declared_roots(), "{name}");
        for (place, root) in roots.iter().enumerate() {
            let is_apart = |other: &Root| {
                (root.unknowns.iter().zip(&other.unknowns)).any(|(a, b)| (a - b).l1_norm() > 1e-6)
            };
            assert!(
                root.residual < 1e-11 && roots[..place].iter().all(is_apart),
                "{name}: {root:?}"
            );
        }
    }
}

/// At a half turn the quaternion's first entry is zero, and `q[1] > 0` must still keep one of the two.
#[test]
fn rotations_of_no_turn_and_of_a_half_turn_are_found() {
    let points = [[0., 1., 0.5], [2., 0., -1.], [1., -1., 0.]];
    let (origins, t) = ([[0., 0., 0.], [1., 0., 0.], [0., 2., 1.]], [0.5, -1., 6.]);
    for (name, origins) in [("p3p_pose", &[][..]), ("gp3p", &origins)] {
        let solver = quick(&catalogue(name));
        for signs in [[1., 1., 1.], [1., -1., -1.], [-1., 1., -1.], [-1., -1., 1.]] {
            let ray = |i: usize| {
                (0..3).map(move |k| {
                    signs[k] * points[i][k] + t[k] - origins.get(i).map_or(0., |p| p[k])
                })
            };
            let inputs = [
                origins.concat(),
                (0..3).flat_map(ray).collect(),
                points.concat(),
            ]
            .concat();
            let want = [
                signs[0], 0., 0., 0., signs[1], 0., 0., 0., signs[2], t[0], t[1], t[2],
            ];
            let solution = solver.solve(&inputs).unwrap();
            let is_truth = |root: &&Root| {
                root.outputs
                    .iter()
                    .zip(want)
                    .all(|(x, want)| (x.re - want).abs() < 1e-9)
            };
            assert_eq!(
                solution.real_roots().filter(is_truth).count(),
                1,
                "{name} at {signs:?}"
            );
        }
    }
}

#[test]
fn a_reformulated_solver_is_the_same_after_its_file() {
    let solver = quick(&catalogue("planar_platform"));
    let again = Solver::from_json(&solver.to_json()).unwrap();
    assert!(!again.formulation().is_empty());
    assert_eq!(again.to_json(), solver.to_json());
    let inputs = Vec::from_iter((0..15).map(|k| f64::from(k * k % 7) + 0.5));
    assert_eq!(
        again.solve(&inputs).unwrap(),
        solver.solve(&inputs).unwrap()
    );
}
