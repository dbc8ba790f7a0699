//! Instances on which the fast path fails, and only one step of the safe path helps.

use std::collections::BTreeMap;

use sres_core::{Method, Options, generate};
use toml::{Table, Value};

use crate::compiled::Compiled;
use crate::{assert_same_roots, catalogue, inputs, reference, solver_by, unmatched};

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

/// No eigenvalue is trusted, and the safe path reads its starts far from them. What it then
/// misses is left to the last resort.
#[test]
fn scattered_starts_find_the_roots_that_no_eigenvalue_leads_to() {
    let solver = solver_by(&catalogue("relpose_E_angle_4pt"), Method::Action);
    let instances = inputs(&solver, 20);
    let expected = Vec::from_iter(instances.iter().map(|each| reference(&solver, each)));
    let missed = |starts: &str| -> usize {
        let edits = [
            ["MOST_GROWTH ", "MOST_GROWTH -"],
            ["HAIR 1e-18", "HAIR 1e30"],
            ["FRUITLESS_STARTS 12", starts],
        ];
        let [found, _] = Compiled::with_edits(&solver, QUICK_C, &edits).solve(&instances);
        let missed = |(found, expected): (&Vec<_>, &Vec<_>)| {
            assert_eq!(unmatched(found, expected), 0);
            unmatched(expected, found)
        };
        found.iter().zip(&expected).map(missed).sum()
    };
    let [without, with] = ["FRUITLESS_STARTS 0", "FRUITLESS_STARTS 12"].map(missed);
    assert!(without >= 10 && 5 * with <= without, "{without} and {with}");
}
