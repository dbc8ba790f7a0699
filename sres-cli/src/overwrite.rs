//! Keeps what a command writes off the files that it reads, and off the user's other work.
//!
//! The usual slip is a forgotten value: in `sres test --report a.toml b.toml`, `a.toml` is meant as
//! a problem. So it is not enough to spare this run's inputs.

use std::fs::{self, File};
use std::io::Read;
use std::path::{Path, PathBuf};

use crate::arguments::Test;
use crate::failure::Failure;
use crate::source::{Source, Wanted, lower_case_name};

/// How the names of problems, solvers and data end.
const INPUT_ENDINGS: [&str; 5] = [".toml", ".json", ".jsonl", ".csv", ".tsv"];
/// How the names of reports end.
const REPORT_ENDINGS: [&str; 4] = [".html", ".htm", ".xml", ".svg"];

/// The files that a command reads, with links followed.
pub struct Inputs(Vec<PathBuf>);

impl Inputs {
    /// The files that these PROBLEM or SOLVER arguments name.
    pub fn named(arguments: &[PathBuf]) -> Self {
        let found = |argument: &PathBuf| Source::find(argument, Wanted::Solvers).ok();
        let sources = arguments.iter().filter_map(found).flatten();
        let paths = sources.filter_map(|source| source.path().map(resolved));
        Self(paths.filter(|path| path.is_file()).collect())
    }

    /// Refuses a path that leads to one of them.
    pub fn spare(&self, output: &Path) -> Result<(), Failure> {
        match self.0.contains(&resolved(output)) {
            true => Err(left_alone(output, "is an input of this command")),
            false => Ok(()),
        }
    }
}

/// Refuses a generated file's path that is a link to a problem file.
pub fn spare_problems(output: &Path) -> Result<(), Failure> {
    match ends_with(&resolved(output), &[".toml"]) {
        true => Err(left_alone(output, "is a link to a problem file")),
        false => Ok(()),
    }
}

/// Refuses, before any work, the destinations of `sres test` that are not meant for reports.
pub fn check_reports(arguments: &Test) -> Result<(), Failure> {
    let inputs = Inputs::named(&arguments.solvers);
    for (flag, path, example) in [
        ("--report", &arguments.report, "report.html"),
        ("--junit", &arguments.junit, "results.xml"),
    ] {
        let Some(path) = path else { continue };
        (inputs.spare(path).and_then(|()| check_report(path))).map_err(|failure| {
            failure.with_help(format!(
                "{flag} takes the file to write, as in `{flag} {example}`"
            ))
        })?;
    }
    if let (Some(report), Some(junit)) = (&arguments.report, &arguments.junit)
        && resolved(report) == resolved(junit)
        && !is_device(report)
    {
        let path = report.display();
        return Err(Failure::bad_input(format!(
            "--report and --junit both name {path}"
        )));
    }
    let Some(folder) = &arguments.svg else {
        return Ok(());
    };
    if folder.exists() && !folder.is_dir() {
        return Err(left_alone(folder, "is not a folder")
            .with_help("--svg takes the folder to write to, as in `--svg plots`"));
    }
    let entries = fs::read_dir(folder).into_iter().flatten().flatten();
    (entries.map(|entry| entry.path()))
        .filter(|path| ends_with(path, &[".svg"]) && path.is_file())
        .try_for_each(|plot| inputs.spare(&plot).and_then(|()| check_report(&plot)))
}

fn check_report(path: &Path) -> Result<(), Failure> {
    let target = resolved(path);
    if is_device(path) {
        Ok(())
    } else if path.is_dir() {
        Err(Failure::cannot("write", path, "it is a folder"))
    } else if ends_with(&target, &INPUT_ENDINGS) || !path.exists() && names_a_problem(path) {
        Err(left_alone(path, "names a problem, a solver or data"))
    } else if target.exists() && !ends_with(&target, &REPORT_ENDINGS) && !holds_markup(&target) {
        Err(left_alone(path, "is not a report"))
    } else {
        Ok(())
    }
}

/// A file of such a name would hide a built-in problem, or one whose `.toml` is left out.
fn names_a_problem(path: &Path) -> bool {
    Source::find(path, Wanted::Solvers).is_ok()
}

/// Whether a file starts as HTML and XML do, or is empty, as `mktemp` leaves it.
fn holds_markup(path: &Path) -> bool {
    let mut first = [b'<'];
    let read = File::open(path).and_then(|mut file| file.read(&mut first));
    read.is_ok() && first == *b"<"
}

fn is_device(path: &Path) -> bool {
    fs::metadata(path).is_ok_and(|it| !it.is_file() && !it.is_dir())
}

fn ends_with(path: &Path, endings: &[&str]) -> bool {
    let name = lower_case_name(path);
    endings.iter().any(|ending| name.ends_with(ending))
}

/// Where a write to this path lands, once the folders on the way are made.
fn resolved(path: &Path) -> PathBuf {
    let mut resolved = std::env::current_dir().unwrap_or_default();
    for part in path.components() {
        match part {
            std::path::Component::ParentDir => drop(resolved.pop()),
            _ => resolved.push(part),
        }
        resolved = fs::canonicalize(&resolved).unwrap_or(resolved);
    }
    resolved
}

fn left_alone(path: &Path, why: &str) -> Failure {
    Failure::bad_input(format!("{} {why}, so it is left as it is", path.display()))
}
