//! Derivatives by the implicit function theorem, against central differences of the solver.

use sres_core::{Root, Solver, draw};

use crate::{CONICS, DEPTHS, FIVE_POINT, solver};

/// The relative error that central differences with the better of two steps stay within.
const TOLERANCE: f64 = 1e-5;

fn largest(numbers: impl IntoIterator<Item = f64>) -> f64 {
    let size = |x: f64| if x.is_nan() { f64::INFINITY } else { x.abs() };
    numbers.into_iter().map(size).fold(0.0, f64::max)
}

/// The outputs of the root that this one becomes when the inputs move a little.
fn moved(solver: &Solver, inputs: &[f64], along: &[f64], step: f64, root: &Root) -> Vec<f64> {
    let inputs: Vec<f64> = inputs
        .iter()
        .zip(along)
        .map(|(x, d)| x + step * d)
        .collect();
    let distance = |other: &Root| {
        let pairs = other.outputs.iter().zip(&root.outputs);
        largest(pairs.map(|(a, b)| (a - b).l1_norm()))
    };
    let roots = solver.solve(&inputs).unwrap().roots;
    let nearest = roots
        .iter()
        .min_by(|a, b| distance(a).total_cmp(&distance(b)));
    nearest.unwrap().outputs.iter().map(|x| x.re).collect()
}

/// Compares along one generic direction, which no wrong entry can hide from.
#[track_caller]
fn check(solver: &Solver, inputs: &[f64]) -> usize {
    let along: Vec<f64> = (1..=inputs.len()).map(|k| ((k * k) as f64).sin()).collect();
    let roots = solver.solve(inputs).unwrap().roots;
    let mut checked = 0;
    for (root, matrix) in roots.iter().zip(solver.derivatives(inputs, &roots)) {
        assert_eq!(matrix.is_some(), root.real);
        let Some(matrix) = matrix.filter(|_| root.outputs.iter().all(|x| x.im == 0.0)) else {
            continue;
        };
        let slopes = matrix.apply(&along);
        let errors = [1e-6, 1e-8].map(|step| {
            let [above, below] = [step, -step].map(|it| moved(solver, inputs, &along, it, root));
            let differences = above.iter().zip(below).map(|(a, b)| (a - b) / (2.0 * step));
            largest(differences.zip(&slopes).map(|(found, slope)| found - slope))
        });
        let allowed = TOLERANCE * largest(slopes.iter().copied());
        let source = solver.problem().source();
        assert!(
            allowed.is_finite() && errors[0].min(errors[1]) <= allowed,
            "{errors:?} > {allowed}\n{source}"
        );
        checked += 1;
    }
    checked
}

#[track_caller]
fn check_samples(solver: &Solver) {
    let instance = |index| draw(solver.problem().system(), 0, index).unwrap().inputs;
    let checked: usize = (0..4).map(|index| check(solver, &instance(index))).sum();
    assert!(checked >= 2, "{}", solver.problem().source());
}

fn built_in(name: &str) -> Solver {
    let path = format!("{}/../problems/{name}.toml", env!("CARGO_MANIFEST_DIR"));
    solver(&std::fs::read_to_string(path).unwrap())
}

#[test]
fn they_match_central_differences_across_the_catalogue() {
    for solver in [&CONICS, &DEPTHS, &FIVE_POINT] {
        check_samples(solver);
    }
    for name in [
        "p3p",
        "three_quadrics",
        "relpose_F_k_8pt",
        "relpose_E_f_6pt",
        "relpose_f_E_f_6pt",
        "p4pfr_elim_f",
        "refractive_p5p",
        "stitching_fk_R_fk_3pt",
        "rolling_shutter_pose",
    ] {
        check_samples(&built_in(name));
    }
}

const POSE: &str = r#"
inputs = ["x[3,3]", "X[3,3]"]
unknowns = ["R: rotation", "t[3]"]
equations = ["[cross(x[:,i], R*X[:,i] + t) for i in 1:3]"]
[sample]
X = "randrot() * (x * diag(uniform(1, 3, 3)) + randn(3) * ones(1, 3))"
"#;

const TWO_VIEWS: &str = r#"
inputs = ["p[3,5]", "q[3,5]"]
unknowns = ["R: rotation", "t[3]: unit", "a[5]", "b[5]"]
equations = ["[b[i]*q[:,i] - (a[i]*R*p[:,i] + t) for i in 1:5]"]
"#;

const QUATERNION: &str = r#"
inputs = ["a[3,3]", "b[3,3]"]
unknowns = ["q[4]"]
equations = ["[dot(a[:,i], quatrot(q) * b[:,i]) for i in 1:3]", "dot(q, q) = 1"]
"#;

const ARM: &str = r#"
inputs = ["target[2]", "B[2]", "reach"]
unknowns = ["a[2]: angle"]
equations = ["dot(target, hand) = 1", "norm(hand - B) = reach"]
[define]
hand = "[cos(a[1]) + 2*cos(a[1] + a[2]); sin(a[1]) + 2*sin(a[1] + a[2])]"
[sample]
reach = "uniform(1.5, 2.5)"
"#;

#[test]
fn they_follow_each_branch_of_a_reformulated_solver() {
    let solvers = [POSE, TWO_VIEWS, QUATERNION, ARM].map(solver);
    for solver in &solvers {
        assert!(!solver.formulation().is_empty());
        check_samples(solver);
    }
    assert!(solvers[1].root_count() > solvers[1].reduced_root_count());

    // A half turn about z, at t = (0.1, 0.2, 3).
    let points = [0.3, 1.0, 0.2, -0.7, 0.1, 0.5, 0.9, -0.4, -0.1];
    let seen = |point: &[f64]| [0.1 - point[0], 0.2 - point[1], 3.0 + point[2]];
    let inputs: Vec<f64> = points.chunks(3).flat_map(seen).chain(points).collect();
    assert!(check(&solvers[0], &inputs) >= 2);
}

#[test]
fn they_pass_through_every_function() {
    check_samples(&solver(
        r#"
inputs = ["a", "b", "M[2,2]"]
unknowns = ["x"]
equations = ["x^2 = exp(a) + sqrt(b) + abs(sin(a) - 2*cos(b)) + b^a"]
outputs = ["angles", "others"]
[define]
angles = "[atan2(x, a); asin(x / 9); acos(b / (1 + x^2)); tan(a*x)]"
others = '[log(x^2 + b) * sign(x); (M + x*eye(2)) \ [1; x]; abs(x)^0.3]'
[sample]
a = "uniform(0.2, 1)"
b = "uniform(0.2, 1)"
"#,
    ));
}

#[test]
fn a_multiple_root_has_none() {
    // The unit circle touches the parabola y = x² + 1 at (0, 1).
    let inputs = [1, 0, 1, 0, 0, -1, 1, 0, 0, 0, -1, 1].map(f64::from);
    let roots = CONICS.solve(&inputs).unwrap().roots;
    assert_eq!((roots[0].real, roots[0].multiplicity), (true, 2));
    assert!(CONICS.derivatives(&inputs, &roots)[0].is_none());
}
