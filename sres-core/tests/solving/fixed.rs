//! Systems without inputs are solved with no template.

use std::sync::{Arc, Mutex};

use sres_core::{Complex64, Event, Method, Problem, Size, Solver, analyze, convert, generate};

use crate::{assert_roots, quick, real, solver, system};

/// The cyclic n-roots system.
fn cyclic(n: usize) -> String {
    let term = |start: usize, length: usize| {
        Vec::from_iter((start..start + length).map(|k| format!("x[{}]", k % n + 1))).join("*")
    };
    let sums =
        (1..n).map(|length| Vec::from_iter((0..n).map(|start| term(start, length))).join(" + "));
    let equations = Vec::from_iter(sums.chain([term(0, n) + " = 1"]));
    system(&format!("x[{n}]"), &equations.join("; "))
}

#[test]
fn cyclic_five_has_seventy_roots_and_no_template() {
    let solver = solver(&cyclic(5));
    assert_eq!((solver.size(), solver.root_count()), (Size::default(), 70));
    let solution = Solver::from_json(&solver.to_json())
        .unwrap()
        .solve(&[])
        .unwrap();
    assert_eq!(
        (solution.roots.len(), solution.real_roots().count()),
        (70, 10)
    );
    assert!(solution.roots.iter().all(|root| root.residual < 1e-14));
}

#[test]
fn ten_unknowns_with_planted_roots() {
    // In the unknowns u = A·x the system is triangular, and each of its signs may be chosen freely.
    let text = system(
        "x[10]",
        "(u .* u)[1:5] = ((1:5) .^ 2)'; u[6:10] = u[1:5] .* u[[2, 3, 4, 5, 1]]",
    ) + "outputs = ['u']\n[define]\nu = 'x + sum(x) / 7 + x[[10, 1:9]] / 3'";
    let solver = solver(&text);
    let solution = solver.solve(&[]).unwrap();
    let mut signs = std::collections::BTreeSet::new();
    for root in solution.real_roots() {
        let u = &root.outputs;
        assert!((0..5).all(|k| (u[k].norm() - (k + 1) as f64).abs() < 1e-12));
        assert!((0..5).all(|k| (u[k + 5] - u[k] * u[(k + 1) % 5]).norm() < 1e-12));
        signs.insert(Vec::from_iter(u[..5].iter().map(|u| u.re > 0.0)));
    }
    assert_eq!(
        (signs.len(), solution.roots.len(), solver.size()),
        (32, 32, Size::default())
    );
}

#[test]
fn roots_of_very_different_sizes() {
    let factors = Vec::from_iter((-12..12).map(|k| format!("(x - 1e{})", 2 * k)));
    let solver = solver(&system("x; y", &(factors.join("*") + "; x*y = 1")));
    let size = |k: i32| 100_f64.powi(k);
    let expected = Vec::from_iter((-12..12).map(|k| real(&[size(k), size(-k)], 1)));
    assert_roots(&solver.solve(&[]).unwrap(), &expected);
    assert_eq!(solver.size(), Size::default());
}

#[test]
fn complex_constants_leave_no_conjugates() {
    let problem = Problem::parse(
        "test",
        &(system("x", "(x - 1) * (x - i)^2 * (x + 2 - 3*I)") + "roots = 4"),
    )
    .unwrap();
    assert_eq!(analyze(&problem, &quick()).unwrap().roots, 4);
    for method in [Method::Auto, Method::Action] {
        let mut options = quick();
        options.method = method;
        let solver = Solver::from_json(&generate(&problem, &options).unwrap().to_json()).unwrap();
        let solution = solver.solve(&[]).unwrap();
        let others =
            [(Complex64::I, 2), (Complex64::new(-2.0, 3.0), 1)].map(|(x, count)| (vec![x], count));
        assert_roots(&solution, &[&[real(&[1.0], 1)], &others[..]].concat());
        assert_eq!((solver.root_count(), solution.missing), (4, 0));
    }
}

#[test]
fn angles_and_lengths_are_reported_as_declared() {
    let solution = solver(&system("t", "cos(2*t) = cos(t)"))
        .solve(&[])
        .unwrap();
    let third = std::f64::consts::TAU / 3.0;
    assert_roots(
        &solution,
        &[real(&[0.0], 2), real(&[third], 1), real(&[-third], 1)],
    );
    let solution = solver(&system("x", "sqrt(x + 2) = x")).solve(&[]).unwrap();
    assert_roots(&solution, &[real(&[2.0], 1)]);
    assert_eq!(solution.dropped, 1);
}

#[test]
fn rounded_decimals_are_named_only_where_they_are_the_cause() {
    let blames_rounding = |equations| {
        let (mut options, warnings) = (quick(), Arc::new(Mutex::new(String::new())));
        let heard = warnings.clone();
        options.observer = Arc::new(move |event| {
            if let Event::Warning(warning) = event {
                *heard.lock().unwrap() += &warning;
            }
        });
        let problem = Problem::parse("test", &system("x; y", equations)).unwrap();
        assert_eq!(generate(&problem, &options).unwrap().root_count(), 0);
        warnings.lock().unwrap().contains("decimals are rounded")
    };
    assert!(blames_rounding("x^2 + y^2 = 1; x = y; x*y^2 = 0.353553"));
    assert!(!blames_rounding("x^2 + y^2 = 1; x = y; x*y^2 = 0.753553"));
    assert!(!blames_rounding("x = 1000; y = 1; x = 1001*y"));
}

#[test]
fn converting_makes_the_template_that_was_spared() {
    let converted = convert(&solver(&system("x", "x^2 = 4")), Method::Resultant).unwrap();
    assert_eq!(
        (converted.method(), converted.size().eigenproblem()),
        (Method::Resultant, 2)
    );
    assert_roots(
        &converted.solve(&[]).unwrap(),
        &[real(&[2.0], 1), real(&[-2.0], 1)],
    );
}
