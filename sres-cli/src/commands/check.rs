//! `sres check`: what a problem file means, and how many roots it has.

use serde_json::json;
use sres_core::backends::Monomial;
use sres_core::{Analysis, Problem};

use crate::arguments::Check;
use crate::failure::{Outcome, Status};
use crate::generation::analyze;
use crate::notation::{Sheet, counted, declarations, entry_names, joined, monomial, outputs};
use crate::source::{Wanted, for_each};
use crate::terminal::{Printer, one_line};

/// The most monomials, and the most supports, that readable output spells out.
const MOST_SHOWN: usize = 12;

pub fn run(arguments: &Check, printer: Printer) -> Outcome {
    for_each(&arguments.problems, Wanted::Problems, |source| {
        let problem = source.load()?.problem;
        let analysis = analyze(&problem, arguments.search.options(&problem)?)?;
        let system = problem.system();
        let supports: Vec<Vec<&Monomial>> = system
            .equations
            .iter()
            .map(|equation| equation.support().collect())
            .collect();
        let exponents: Vec<Vec<&[i32]>> = (supports.iter())
            .map(|support| {
                support
                    .iter()
                    .map(|monomial| monomial.exponents())
                    .collect()
            })
            .collect();
        let object = json!({
            "name": problem.name(),
            "roots": analysis.roots,
            "reduced_roots": analysis.reduced_roots,
            "formulation": analysis.formulation,
            // JSON numbers end at 64 bits.
            "mixed_volume": analysis.mixed_volume.and_then(|volume| u64::try_from(volume).ok()),
            "inputs": entry_names(&system.inputs),
            "unknowns": entry_names(system.declared_unknowns()),
            "polynomial_unknowns": entry_names(&system.unknowns),
            "outputs": entry_names(&outputs(&problem)),
            "equations": supports.len(),
            "supports": exponents,
        });
        printer.result(object, describe(&problem, &analysis, &supports))?;
        Ok(Status::Done)
    })
}

fn describe(problem: &Problem, analysis: &Analysis, supports: &[Vec<&Monomial>]) -> Sheet {
    let system = problem.system();
    let mut sheet = Sheet::new(problem, counted(analysis.roots, "root"));
    sheet.row("about", one_line(problem.about()));
    sheet.row("inputs", declarations(&system.inputs));
    sheet.row("unknowns", declarations(system.declared_unknowns()));
    sheet.row("outputs", declarations(&outputs(problem)));
    sheet.row("equations", supports.len());
    let names = entry_names(&system.unknowns);
    let runs: Vec<&[Vec<&Monomial>]> = supports.chunk_by(|one, next| one == next).collect();
    let mut first = 1;
    for run in runs.iter().take(MOST_SHOWN) {
        let label = match run.len() {
            1 => format!("  {first}"),
            count => format!("  {first} to {}", first + count - 1),
        };
        sheet.row(&label, support(&run[0], &names));
        first += run.len();
    }
    if runs.len() > MOST_SHOWN {
        sheet.row("  …", "--json has every support");
    }
    if let Some(volume) = analysis.mixed_volume {
        sheet.row("mixed volume", volume);
    }
    sheet.formulation(&analysis.formulation, analysis.reduced_roots);
    sheet
}

fn support(monomials: &[&Monomial], names: &[String]) -> String {
    let degree = monomials
        .iter()
        .map(|monomial| monomial.degree())
        .max()
        .unwrap_or(0);
    let shown = monomials
        .iter()
        .take(MOST_SHOWN)
        .map(|term| monomial(term, names));
    let rest = (monomials.len() > MOST_SHOWN).then(|| "…".to_owned());
    let terms = counted(monomials.len(), "term");
    format!(
        "degree {degree}, {terms}: {}",
        joined(shown.chain(rest), ", ")
    )
}
