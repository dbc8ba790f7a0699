//! Ordinary instances whose roots rounding can lose or move without a trace.

use sres_core::{Method, Options, Problem, Solver, generate};
use sres_poly::Rng;

use crate::compiled::{C, Compiled};
use crate::{assert_same_roots, catalogue, reference, solver_by, unmatched};

fn rows(csv: &str) -> Vec<Vec<f64>> {
    let row = |line: &str| line.split(',').map(|cell| cell.parse().unwrap()).collect();
    csv.lines().map(row).collect()
}

/// The minors of this ordinary scene's action matrix cancel. Their polynomial then has complex pairs
/// in place of six real roots, so that no failed polishing gives it away.
#[test]
fn p3p_keeps_its_roots_where_the_polynomial_cancels() {
    let solver = generate(&catalogue("p3p"), &Options::default()).unwrap();
    let rays = [
        [-0.18704227431005405, 0.551831866278785, 0.8127095292785705],
        [0.5006389932564593, -0.1461478807466799, 0.8532299780155483],
        [
            -0.036489429514492897,
            -0.5410446717490309,
            0.8402018714009689,
        ],
    ];
    let points = [
        [-3.6076330366362157, 3.945491195218723, 4.518894102842955],
        [1.1817604532943944, -0.07387157597408522, 4.600697636356672],
        [-1.214604679459515, -2.9009430126738565, 5.486933171042341],
    ];
    let planted = vec![7.130104251, 5.102602192, 6.02511133];
    for found in Compiled::new(&solver, C)
        .solve(&[[rays, points].concat().concat()])
        .concat()
    {
        let depths: Vec<_> = found.iter().map(|root| root[..3].to_vec()).collect();
        assert_eq!(depths.len(), 8);
        assert_eq!(unmatched(std::slice::from_ref(&planted), &depths), 0);
    }
}

/// Half the roots have nearly the same x, and the others nearly the same y. So whichever unknown
/// acts, well-separated roots have a cluster of eigenvalues. The solver is the default one: the first
/// template that is found may act by a reciprocal, and is nearly singular on these instances.
#[test]
fn a_dense_cluster_of_eigenvalues_loses_no_root() {
    let problem = Problem::parse(
        "cluster",
        "inputs = ['c', 'e', 'r[6]']\nunknowns = ['x', 'y']\n\
         equations = ['(x - c - e*y) * (y - c - e*x)', 'd[1]*d[2]*d[3]*d[4]*d[5]*d[6]']\n\
         [define]\nd = '[x + y - r[i] for i in 1:6]'",
    );
    let solver = generate(&problem.unwrap(), &Options::default()).unwrap();
    let (kernel, mut rng) = (Compiled::new(&solver, C), Rng::with_seed(8));
    for width in [1e-2, 1e-3, 1e-4, 1e-5, 3e-6] {
        let mut instance = |_| {
            let centre = 0.5 + 0.1 * rng.f64();
            let sums = (-3..3).map(|place| f64::from(place) + 0.3 + 0.3 * rng.f64());
            [centre, width].into_iter().chain(sums).collect()
        };
        let instances: Vec<Vec<f64>> = (0..20).map(&mut instance).collect();
        for found in kernel.solve(&instances) {
            for (instance, found) in instances.iter().zip(found) {
                let pair = |sum: &f64| {
                    let near = (instance[0] + width * sum) / (1.0 + width);
                    [vec![near, sum - near], vec![sum - near, near]]
                };
                let planted: Vec<_> = instance[2..].iter().flat_map(pair).collect();
                assert_same_roots(&found, &planted);
            }
        }
    }
}

/// A polynomial of degree 68 drowns in its rounding over a wide span, even with twice the digits. The
/// first instance also has a cluster within that span. The solver is one of `relpose_fk_E_fk_7pt`.
#[test]
fn wide_and_nested_clusters_of_a_large_eigenproblem_lose_no_root() {
    let solver = Solver::from_json(include_str!("clusters.sres.json")).unwrap();
    let instances = rows(include_str!("clusters.csv"));
    let expected: Vec<_> = instances.iter().map(|x| reference(&solver, x)).collect();
    assert_eq!(
        Vec::from_iter(expected.iter().map(Vec::len)),
        [34, 26, 18, 26]
    );
    for found in Compiled::new(&solver, C).solve(&instances) {
        for (found, expected) in found.iter().zip(&expected) {
            assert_same_roots(found, expected);
        }
    }
}

/// Each instance has a large time shift at which the equations are nearly dependent, so a point far
/// from the root has no residual either. The first is within reach of twice the digits.
#[test]
fn a_soft_root_is_right_or_left_out() {
    let solver = solver_by(&catalogue("relpose_unsynchronized_8pt"), Method::Auto);
    let instances = rows(include_str!("soft_roots.csv"));
    let expected: Vec<_> = instances.iter().map(|x| reference(&solver, x)).collect();
    for found in Compiled::new(&solver, "cc -std=c99 -march=native").solve(&instances) {
        assert_same_roots(&found[0], &expected[0]);
        for (found, expected) in found.iter().zip(&expected) {
            assert!(!found.is_empty());
            assert_eq!(unmatched(found, expected), 0, "{found:?}");
        }
    }
}

/// The curves nearly coincide, so what rounding takes from their constants outweighs their difference.
/// They meet where the first meets three lines. Its rows are eliminated offline.
#[test]
fn constants_that_are_no_floats_lose_no_root() {
    let solver = crate::solver(
        "inputs = ['e', 'a[3]']\nunknowns = ['x', 'y']\n\
         equations = ['p', 'p/3 + e*(x - a[1])*(y - a[2])*(x + y - a[3])']\n\
         [define]\np = 'x^3/7 + y^3/11 + x*y/13 - 0.3'",
    );
    let mut instances = crate::inputs(&solver, 40);
    for (turn, instance) in instances.iter_mut().enumerate() {
        instance[0] = [1e-11, 1e-12, 1e-13][turn % 3];
    }
    for found in Compiled::new(&solver, C).solve(&instances) {
        for (instance, found) in instances.iter().zip(found) {
            let well_apart = [&[1.0], &instance[1..]].concat();
            assert_same_roots(&found, &reference(&solver, &well_apart));
            assert_same_roots(&found, &reference(&solver, instance));
        }
    }
}

/// In a fixed order of elimination, any coefficient may be a pivot. One that is tiny has not
/// cancelled within the template, so only the residual shows what it does to the others.
#[test]
fn a_tiny_coefficient_loses_no_root() {
    let source = "inputs = ['C[2,10]']\nunknowns = ['x[2]']\nequations = ['C * monomials(x, 3)']";
    let solver = solver_by(
        &sres_core::Problem::parse("cubics", source).unwrap(),
        Method::Action,
    );
    let mut instances = crate::inputs(&solver, 400);
    for (turn, instance) in instances.iter_mut().enumerate() {
        instance[turn % 20] *= [1e-11, 1e-13, 1e-15, 1e-17, 0.0][turn / 20 % 5];
    }
    let expected: Vec<_> = instances.iter().map(|x| reference(&solver, x)).collect();
    for found in Compiled::new(&solver, C).solve(&instances) {
        found
            .iter()
            .zip(&expected)
            .for_each(|(found, expected)| assert_same_roots(found, expected));
    }
}
