//! Small systems of kinds that break other solvers, against their recorded roots.

use std::collections::BTreeMap;

use sres_core::{Complex64, Options, Problem, generate};

use crate::{fixture, has_exactly};

#[test]
fn each_case_gives_exactly_its_roots_with_no_options() {
    let folder = fixture("cases");
    let text = std::fs::read_to_string(folder.join("expected.json")).unwrap();
    let cases: BTreeMap<String, Vec<Vec<[f64; 2]>>> = serde_json::from_str(&text).unwrap();
    assert_eq!(cases.len(), 12);
    for (name, roots) in cases {
        let problem = Problem::load(folder.join(format!("{name}.toml"))).unwrap();
        let solution = generate(&problem, &Options::default())
            .unwrap()
            .solve(&[])
            .unwrap();
        let expected = |root: &Vec<[f64; 2]>| {
            let is_double = name == "double_root" && root.iter().all(|x| x == &root[0]);
            let point = root.iter().map(|&[re, im]| Complex64::new(re, im));
            (point.collect(), 1 + usize::from(is_double))
        };
        let expected: Vec<_> = roots.iter().map(expected).collect();
        assert!(has_exactly(&solution, &expected), "{name}: {solution:?}");
        assert_eq!(solution.missing, 0, "{name}");
    }
}
