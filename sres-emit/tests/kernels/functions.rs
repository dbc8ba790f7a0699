//! What a problem file may ask of a kernel beyond polynomials: functions, and a way back.

use std::f64::consts::PI;

use crate::compiled::{C, Compiled};
use crate::{assert_same_roots, solver};

/// The quintic is (x − u)·(x − v)·(x − 3)·(x² + 1). Where u = v, only the safe path finds that root.
#[test]
fn every_function_has_its_value_in_coefficients_and_outputs() {
    let solver = solver(
        "inputs = ['a', 'b', 'c', 'A[6,6]']\nunknowns = ['x']\nequations = ['(x - u)*(x - u - c)*(x - 3)*(x^2 + 1)']\n\
         outputs = ['x', 'f']\n[define]\n\
         u = '(abs(a) + sign(a) + asin(b) + 2*acos(b) + atan2(b, a) + exp(a) + log(b) + b^1.3 + sin(a) + cos(b) + trace(A*A*A)) / 20'\n\
         f = '[abs(x - 1); sign(x - 1); asin(x/4); acos(x/4); atan2(0*x, -1 - x^2) + atan2(x, a); exp(x); log(x + 2); (x + 2)^0.7]'",
    );
    let cases: [[f64; 3]; 4] = [
        [0.7, 0.3, 1.1],
        [-1.2, 0.9, -0.5],
        [0.4, 0.6, 0.0],
        [-0.3, 0.2, 0.0],
    ];
    let instances: Vec<Vec<f64>> = cases
        .iter()
        .map(|case| [&case[..], &[0.0; 36]].concat())
        .collect();
    for compiler in [C, "cc -std=c99 -DSRES_PORTABLE", "rustc --edition=2021"] {
        for found in Compiled::new(&solver, compiler).solve(&instances) {
            for ([a, b, c], found) in cases.into_iter().zip(found) {
                let inverse = b.asin() + 2.0 * b.acos() + b.atan2(a);
                let u = (a.abs()
                    + a.signum()
                    + inverse
                    + a.exp()
                    + b.ln()
                    + b.powf(1.3)
                    + a.sin()
                    + b.cos())
                    / 20.0;
                let outputs = |x: f64| {
                    let angles = [(x / 4.0).asin(), (x / 4.0).acos(), PI + x.atan2(a)];
                    [
                        [x, (x - 1.0).abs(), (x - 1.0).signum()],
                        angles,
                        [x.exp(), (x + 2.0).ln(), (x + 2.0).powf(0.7)],
                    ]
                    .concat()
                };
                let mut planted = [u, u + c, 3.0].map(outputs).to_vec();
                planted.dedup();
                assert_same_roots(&found, &planted);
            }
        }
    }
}

/// A half turn about the chart's own axis is at infinity in that chart. The rotations here are the
/// 24 of a cube, so that charts which favour the axes would meet one.
#[test]
fn every_rotation_of_a_cube_is_found_through_the_way_back() {
    let solver = solver(
        "inputs = ['u[3,3]', 'v[3,3]', 'c[3]']\nunknowns = ['R: rotation']\n\
         equations = [\"[u[:,i]' * R * v[:,i] - c[i] for i in 1:3]\"]",
    );
    let mut rng = sres_poly::Rng::with_seed(4);
    let mut scenes = Vec::new();
    for (order, parity) in [
        ([0, 1, 2], 1.0),
        ([1, 2, 0], 1.0),
        ([2, 0, 1], 1.0),
        ([1, 0, 2], -1.0),
        ([0, 2, 1], -1.0),
        ([2, 1, 0], -1.0),
    ] {
        for [a, b] in [[1.0, 1.0], [1.0, -1.0], [-1.0, 1.0], [-1.0, -1.0]] {
            let mut rotation = vec![0.0; 9];
            for (column, sign) in [a, b, a * b * parity].into_iter().enumerate() {
                rotation[3 * column + order[column]] = sign;
            }
            let rays: Vec<f64> = (0..18).map(|_| 2.0 * rng.f64() - 1.0).collect();
            let product = |i: usize| {
                (0..9)
                    .map(|k| rays[3 * i + k % 3] * rotation[k] * rays[9 + 3 * i + k / 3])
                    .sum()
            };
            scenes.push(([&rays[..], &[0, 1, 2].map(product)].concat(), rotation));
        }
    }
    let instances: Vec<Vec<f64>> = scenes.iter().map(|scene| scene.0.clone()).collect();
    for found in Compiled::new(&solver, C).solve(&instances) {
        for ((instance, rotation), found) in scenes.iter().zip(found) {
            assert_eq!(crate::unmatched(std::slice::from_ref(rotation), &found), 0);
            assert_same_roots(&found, &crate::reference(&solver, instance));
        }
    }
}
