//! Tidy instances keep their roots, and broken ones get no false root.

use sres_core::Complex64;
use sres_poly::Rng;

use crate::{
    CONICS, assert_agrees, assert_roots, draw, from_catalogue, from_text, is_near, real, run,
};

#[test]
#[ignore = "needs Python with NumPy, and Octave"]
fn a_root_at_infinity_in_one_chart_is_found_in_the_other() {
    let solver = from_text(
        r#"
        inputs = ["a[3,3]", "b[3,3]", "c[3]"]
        unknowns = ["R: rotation"]
        equations = ["diag(a' * R * b) = c"]"#,
    );
    let system = solver.system();
    assert!(system.graph.has_chart());
    let scene_at_infinity = |chart| {
        let (graph, mut inputs) = (
            system.graph.in_chart(chart),
            crate::draw(&solver, 1).remove(0),
        );
        let mut values = sres_poly::Values::new(&graph);
        (values.compute(&graph, graph.nodes(), &inputs, &[1e30, 2e30, -3e30])).unwrap();
        for k in 0..3 {
            let term = |(place, &node): (usize, &sres_poly::Node)| -> f64 {
                inputs[3 * k + place % 3] * values[node] * inputs[9 + 3 * k + place / 3]
            };
            inputs[18 + k] = (0_usize..).zip(&system.outputs[0].nodes).map(term).sum();
        }
        inputs
    };
    crate::assert_agrees(&solver, &[0, 1].map(scene_at_infinity));
}

#[test]
#[ignore = "needs Python with NumPy, and Octave"]
fn special_conics_give_exactly_their_isolated_roots() {
    // The coefficients of 1, x, y, x², xy, y².
    let circle = [-5.0, 0.0, 0.0, 1.0, 0.0, 1.0];
    let hyperbola = [-3.0, 0.0, 0.0, 1.0, 0.0, -1.0];
    let four: &[&[f64]] = &[&[2.0, 1.0], &[2.0, -1.0], &[-2.0, 1.0], &[-2.0, -1.0]];
    let cases: [([f64; 6], &[&[f64]]); 9] = [
        (hyperbola, four),
        ([f64::NAN; 6], &[]),
        (hyperbola.map(|c| 1e200 * c), four),
        ([f64::INFINITY, 0.0, 0.0, 1.0, 0.0, 0.0], &[]),
        (hyperbola.map(|c| 1e-200 * c), four),
        ([0.0; 6], &[]),
        (circle, &[]),
        (
            [-1.0, 1.0, 0.0, 0.0, 0.0, 0.0],
            &[&[1.0, 2.0], &[1.0, -2.0]],
        ),
        ([-5.0, 1.0, 2.0, 0.0, 0.0, 0.0], &[&[1.0, 2.0]]),
    ];
    let instances = cases.map(|(second, _)| [circle, second].concat());
    let solver = from_text(CONICS);
    assert_roots(&solver, &instances, &cases.map(|(_, roots)| real(roots)));

    // x·(x + 1) and x·(y − 1) share a line, and cross once beside it.
    let pair = [[0, 1, 0, 1, 0, 0], [0, -1, 0, 0, 1, 0]].concat();
    let pair = pair.into_iter().map(f64::from).collect();
    assert_roots(&solver, &[pair], &[real(&[&[-1.0, 1.0]])]);
}

/// Whether the Jacobian is regular, which makes a root simple and isolated.
fn conics_cross(conics: &[f64], point: &[Complex64]) -> bool {
    let (x, y) = (point[0], point[1]);
    let slopes = |c: &[f64]| {
        (
            c[1] + 2.0 * c[3] * x + c[4] * y,
            c[2] + c[4] * x + 2.0 * c[5] * y,
        )
    };
    let (first, second) = (slopes(&conics[..6]), slopes(&conics[6..]));
    (first.0 * second.1 - first.1 * second.0).norm() > 1e-3
}

#[test]
#[ignore = "needs Python with NumPy, and Octave"]
fn conics_of_small_whole_numbers_give_no_false_or_repeated_root() {
    let mut rng = Rng::with_seed(3);
    let instance = |_| (0..12).map(|_| f64::from(rng.i8(-1..=1))).collect();
    let instances: Vec<Vec<f64>> = (0..60).map(instance).collect();
    let solver = from_text(CONICS);
    for (call, results) in run::solve(&solver, &instances) {
        for (roots, inputs) in results.iter().zip(&instances) {
            let context = format!("{call} on {inputs:?}: {roots:?}");
            for (place, root) in roots.iter().enumerate() {
                let (x, y) = (root[0], root[1]);
                let monomials = [Complex64::ONE, x, y, x * x, x * y, y * y];
                for conic in inputs.chunks(6) {
                    let terms = conic.iter().zip(monomials).map(|(c, m)| c * m);
                    assert!(terms.sum::<Complex64>().norm() < 1e-9, "{context}");
                }
                let is_apart =
                    |other: &Vec<Complex64>| (x - other[0]).norm() + (y - other[1]).norm() > 1e-3;
                assert!(roots[..place].iter().all(is_apart), "{context}");
            }
            for root in solver.solve(inputs).unwrap().roots {
                let is_listed = roots.iter().any(|each| is_near(each, &root.outputs));
                assert!(
                    is_listed || !conics_cross(inputs, &root.outputs),
                    "{context}"
                );
            }
        }
    }
}

#[test]
#[ignore = "needs Python with NumPy, and Octave"]
fn a_symmetric_scene_keeps_its_double_root() {
    let solver = from_catalogue("p3p");
    let rays = [0.0, 0.0, 1.0, 2.0, 0.0, 1.0, 0.0, 2.0, 1.0];
    let points = [0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0, 1.0, 0.0];
    let instances = [[rays, points].concat()];
    assert_agrees(&solver, &instances);
    let depths = [0.5.into(); 3];
    let roots = solver.solve(&instances[0]).unwrap().roots;
    assert!(roots.iter().any(|root| is_near(&root.unknowns, &depths)));
}

#[test]
#[ignore = "needs Python with NumPy, and Octave"]
fn five_points_of_a_tidy_scene_give_roots_and_repeated_points_no_nan() {
    let solver = from_catalogue("relpose_5pt");
    let points = [0, 0, 4, 1, 2, 5, -2, 1, 3, 3, -1, 6, -1, -3, 7].map(f64::from);
    let moved: Vec<f64> = (points.chunks(3).flat_map(|p| [p[0] + 1.0, p[1], p[2]])).collect();
    assert_agrees(&solver, &[[&points[..], &moved].concat()]);

    let generic = draw(&solver, 1).remove(0);
    let scaled = |factor: f64| generic.iter().map(|x| factor * x).collect();
    let broken = [
        vec![0.0; 30],
        vec![1.0; 30],
        [points, points].concat(),
        [points[..3].repeat(5), moved].concat(),
        scaled(1e300),
        scaled(1e-300),
    ];
    for (call, results) in run::solve(&solver, &broken) {
        for root in results.iter().flatten() {
            // An essential matrix has 2·E·Eᵀ·E = trace(E·Eᵀ)·E.
            let at = |row: usize, col: usize| root[row + 3 * col];
            let trace: Complex64 = root[..9].iter().map(|z| z * z).sum();
            let size = root[..9].iter().map(|z| z.norm()).sum::<f64>().powi(3);
            for (i, j) in (0..9).map(|k| (k % 3, k / 3)) {
                let terms = (0..9).map(|k| at(i, k % 3) * at(k / 3, k % 3) * at(k / 3, j));
                let miss = 2.0 * terms.sum::<Complex64>() - trace * at(i, j);
                assert!(miss.norm() < 1e-8 * size, "{call}: {root:?}");
            }
        }
    }
}
