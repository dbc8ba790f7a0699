//! Instances on which the fast path fails, and only one step of the safe path helps.

use std::collections::BTreeMap;

use sres_core::{Options, generate};
use toml::{Table, Value};

use crate::compiled::Compiled;
use crate::{assert_same_roots, catalogue, inputs, reference, unmatched};

const QUICK_C: &str = "cc -std=c99 -march=native";

#[test]
fn no_root_of_a_structured_instance_is_lost() {
    let file: Table = toml::from_str(include_str!("structured.toml")).unwrap();
    let mut by_problem: BTreeMap<&str, Vec<&Value>> = BTreeMap::new();
    for instance in file["instances"].as_array().unwrap() {
        let name = instance["problem"].as_str().unwrap();
        by_problem.entry(name).or_default().push(instance);
    }
    for (name, instances) in by_problem {
        let solver = generate(&catalogue(name), &Options::default()).unwrap();
        let kernel = Compiled::new(&solver, QUICK_C);
        for instance in instances {
            let numbers: Vec<f64> = instance["inputs"].clone().try_into().unwrap();
            let expected = reference(&solver, &numbers);
            assert!(!expected.is_empty());
            for found in kernel.solve(&[numbers]).concat() {
                let about = &instance["about"];
                assert_eq!(unmatched(&expected, &found), 0, "{name}: {about}");
            }
        }
    }
}

/// A poor eigenvector looks like that of an extra eigenvalue. Here every one does, and only their
/// number gives it away.
#[test]
fn a_root_is_not_taken_for_an_extra_eigenvalue() {
    let (problem, mut options) = (catalogue("relpose_E_angle_4pt"), Options::default());
    options.effort = 1;
    options.size = Some(generate(&problem, &options).unwrap().front()[1]);
    let solver = generate(&problem, &options).unwrap();
    let edits = [
        ["PLAINLY_FALSE 0.0001", "PLAINLY_FALSE -1.0"],
        ["HEADING_ERROR 0.01", "HEADING_ERROR -1.0"],
    ];
    let kernel = Compiled::with_edits(&solver, QUICK_C, &edits);
    let instances = inputs(&solver, 20);
    let extra = solver.size().eigenproblem() - solver.reduced_root_count();
    let mut judged = 0;
    for answers in kernel.solve(&instances) {
        for (found, instance) in answers.iter().zip(&instances) {
            let expected = reference(&solver, instance);
            if expected.len() > extra {
                assert_same_roots(found, &expected);
                judged += 1;
            }
        }
    }
    assert!(judged >= 10, "{judged}");
}
