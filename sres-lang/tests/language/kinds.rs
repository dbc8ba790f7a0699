//! Kinds, angles, lengths and complex constants become the polynomials that a user would spell out.

use sres_lang::System;
use sres_poly::{Complex64, Operation, Rng, Scalar, Zp};

use crate::catalogue::assert_truth_is_a_root;
use crate::errors::check;
use crate::support::{at, meaning, system, value_at, with_equation};

fn names(system: &System) -> Vec<&str> {
    system
        .unknowns
        .iter()
        .map(|unknown| &*unknown.name)
        .collect()
}

/// The declared unknowns at a point of the polynomial ones.
fn way_back(system: &System, inputs: &[f64], point: &[f64]) -> Vec<f64> {
    let values = at(system, inputs, point);
    system.branches()[0]
        .unknowns
        .iter()
        .map(|&node| values[node])
        .collect()
}

#[test]
fn a_kind_is_its_spelled_out_constraints() {
    let shape = |unknowns: &str, constraints: &str| {
        let system = system(&format!(
            "inputs = ['x[3]']\nunknowns = [{unknowns}]\nequations = ['cross(x, R*x + t)', {constraints}]"
        ));
        assert!(system.way_back.is_none());
        let constant = |&node: &_| system.graph.as_float(node).map(f64::to_bits);
        Vec::from_iter(system.equations.iter().map(|f| f.map(constant)))
    };
    assert_eq!(
        shape("'R: rotation', 't[3]: unit'", ""),
        shape(
            "'R[3,3]', 't[3]'",
            r#""R'*R = eye(3)", 'det(R) = 1', 'dot(t, t) = 1'"#
        )
    );
}

#[test]
fn an_input_is_drawn_in_its_kind() {
    let system = system(
        r#"inputs = ["R: rotation", "Q[2,2]: rotation", "v[3,2]: unit", "w[2]: unit", "q[4]: unit", "a: angle"]
        unknowns = ["x", "y"]
        equations = ["y + x * [vec(R'*R - eye(3)); det(R) - 1; det(Q) - 1; diag(v'*v) - 1; w'*w - 1; q'*q - 1]"]"#,
    );
    assert_eq!(meaning(&system), "1y");
    let mut rng = Rng::with_seed(0);
    let mut draw = || system.sample.draw::<f64>(&system.graph, &mut rng).unwrap();
    let angles = Vec::from_iter((0..200).map(|_| *draw().inputs.last().unwrap()));
    assert!(
        angles
            .iter()
            .all(|angle| angle.abs() <= std::f64::consts::PI)
    );
    assert!(angles.iter().any(|&angle| angle > 3.0) && angles.iter().any(|&angle| angle < -3.0));
}

#[test]
fn an_unknown_in_sines_alone_is_an_angle() {
    let equation = |text| {
        meaning(&system(&format!(
            "unknowns = ['t']\nequations = ['{text}']"
        )))
    };
    assert_eq!(equation("cos(2*t) = 1/3"), "1xx -1yy -1/3; 1xx 1yy -1");
    assert_eq!(equation("sin(pi/2 - t)"), "1x; 1xx 1yy -1");
    assert_eq!(equation("tan(t) = 2"), "-2x 1y; 1xx 1yy -1 | 1x");

    let arm = system(
        "inputs = ['p[2]']\nunknowns = ['q[2]']\nequations = ['q[2] * [cos(q[1]); sin(q[1])] = p']",
    );
    assert_eq!(names(&arm), ["cos(q[1])", "sin(q[1])", "q[2]"]);
    assert_eq!(arm.declared_unknowns()[0].name, "q");
    assert_eq!(
        way_back(&arm, &[0.0; 2], &[-1.0, -0.0, 7.0]),
        [std::f64::consts::PI, 7.0]
    );

    let plain =
        system("unknowns = ['t']\nequations = ['t = 7']\noutputs = ['s']\n[define]\ns = 'sin(t)'");
    assert!(plain.way_back.is_none());
}

/// More equations than unknowns, so that only a sample that is consistent has a root.
const ARM: &str = "inputs = ['L[2]', 'offset', 'hand[2,2]']
    unknowns = ['a[2]']
    equations = ['hand = pose']
    [define]
    'e(t)' = '[cos(t); sin(t)]'
    pose = '[L[1]*e(a[1] + offset) + L[2]*e(a[1] - 2*a[2]), e(a[1] + a[2])]'
    [sample]
    a = 'uniform(0, 2*pi, 2)'
    hand = 'pose'";

fn planted_residuals<S: Scalar>(system: &System) -> Vec<S> {
    let instance = system
        .sample
        .draw::<S>(&system.graph, &mut Rng::with_seed(3))
        .unwrap();
    let mut point = Vec::new();
    for &angle in &system.truths[0].planted {
        let Operation::Apply(_, parts) = system.sample.graph.operation(angle) else {
            panic!("a planted angle is not brought into range");
        };
        point.extend([parts[1], parts[0]].map(|part| instance.scene[part].clone()));
    }
    let values = at(system, &instance.inputs, &point);
    system
        .equations
        .iter()
        .map(|f| value_at(f, &values, &point))
        .collect()
}

#[test]
fn planted_angles_are_a_root_in_floats_and_over_a_prime_field() {
    let system = system(ARM);
    assert_eq!(planted_residuals::<Zp>(&system), [Zp::default(); 6]);
    assert!(
        planted_residuals::<f64>(&system)
            .iter()
            .all(|x| x.abs() < 1e-13)
    );
}

#[test]
fn a_sum_of_declared_angles_holds_modulo_a_turn() {
    let system = system(
        "inputs = ['b']\nunknowns = ['a[3]: angle']\nequations = ['a[1] + a[2] - 2*a[3] = b']",
    );
    let point = [0.3_f64, 2.9, -1.0]
        .map(|angle| [angle.cos(), angle.sin()])
        .concat();
    let misfit = |b: f64| {
        let values = at(&system, &[b], &point);
        let each = system
            .equations
            .iter()
            .map(|f| value_at(f, &values, &point).abs());
        each.sum::<f64>()
    };
    assert!(misfit(5.2) < 1e-14 && misfit(5.2 - std::f64::consts::TAU) < 1e-14);
    assert!(misfit(-5.2) > 0.1 && misfit(5.2 - std::f64::consts::PI) > 0.1);
}

#[test]
fn a_length_is_an_unknown_that_is_not_negative() {
    let source = "inputs = ['a']\nunknowns = ['x']\nequations = ['sqrt(x + 1) + (x + 1)^1.5 = a']";
    let system = system(&format!(
        "{source}\noutputs = ['r']\n[define]\nr = 'sqrt(1 + x)'"
    ));
    assert_eq!(meaning(&system), "1xy 2y c; 1yy -1x -1");
    let values = at(&system, &[0.0], &[3.0, -2.0]);
    assert_eq!(values[system.outputs[0].nodes[0]], -2.0);
    assert!(matches!(system.keep[..], [rule] if rule.or_equal && values[rule.node] == -2.0));
    assert_eq!(way_back(&system, &[0.0], &[3.0, 2.0]), [3.0]);

    let squared = crate::support::system(&with_equation("norm([x; y])^2 = 1"));
    assert!(squared.way_back.is_none());
}

#[test]
fn a_unit_vector_is_planted_as_declared() {
    let source = "inputs = ['n[3,2]']\nunknowns = ['t[3]: unit']\nequations = [\"n' * t\"]
        [sample]\nt = 'v / norm(v)'\nv = 'randn(3)'\nn = 'skew(t) * randn(3, 2)'";
    assert_truth_is_a_root("unit", &system(source));
}

#[test]
fn lengths_and_angles_have_derivatives() {
    let system = system(
        "unknowns = ['x', 't']\nequations = ['x', 'sin(t)']\noutputs = ['J']
        [define]\nJ = 'jacobian([norm([x; 4]) / x; x * sin(2*t) + t], [x; t])'",
    );
    let values = at(&system, &[], &[3.0, 0.6, 0.8]);
    let expected = [-16.0 / 45.0, 0.96, 0.0, 6.0 * (0.36 - 0.64) + 1.0];
    for (&node, expected) in system.outputs[0].nodes.iter().zip(expected) {
        assert!((values[node] - expected).abs() < 1e-14);
    }
}

#[test]
fn complex_constants_have_their_principal_values() {
    for (constant, re, im) in [
        ("(3 + 4*i) * (I - im + 1)", 3.0, 4.0),
        ("sqrt(-4)", 0.0, 2.0),
        ("sqrt(3 - 4*i)", 2.0, -1.0),
        ("abs(3 + 4*i) + norm([i; sqrt(3)])", 7.0, 0.0),
        ("exp(log(2) + pi/(2*i))", 0.0, -2.0),
        ("sum([i for i in 1:3]) * i", 0.0, 6.0),
    ] {
        let system = system(&format!("unknowns = ['x']\nequations = ['x = {constant}']"));
        assert_eq!(
            (system.imaginary_unit, system.unknown_count()),
            (Some(1), 2)
        );
        let point = [Complex64::new(re, im), Complex64::I];
        let values = at(&system, &[], &point);
        let mut residuals = system
            .equations
            .iter()
            .map(|f| value_at(f, &values, &point));
        assert!(
            residuals.all(|residual| residual.norm() < 1e-14),
            "{constant}"
        );
    }
}

#[test]
fn the_files_own_names_win() {
    let system = system(
        "unknowns = ['i', 'exp']\nequations = ['norm(i) + I*exp + im']
        [define]\n'norm(v)' = '2*v'\nI = 3\nim = 'tan'\ntan = 4",
    );
    assert_eq!(
        (meaning(&system), system.imaginary_unit),
        ("2x 3y 4".into(), None)
    );
}

#[test]
fn entries_may_be_declared_one_by_one() {
    let of = |unknowns, equation| {
        system(&format!(
            "unknowns = [{unknowns}]\nequations = ['{equation}']"
        ))
    };
    let swapped = of("'c[2]', 'c[1]'", "dot(c, [5; 7]) + c[1]^2");
    assert_eq!(
        (names(&swapped), &*meaning(&swapped)),
        (vec!["c[2]", "c[1]"], "1yy 7x 5y")
    );
    assert_eq!(
        meaning(&of("'c[0]', 'c[1]'", "sum([(k + 2)*c[k] for k in 0:1])")),
        "2x 3y"
    );
    assert_eq!(
        meaning(&of("'A[1,1]', 'A[2,2]'", "A[1,1] - A[2,2]")),
        "1x -1y"
    );
}

#[test]
fn misuse_is_named() {
    for (unknowns, equation, said, marked) in [
        ("'R: rotaton'", "R", "did you mean `rotation`", "rotaton"),
        ("'R[3]: rotation'", "R", "3×3 or 2×2", "R"),
        ("'t: unit'", "t", "needs a size", "t"),
        ("'c[0]'", "c", "whole number from 1", "0"),
        ("'c[1]', 'c[1]'", "c", "given twice", "c"),
        ("'c[1]', 'c[3]'", "c[2]", "they are c[1], c[3]", "c"),
        (
            "'t'",
            "t + sin(t)",
            "outside sin, cos and tan",
            "t + sin(t)",
        ),
        ("'t'", "1 + sin(t/2)", "whole multiples", "sin(t/2)"),
        ("'t', 'u'", "1 + sin(t*u)", "whole multiples", "sin(t*u)"),
        ("'t'", "1 + exp(t)", "`exp` holds an unknown", "exp(t)"),
        ("'t'", "1 + abs(t)", "norm", "abs(t)"),
        ("'t'", "1 + t^(1/3)", "r^3 = x", "t^(1/3)"),
        ("'t'", "t + log(0)", "no finite real value", "log(0)"),
        ("'t'", "t + tan(pi/2)", "division by zero", "tan(pi/2)"),
    ] {
        check(
            &format!("unknowns = [{unknowns}]\nequations = ['{equation}']"),
            said,
            marked,
        );
    }
    check(
        &with_equation("x + i"),
        "only in a problem without inputs",
        "i",
    );
    let loose = "inputs = ['v[3]: unit']\nunknowns = ['x']\nequations = ['x - v[1]']\n[sample]\nv = 'randn(3)'";
    check(loose, "not of length 1", "v");
    check(
        &(with_equation("x") + "up_to_scale = ['y']"),
        "no ground truth",
        "y",
    );
}

#[test]
fn up_to_scale_lists_the_only_truths_that_may_differ_in_scale() {
    let scales = |key: &str| {
        let system = system(&format!(
            "unknowns = ['v[2]']\nequations = ['v']\noutputs = ['v', 'w']\n{key}
            [define]\nw = '2*v'\n[sample]\nv = 'randn(2)'\nw = '2*v'"
        ));
        Vec::from_iter(system.truths.iter().map(|truth| truth.up_to_scale))
    };
    assert_eq!(scales(""), [false, true]);
    assert_eq!(scales("up_to_scale = []"), [false, false]);
    assert_eq!(scales("up_to_scale = ['v']"), [true, false]);
}
