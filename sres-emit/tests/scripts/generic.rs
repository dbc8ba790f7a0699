//! Generic instances, on every kind of problem and of template.

use serde_json::{Value, json};
use sres_core::{Method, Problem, Solver};

use crate::{
    CONICS, assert_agrees, assert_roots, draw, from_catalogue, from_text, real, solver_of,
};

#[test]
#[ignore = "needs Python with NumPy, and Octave"]
fn the_catalogue_agrees_with_the_run_time_solver() {
    for name in ["p3p", "relpose_5pt", "relpose_f_E_f_6pt", "p4pfr_elim_f"] {
        let solver = from_catalogue(name);
        assert_agrees(&solver, &draw(&solver, 8));
    }
}

#[test]
#[ignore = "needs Python with NumPy, and Octave"]
fn every_operation_works_in_coefficients_and_in_outputs() {
    let solver = from_text(
        r#"
        inputs = ["A[2,2]", "r[1,2]", "t"]
        unknowns = ["v[2]"]
        equations = ["dot(v, v) - sqrt(1 + t^2)", "r * (A \\ v) - sin(t) / (2 + cos(t))"]
        outputs = ["v", "row", "M", "s"]
        keep = ["v[1] > v[2]"]
        [define]
        row = "[v[1] / v[2], cos(v[1]), sin(v[2]), t, 0, 1.5]"
        M = "A * v * r"
        s = "sqrt(1 + dot(v, v))""#,
    );
    assert_agrees(&solver, &draw(&solver, 20));
}

#[test]
#[ignore = "needs Python with NumPy, and Octave"]
fn every_function_works_in_coefficients_and_in_outputs() {
    let solver = from_text(
        r#"
        inputs = ["a", "b"]
        unknowns = ["x"]
        equations = ["x^2 + sign(a)*x = sum(all(a / (1 + abs(a)), b)[2:8]) - 5"]
        outputs = ["f"]
        [define]
        f = "all(x / (1 + x^2), a)"
        "all(u, v)" = "[log(1 + u^2); abs(u); asin(u); acos(u); atan2(u, v); exp(u); log(2 + u); (2 + u)^v]""#,
    );
    assert_agrees(&solver, &draw(&solver, 20));
}

#[test]
#[ignore = "needs Python with NumPy, and Octave"]
fn angles_and_lengths_come_back_at_a_half_turn_too() {
    let solver = from_text(
        r#"
        inputs = ["p[2]", "d"]
        unknowns = ["phi"]
        equations = ["norm([cos(phi); sin(phi)] - p) = d"]
        outputs = ["point"]
        [define]
        point = "[cos(phi); sin(phi); cos(phi/2)]""#,
    );
    assert_agrees(&solver, &draw(&solver, 10));
    let wanted = real(&[&[-1.0, 0.0, 0.0], &[0.0, -1.0, 0.5_f64.sqrt()]]);
    assert_roots(
        &solver,
        &[vec![3.0, 3.0, 5.0], vec![3.0, 3.0, -5.0]],
        &[wanted, Vec::new()],
    );
}

#[test]
#[ignore = "needs Python with NumPy, and Octave"]
fn a_linear_form_acts() {
    let solver = solver_of(
        &Problem::parse("inline_problem", CONICS).unwrap(),
        Method::U,
    );
    assert!(solver.to_json().contains("\"form\""));
    assert_agrees(&solver, &draw(&solver, 10));
}

#[test]
#[ignore = "needs Python with NumPy, and Octave"]
fn back_substitutions_give_their_unknowns() {
    let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/../sres-core/tests/version_2");
    let solver = Solver::load(format!("{folder}/substituted_twice.sres.json")).unwrap();
    assert_agrees(&solver, &draw(&solver, 10));
}

/// Templates for x² + a·x + b, written out so that no change to the search can lose a kind.
#[test]
#[ignore = "needs Python with NumPy, and Octave"]
fn reciprocals_extra_eigenvalues_and_offline_rows_give_the_same_roots() {
    let text = "inputs = ['a', 'b']\nunknowns = ['x']\nequations = ['x^2 + a*x + b']";
    let mut file: Value = serde_json::from_str(&from_text(text).to_json()).unwrap();
    let row = |equation: usize, power: &[i32]| json!({"equation": equation, "multiplier": power});
    let inverse = json!({
        "action": {"inverse": 0}, "rows": [row(0, &[-1])], "reducible": [[-1]], "basis": [[0], [1]],
    });
    let extra_eigenvalue = json!({
        "action": {"unknown": 0}, "rows": [row(0, &[1])],
        "reducible": [[3]], "basis": [[0], [1], [2]],
    });
    let rabinowitsch = json!({
        "formulation": {"reduction": null, "reciprocals": [{"unknown": 0}]},
        "action": {"unknown": 1}, "rows": [row(0, &[0, 1])],
        "offline_rows": [row(1, &[0, 0]), row(1, &[1, 0])],
        "excess": [[2, 1]], "reducible": [[1, 1], [0, 1]], "basis": [[0, 0], [1, 0]],
    });
    for fields in [inverse, extra_eigenvalue, rabinowitsch] {
        let mut template = json!({
            "method": "resultant", "formulation": {"reduction": null, "reciprocals": []},
            "offline_rows": [], "excess": [],
        });
        for (key, value) in fields.as_object().unwrap() {
            template[key] = value.clone();
        }
        file["templates"] = json!([template]);
        let solver = Solver::from_json(&Solver::reseal(&file.to_string()).unwrap()).unwrap();
        let wanted = [real(&[&[2.0], &[3.0]]), real(&[&[-4.0], &[0.5]])];
        assert_roots(&solver, &[vec![-5.0, 6.0], vec![3.5, -2.0]], &wanted);
    }
}

#[test]
#[ignore = "needs Python with NumPy, and Octave"]
fn awkward_systems_without_inputs_give_each_root_once() {
    for (equations, more) in [
        ("'x*y/2 - 2', 'y - 4'", ""),
        ("'x + y', 'x - y'", ""),
        ("'x + y', 'x + y - 1'", ""),
        ("'x^2 + y^2 = 5', 'x^2 - y^2 = 3'", ""),
        ("'(x - 1)^2', 'y^2 - x'", ""),
        ("'(x - 2)^3 * x', 'y - x'", ""),
        ("'434.4*x^10 = 771', 'y - 1'", ""),
        ("'1000000*x^2 + y/1000000 = 5', 'x*y = 2000'", ""),
        ("'x^2 + 3*x + y^2 + y', 'y + y^2 + x*y^2'", ""),
        (
            "'x^2 + 3*x + y^2 + y', 'y + y^2 + x*y^2'",
            "nonzero = ['x', 'y']",
        ),
        ("'x + 1/x = y', 'y^2 = 9'", ""),
        ("'(x - 1) * (x^2 - i)', 'y^2 = 4'", "keep = ['y > 0']"),
    ] {
        let text = format!("unknowns = ['x', 'y']\nequations = [{equations}]\n{more}");
        assert_agrees(&from_text(&text), &[Vec::new()]);
    }
}

#[test]
#[ignore = "needs Python with NumPy, and Octave"]
fn a_hidden_variable_solver_agrees_with_the_run_time_solver() {
    let solver = solver_of(&Problem::parse("conics", CONICS).unwrap(), Method::Hidden);
    assert_agrees(&solver, &draw(&solver, 20));
}
