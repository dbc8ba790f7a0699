//! The manual's example and tables are true.

use std::path::{Path, PathBuf};

use crate::catalogue::{assert_truth_is_a_root, problems};
use crate::support::system;

pub fn repository() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("..")
}

pub fn page(name: &str) -> String {
    let text = std::fs::read_to_string(repository().join("docs").join(name));
    text.unwrap().replace("\r\n", "\n")
}

#[test]
fn the_example_plants_a_root() {
    let page = page("problem-format.md");
    let example = page.split("```").nth(1).unwrap();
    assert_truth_is_a_root("example", &system(example.strip_prefix("toml").unwrap()));
}

#[test]
fn the_catalogue_page_gives_outputs_and_root_counts() {
    let (page, problems) = (page("catalogue.md"), problems());
    let rows: Vec<&str> = page
        .lines()
        .take_while(|line| *line != "## Known losses")
        .filter(|line| line.starts_with("| `"))
        .collect();
    assert!(rows.len() >= 26);
    for row in rows {
        let name = row.split('`').nth(1).unwrap();
        let problem = problems
            .iter()
            .find(|problem| problem.name() == name)
            .unwrap();
        let outputs = Vec::from_iter(
            problem
                .system()
                .outputs
                .iter()
                .map(|output| &*output.variable.name),
        );
        let end = format!(
            "| {} | {} |",
            outputs.join(", "),
            problem.declared_roots().unwrap()
        );
        assert!(row.ends_with(&end), "{row} should end with {end}");
    }
}
