//! Section 4 of the paper.

use serde_json::{Value, json};
use sres_core::{Method, Solver, convert, generate};

use crate::{assert_solves, catalogue, options, reloaded, solver, stored};

fn template(solver: &Solver) -> Value {
    stored(solver)["templates"][0].take()
}

fn assert_round_trip(solver: &Solver, there: Method) -> Solver {
    let converted = convert(solver, there).unwrap();
    assert_eq!(
        (converted.method(), converted.size()),
        (there, solver.size())
    );
    assert_solves(&converted, 10);
    let saved = Solver::from_json(&converted.to_json()).unwrap();
    assert_eq!(
        template(&convert(&saved, solver.method()).unwrap()),
        template(solver)
    );
    converted
}

/// The same matrix in the second partition: what x takes B₁ to, 1/x takes back.
fn in_second_partition(solver: &Solver) -> Solver {
    let mut file = stored(solver);
    let template = &mut file["templates"][0];
    let unknown = template["action"]["unknown"].as_u64().unwrap() as usize;
    let list = |key: &str| template[key].as_array().unwrap().clone();
    let (mut basis, mut known) = (list("basis"), [list("basis"), list("reducible")].concat());
    for monomial in &mut basis {
        monomial[unknown] = (monomial[unknown].as_i64().unwrap() + 1).into();
    }
    known.retain(|monomial| !basis.contains(monomial));
    (template["basis"], template["reducible"]) = (basis.into(), known.into());
    template["action"] = json!({ "inverse": unknown });
    template["method"] = "resultant".into();
    reloaded(&file).unwrap()
}

#[test]
fn action_matrices_become_resultants_and_come_back() {
    for name in [
        "two_conics",
        "p3p",
        "relpose_E_f_6pt",
        "p4pfr_elim_f",
        "relpose_E_angle_4pt",
    ] {
        assert_round_trip(&solver(name, Method::Action, 0), Method::Resultant);
    }
}

#[test]
fn resultants_become_action_matrices_and_come_back() {
    for name in [
        "two_conics",
        "three_quadrics",
        "relpose_5pt",
        crate::PLAIN_SHARED_FOCAL,
    ] {
        assert_round_trip(&solver(name, Method::Resultant, 1), Method::Action);
    }
}

#[test]
fn the_second_partition_gains_an_unknown_and_loses_it_again() {
    for name in [
        "two_conics",
        "three_quadrics",
        "relpose_5pt",
        "p4pfr_elim_f",
    ] {
        let second = in_second_partition(&solver(name, Method::Action, 0));
        let converted = template(&assert_round_trip(&second, Method::Action));
        let inverted = &template(&second)["action"]["inverse"];
        assert_eq!(
            converted["formulation"]["reciprocals"],
            json!([{ "unknown": inverted }])
        );
        let added = second.problem().system().unknown_count();
        assert_eq!(converted["action"], json!({ "unknown": added }));
    }
}

#[test]
fn back_substitutions_come_along() {
    let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/version_2");
    let stored = Solver::load(format!("{folder}/substituted_twice.sres.json")).unwrap();
    let resultant = convert(&stored, Method::Resultant).unwrap();
    let action = assert_round_trip(&resultant, Method::Action);
    let substitutions = |solver| template(solver)["back_substitutions"].take();
    assert_eq!(substitutions(&action), substitutions(&stored));
}

#[test]
fn unmet_conditions_are_named() {
    let refusal = |solver: &Solver, to| convert(solver, to).unwrap_err().to_string();
    let mut options = options(Method::Auto, 1);
    options.size = solver("relpose_F_k_8pt", Method::Auto, 1)
        .front()
        .last()
        .copied();
    let wide = generate(&catalogue("relpose_F_k_8pt"), &options).unwrap();
    assert!(refusal(&wide, Method::Action).contains("more eigenvalues"));
    let conics = |method| solver("two_conics", method, 0);
    assert!(refusal(&conics(Method::U), Method::Action).contains("its action is not one of"));
    assert!(refusal(&conics(Method::Hidden), Method::Action).contains("hidden-variable"));
    assert!(refusal(&conics(Method::Action), Method::U).contains("not to `u`"));
}

#[test]
fn a_template_that_was_tampered_with_fails_the_check() {
    let file = stored(&solver("three_quadrics", Method::Action, 0));
    for row in 0..file["templates"][0]["rows"].as_array().unwrap().len() {
        let mut file = file.clone();
        let exponent = &mut file["templates"][0]["rows"][row]["multiplier"][0];
        *exponent = (exponent.as_i64().unwrap() - 3).into();
        let error = convert(&reloaded(&file).unwrap(), Method::Resultant).unwrap_err();
        assert!(
            error.to_string().contains("not equivalent"),
            "row {row}: {error}"
        );
    }
}
