//! What the Python module shares with the command: names, options, errors and the stability test.
//!
//! Options come as the command's flags, so that both accept the same and check it alike.

use std::path::Path;

use clap::error::ContextKind;
use clap::{Args, FromArgMatches};
use serde_json::Value;
use sres_core::{Options, Problem, Solver};

use crate::arguments::{Search, Test};
use crate::catalogue::Entry;
use crate::commands::{generate, test};
pub use crate::failure::{Failure, Status};
pub use crate::notation::outputs;
pub use crate::report::constraint_advice;
use crate::report::{self, Case};
use crate::source::Source;
pub use crate::terminal::failure_text;

/// The names of the built-in problems.
pub fn catalogue() -> Vec<&'static str> {
    Entry::all().map(|entry| entry.0).collect()
}

/// The problem in a problem file, in a solver file, or in the catalogue.
pub fn problem(argument: &Path) -> Result<Problem, Failure> {
    Ok(Source::only(argument)?.load()?.problem)
}

/// The problem's `[settings]`, overridden by the generation flags of `sres gen`.
pub fn options(problem: &Problem, flags: &[String]) -> Result<Options, Failure> {
    parse::<Search>(flags)?.options(problem)
}

/// The keys of `sres gen --json` that describe a solver.
pub fn facts(solver: &Solver) -> Value {
    generate::facts(solver)
}

/// What `sres test` found.
pub struct Verdict {
    /// What `--json` prints.
    pub object: Value,
    /// Why the test failed, if it did.
    pub complaint: Option<String>,
    /// What the user should know, though it fails no test.
    pub warning: Option<String>,
    /// The page of `--report`.
    pub page: String,
    /// Each plot of `--svg`, after its file name.
    pub plots: Vec<(String, String)>,
}

/// Tests a solver under the flags of `sres test`. `progress` hears which share of it is done.
pub fn test(
    solver: Solver,
    flags: &[String],
    progress: impl Fn(f64) + Send + Sync + 'static,
) -> Result<Verdict, Failure> {
    let name = solver.problem().name().to_owned();
    let arguments: Test = parse(&[flags, &["--".into(), "solver".into()]].concat())?;
    let tested = test::test_solver(solver, name, &arguments, progress)?;
    let (object, complaint) = (test::object(&tested), tested.complaint());
    let warning = tested.warning();
    let cases = [Case::Tested(Box::new(tested))];
    let plots = report::plots(&cases)?.into_iter();
    Ok(Verdict {
        object,
        complaint,
        warning,
        page: report::page(&cases)?,
        plots: plots.map(|plot| (plot.file_name, plot.svg)).collect(),
    })
}

fn parse<T: Args + FromArgMatches>(flags: &[String]) -> Result<T, Failure> {
    let command = clap::Command::new("sres").no_binary_name(true);
    let command = T::augment_args(command.disable_help_flag(true));
    let parsed = (command.try_get_matches_from(flags)).and_then(|it| T::from_arg_matches(&it));
    parsed.map_err(|error| Failure::bad_input(in_keywords(&error)))
}

/// The complaint about a flag, in terms of the keyword that it stands for.
fn in_keywords(error: &clap::Error) -> String {
    let context = |kind| error.get(kind).map(ToString::to_string);
    let flag = context(ContextKind::InvalidArg).unwrap_or_default();
    let word = flag.trim_start_matches('-').split([' ', '=']).next();
    let name = word.unwrap_or_default().replace('-', "_");
    let choices = context(ContextKind::ValidValue).map(|all| format!("choose from {all}"));
    let cause = std::error::Error::source(error).map(ToString::to_string);
    match (context(ContextKind::InvalidValue), cause.or(choices)) {
        (Some(value), Some(cause)) => format!("`{name}` cannot be {value}: {cause}"),
        _ => format!("`{name}`: {}", error.kind()),
    }
}
