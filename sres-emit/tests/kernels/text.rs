//! What the files say, and what a problem's names and description can do to them.

use sres_core::Method;
use sres_emit::{Language, emit, file_name};

use crate::compiled::{C, Compiled};
use crate::{assert_same_roots, catalogue, solver, solver_by};

#[test]
fn names_and_descriptions_stay_text() {
    let solver = solver(
        r#"
        name = "../int main"
        about = "*/ #error no \n#error no \u202e ??/ \\"
        inputs = ["fn", "self", "λ", "lambda", "int[2]"]
        unknowns = ["type", "double"]
        equations = ["type^2 - fn - self", "double - λ*type - lambda*sum(int)"]
        "#,
    );
    assert_eq!(file_name(&solver, Language::C), "int_main.h");
    for compiler in [C, "rustc --edition=2024"] {
        for found in Compiled::new(&solver, compiler)
            .solve(&[vec![1.0, 3.0, 5.0, 2.0, 1.0, 1.0]])
            .concat()
        {
            assert_same_roots(&found, &[vec![2.0, 14.0], vec![-2.0, -6.0]]);
        }
    }
}

#[test]
fn the_header_tells_how_the_file_was_made_and_the_text_repeats() {
    let solver = solver_by(&catalogue("two_conics"), Method::U);
    for language in [Language::C, Language::Rust] {
        let text = emit(&solver, language).unwrap();
        assert_eq!(text, emit(&solver, language).unwrap());
        let header: String = text.lines().take(4).collect();
        let size = format!("{}x{}", solver.size().rows, solver.size().cols);
        let command = format!("sres gen two_conics.toml --method u --effort 0 --emit {language}");
        for part in [
            solver.problem().about(),
            &size,
            "% failed",
            "the run-time solver",
            &command,
        ] {
            assert!(header.contains(part), "{part} is not in {header}");
        }
    }
}
