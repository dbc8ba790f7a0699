//! The direct root finders, against planted roots and the run-time solver.

use sres_core::{Formulation, Options, Problem, Solver, generate};
use sres_emit::{Language, emit};
use sres_poly::Rng;

use crate::compiled::{C, Compiled, Roots};
use crate::{assert_same_roots, catalogue, inputs, reference, solver, solver_by, unmatched};

const RUST: &str = "rustc --edition=2024";

/// A solver of the equations as written, which must have this root finder.
fn with_finder(source: &str, finder: &str) -> Solver {
    let mut options = Options::default();
    (options.effort, options.formulation) = (0, Some(Formulation::AsWritten));
    let solver = generate(&Problem::parse("case", source).unwrap(), &options).unwrap();
    let found = solver.plan().unwrap().finder;
    assert!(found.contains(finder), "{found}");
    solver
}

fn polynomial(degree: usize) -> Solver {
    let source = format!(
        "inputs = ['c[{}]']\nunknowns = ['x']\nequations = ['dot(c, monomials(x, {degree}))']",
        degree + 1
    );
    with_finder(
        &source,
        if degree <= 4 {
            "formula"
        } else {
            "one polynomial"
        },
    )
}

fn quadrics(count: usize) -> Solver {
    let terms = (count + 1) * (count + 2) / 2;
    let source = format!(
        "inputs = ['C[{count},{terms}]']\nunknowns = ['x[{count}]']\nequations = ['C * monomials(x, 2)']"
    );
    with_finder(
        &source,
        if count == 2 {
            "two conics"
        } else {
            "three quadrics"
        },
    )
}

/// Lowest power first.
fn product(factors: &[Vec<f64>], degree: usize) -> Vec<f64> {
    let mut product = vec![0.0; degree + 1];
    product[0] = 1.0;
    for factor in factors {
        let term = |power: usize| {
            (0..factor.len().min(power + 1))
                .map(|k| factor[k] * product[power - k])
                .sum()
        };
        product = (0..=degree).map(term).collect();
    }
    product
}

/// A polynomial with these real roots, and complex ones or roots at infinity for the rest.
fn planted(real: &[f64], degree: usize, is_full: bool) -> (Vec<f64>, Roots) {
    let mut factors: Vec<Vec<f64>> = real.iter().map(|root| vec![-root, 1.0]).collect();
    let pairs = (degree - real.len()) / 2 * usize::from(is_full);
    factors.extend((0..pairs).map(|k| vec![1.0 + k as f64, 1.0, 1.0]));
    let mut roots: Roots = real.iter().map(|&root| vec![root]).collect();
    roots.sort_by(|a, b| a[0].total_cmp(&b[0]));
    roots.dedup();
    (product(&factors, degree), roots)
}

/// The instances with the run-time solver's roots. On a curve of roots, no answer is the right one.
fn solved(solver: &Solver, mut instances: Vec<Vec<f64>>) -> Vec<(Vec<f64>, Roots)> {
    let count = instances.len();
    instances.retain(|instance| solver.solve(instance).unwrap().missing == 0);
    assert!(3 * instances.len() > 2 * count);
    instances
        .into_iter()
        .map(|instance| (instance.clone(), reference(solver, &instance)))
        .collect()
}

fn assert_finds(kernel: &Compiled, cases: &[(Vec<f64>, Roots)]) {
    let instances: Vec<Vec<f64>> = cases.iter().map(|case| case.0.clone()).collect();
    for found in kernel.solve(&instances) {
        for (found, (instance, expected)) in found.iter().zip(cases) {
            let is_same = found.len() == expected.len() && unmatched(expected, found) == 0;
            assert!(is_same, "{instance:?} gave {found:?}, not {expected:?}");
        }
    }
}

/// Whole roots are multiple, zero or at infinity, and scaled ones are in other units.
#[test]
fn polynomials_have_their_planted_roots() {
    let mut rng = Rng::with_seed(1);
    for (degree, compiler) in [
        (1, C),
        (2, RUST),
        (3, C),
        (4, C),
        (5, C),
        (6, RUST),
        (11, C),
    ] {
        let mut cases = Vec::new();
        for turn in 0..600 {
            let count = rng.usize(1..=degree);
            let unit = [1.0, 1024.0, 1.0 / 65536.0][turn % 3];
            let whole: Vec<f64> = (0..count)
                .map(|_| unit * f64::from(rng.i32(-3..=3)))
                .collect();
            cases.push(planted(&whole, degree, unit == 1.0 && rng.bool()));
            // The first two are close, and the last may be far.
            let mut apart: Vec<f64> = (0..count)
                .map(|k| 0.4 * (k as f64 + 0.5 * rng.f64()) - 2.0)
                .collect();
            apart[count - 1] *= [1.0, 1e4, 1e9, 1e14][turn % 4];
            if count > 2 {
                apart[0] = apart[1] + [1e-2, 1e-3, 1e-4][turn % 3];
            }
            cases.push(planted(&apart, degree, (degree - count).is_multiple_of(2)));
        }
        cases.push(planted(&[2.0, 2.0][..degree.min(2)], degree, true));
        cases.push((vec![0.0; degree + 1], Vec::new()));
        cases.push((vec![f64::NAN; degree + 1], Vec::new()));
        cases.push((vec![f64::INFINITY; degree + 1], Vec::new()));
        assert_finds(&Compiled::new(&polynomial(degree), compiler), &cases);
    }
}

/// Its coefficients cannot tell the real root from the complex ones without twice the digits.
#[test]
fn a_root_beside_a_complex_pair_is_exact() {
    let source =
        "inputs = ['K', 'a', 'b']\nunknowns = ['x']\nequations = ['K*(a - x)*(b - x)^3 = x^2']";
    let kernel = Compiled::new(&solver(source), C);
    assert_finds(
        &kernel,
        &[(
            vec![3e15, 0.03, 0.3],
            vec![vec![0.03], vec![0.3000048075213944]],
        )],
    );
}

/// Sparse whole numbers give degenerate conics, singular blocks, tangents and roots at infinity.
#[test]
fn quadrics_agree_on_random_and_on_sparse_whole_coefficients() {
    let mut rng = Rng::with_seed(2);
    for count in [2, 3] {
        let solver = quadrics(count);
        let mut instances = inputs(&solver, 300);
        let length = instances[0].len();
        let whole = |_| {
            (0..length)
                .map(|_| f64::from(rng.i32(-1..=1) * rng.i32(0..=2)))
                .collect()
        };
        instances.extend((0..300).map(whole));
        let cases = solved(&solver, instances);
        for compiler in [C, RUST] {
            assert_finds(&Compiled::new(&solver, compiler), &cases);
        }
    }
}

/// Spheres share a curve at infinity, so their eliminant vanishes.
#[test]
fn three_spheres_have_their_two_points() {
    let source = "inputs = ['A[3,3]', 'B[3,3]', 'C[3,3]', 'c[3]']\nunknowns = ['x[3]']\n\
        equations = ['A * x.^2 + B * [x[1]*x[2]; x[2]*x[3]; x[1]*x[3]] + C * x + c']";
    let kernel = Compiled::new(&with_finder(source, "three quadrics"), C);
    let centres = [0.0, -2.0, 0.0, 0.0, 0.0, -2.0, 0.0, 0.0, 0.0];
    let instance = [&[1.0; 9][..], &[0.0; 9], &centres, &[-9.0, -7.0, -5.0]].concat();
    for found in kernel.solve(&[instance]).concat() {
        assert_same_roots(&found, &[vec![1.0, 2.0, 2.0], vec![1.0, 2.0, -2.0]]);
    }
}

#[test]
fn a_small_problem_has_a_small_header() {
    for name in ["two_conics", "p3p"] {
        let solver = solver_by(&catalogue(name), sres_core::Method::Auto);
        let length = emit(&solver, Language::C).unwrap().len();
        assert!(length <= 60_000, "{name} has {length} bytes");
    }
}

/// Whole coefficients give roots that share the hidden unknown, and roots at infinity.
#[test]
fn two_curves_agree_whichever_unknown_is_hidden() {
    let mut rng = Rng::with_seed(4);
    for (unknowns, [first, second]) in [
        ("'x', 'y'", [2, 2]),
        ("'y', 'x'", [1, 2]),
        ("'x', 'y'", [1, 1]),
    ] {
        let source = format!(
            "inputs = ['A[4,{}]', 'B[4,{}]']\nunknowns = [{unknowns}]\nequations = [\
            \"monomials(x, 3)' * A * monomials(y, {first})\", \"monomials(x, 3)' * B * monomials(y, {second})\"]",
            first + 1,
            second + 1
        );
        let solver = with_finder(&source, "two curves");
        let mut instances = inputs(&solver, 200);
        let length = instances[0].len();
        instances
            .extend((0..100).map(|_| (0..length).map(|_| f64::from(rng.i32(-2..=2))).collect()));
        assert_finds(&Compiled::new(&solver, C), &solved(&solver, instances));
    }
}
