//! The comment that opens every emitted file.

use sres_core::{Options, Recipe, Size, Solver};

use crate::{Language, identifier};

/// A description is cut here, so that the command stays near the top of the file.
const LONGEST_TEXT: usize = 500;

/// Any text on one line, with nothing that ends or continues a comment or a string in any language.
pub(crate) fn plain(text: &str) -> String {
    let safe = |letter: char| match letter {
        '"' => '\'',
        '\\' => ' ',
        _ if letter.is_ascii_graphic() || letter.is_alphanumeric() => letter,
        _ => ' ',
    };
    let text: String = text.chars().take(LONGEST_TEXT).map(safe).collect();
    let text = text.split_whitespace().collect::<Vec<_>>().join(" ");
    text.replace("*/", "* /")
        .replace("/*", "/ *")
        .replace("?/", "? /")
        .replace("??", "? ?")
        .replace("??", "? ?")
}

/// The problem, the size, the measured stability and the command, without comment marks.
pub(crate) fn lines(solver: &Solver, language: Language) -> Vec<String> {
    let problem = solver.problem();
    let mut lines = vec![match plain(problem.about()) {
        about if about.is_empty() => format!("Solver for {}", plain(problem.name())),
        about => format!("Solver for {}: {about}", plain(problem.name())),
    }];
    let (roots, size, method) = (solver.root_count(), solver.size(), solver.method());
    let is_tabulated = problem.system().input_count() == 0 && !solver.formulation().is_empty();
    lines.push(match is_tabulated {
        true => format!("Complex roots: {roots}. There are no inputs, so they are constants here."),
        false => format!(
            "Complex roots: {roots}. Template: {}x{}, by the {method} method.",
            size.rows, size.cols
        ),
    });
    if let (Some(size), Language::C | Language::Rust) = (solver.kernel_size(), language) {
        let Size { rows, cols } = size;
        lines.push(format!("This file runs a faster one, of {rows}x{cols}."));
    }
    lines.extend(solver.accuracy().map(|accuracy| {
        let truth = accuracy
            .truth_found_percent
            .map(|percent| format!(", truth found in {percent}%"));
        format!(
            "Stability of the run-time solver (sres test), not of this file, on {} instances: \
             median log10 residual {}, {}% failed{}.",
            accuracy.instances,
            accuracy.median,
            accuracy.fail_percent,
            truth.unwrap_or_default()
        )
    }));
    let (name, flags) = (identifier(problem.name()), flags(solver.recipe()));
    lines.push(format!(
        "Do not edit. Made by: sres gen {name}.toml{flags} --emit {language}"
    ));
    if solver.recipe().cut_short {
        lines.push("That search was cut short, so another run may give another solver.".into());
    }
    lines
}

/// The options that differ from the defaults.
fn flags(recipe: &Recipe) -> String {
    let values = |recipe: &Recipe| {
        [
            ("method", recipe.method.to_string()),
            (
                "formulation",
                recipe
                    .formulation
                    .map(|each| each.to_string())
                    .unwrap_or_default(),
            ),
            ("goal", recipe.goal.to_string()),
            (
                "size",
                recipe
                    .size
                    .map(|size| format!("{}x{}", size.rows, size.cols))
                    .unwrap_or_default(),
            ),
            ("effort", recipe.effort.to_string()),
            ("seed", recipe.seed.to_string()),
            ("field", plain(&recipe.field)),
            ("algebra", plain(&recipe.algebra)),
        ]
    };
    let pairs = values(recipe)
        .into_iter()
        .zip(values(&Recipe::of(&Options::default())));
    let changed = pairs.filter(|(own, default)| own != default);
    changed
        .map(|((flag, value), _)| format!(" --{flag} {value}"))
        .collect()
}
