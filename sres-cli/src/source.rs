//! What a PROBLEM or SOLVER argument names: a problem file, a solver file, a folder of them, or an
//! entry of the catalogue. A path that exists wins over the catalogue.

use std::fmt;
use std::fs::{self, File};
use std::io::Read;
use std::path::{Path, PathBuf};

use sres_core::{Problem, Solver};
use sres_emit::Language;

use crate::catalogue::Entry;
use crate::failure::{Failure, Outcome, Status};
use crate::{interrupt, terminal};

pub const SOLVER_SUFFIX: &str = ".sres.json";

/// TOML files that share folders with problems, and are none.
const OTHER_TOML: [&str; 4] = ["cargo.toml", "pyproject.toml", "rustfmt.toml", "ruff.toml"];

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Source {
    ProblemFile(PathBuf),
    SolverFile(PathBuf),
    Catalogue(Entry),
}

/// What a source holds. Each is read once, since it may be a pipe.
pub struct Loaded<'a> {
    pub source: &'a Source,
    /// A solver file holds its problem too.
    pub problem: Problem,
    pub solver: Option<Solver>,
}

/// What a folder stands for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Wanted {
    /// Its problems, or its solvers if it has none.
    Problems,
    /// Its problems and its solvers.
    Solvers,
}

impl Source {
    /// Everything that one argument names, in the order of the names.
    pub fn find(argument: &Path, wanted: Wanted) -> Result<Vec<Self>, Failure> {
        if argument.is_dir() {
            let found = in_folder(argument, wanted)?;
            if !found.is_empty() {
                return Ok(found);
            }
        } else if argument.exists() {
            return Ok(vec![Self::of_file(argument)?]);
        }
        let with_extension = with_suffix(argument, ".toml");
        if with_extension.is_file() {
            return Ok(vec![Self::ProblemFile(with_extension)]);
        }
        match Entry::all().find(|entry| argument.as_os_str() == entry.0) {
            Some(entry) => Ok(vec![Self::Catalogue(entry)]),
            None => Err(not_found(argument)),
        }
    }

    /// The one thing that an argument names.
    pub fn only(argument: &Path) -> Result<Self, Failure> {
        let several = |found: Vec<Self>| {
            let (folder, count) = (argument.display(), found.len());
            Failure::bad_input(format!("{folder} holds {count} files: name one of them"))
        };
        let [source] =
            <[Self; 1]>::try_from(Self::find(argument, Wanted::Problems)?).map_err(several)?;
        Ok(source)
    }

    /// The extension decides, or else the first character. A pipe can be read only once, so it
    /// counts as a problem.
    fn of_file(path: &Path) -> Result<Self, Failure> {
        let starts_as_json = || {
            let mut first = [0];
            let read = File::open(path).and_then(|mut file| file.read_exact(&mut first));
            read.is_ok() && first == *b"{"
        };
        let name = lower_case_name(path);
        let extension = name.rsplit_once('.').unwrap_or_default().1;
        let mistaken = |kind, help| {
            Failure::bad_input(format!(
                "{} is {kind}, not a problem or a solver",
                path.display()
            ))
            .with_help(help)
        };
        if matches!(extension, "csv" | "tsv" | "jsonl") {
            Err(mistaken(
                "data",
                "data comes last, as in `sres solve SOLVER DATA`",
            ))
        } else if Language::ALL
            .iter()
            .any(|language| language.extension() == extension)
        {
            Err(mistaken(
                "source code",
                "name the .sres.json file that was written with it",
            ))
        } else if extension == "json" || path.is_file() && starts_as_json() {
            Ok(Self::SolverFile(path.to_owned()))
        } else {
            Ok(Self::ProblemFile(path.to_owned()))
        }
    }

    /// Its file, unless it is built in.
    pub fn path(&self) -> Option<&Path> {
        match self {
            Self::ProblemFile(path) | Self::SolverFile(path) => Some(path),
            Self::Catalogue(_) => None,
        }
    }

    pub fn load(&self) -> Result<Loaded<'_>, Failure> {
        let (problem, solver) = match self {
            Self::ProblemFile(path) => (Problem::load(path)?, None),
            Self::Catalogue(entry) => (entry.problem()?, None),
            Self::SolverFile(path) => {
                let solver = Solver::load(path)?;
                (solver.problem().clone(), Some(solver))
            }
        };
        Ok(Loaded {
            source: self,
            problem,
            solver,
        })
    }
}

impl fmt::Display for Source {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::ProblemFile(path) | Self::SolverFile(path) => {
                formatter.pad(&terminal::one_line(&path.to_string_lossy()))
            }
            Self::Catalogue(entry) => formatter.pad(entry.0),
        }
    }
}

/// Runs `work` on everything that the arguments name. A failure is shown and the rest still run;
/// `on_failure` hears of it with what it is about. Gives the worst status.
pub fn for_each_noting(
    arguments: &[PathBuf],
    wanted: Wanted,
    mut work: impl FnMut(&Source) -> Outcome,
    mut on_failure: impl FnMut(&str, &Failure),
) -> Status {
    let mut worst = Status::Done;
    let mut record = |subject: String, outcome: Outcome| {
        let outcome = outcome.map_err(|failure| failure.about(&subject));
        let outcome = outcome.inspect_err(|failure| on_failure(&subject, failure));
        worst = worst.max(terminal::settle(outcome));
    };
    let mut sources: Vec<Source> = Vec::new();
    for argument in arguments {
        match Source::find(argument, wanted) {
            Ok(found) => sources.extend(found),
            Err(failure) => record(argument.display().to_string(), Err(failure)),
        }
    }
    for (done, source) in sources.iter().enumerate() {
        if interrupt::happened() {
            let left = sources.len() - done;
            let message = format!("interrupted with {left} left to do, from {source} on");
            record(source.to_string(), Err(Failure::failed(message)));
            break;
        }
        record(source.to_string(), work(source));
    }
    worst
}

/// As [`for_each_noting`], for a command that keeps no record of failures.
pub fn for_each(
    arguments: &[PathBuf],
    wanted: Wanted,
    work: impl FnMut(&Source) -> Outcome,
) -> Outcome {
    Ok(for_each_noting(arguments, wanted, work, |_, _| {}))
}

/// The path with more text at its end, whatever dots it has already.
pub fn with_suffix(path: &Path, suffix: &str) -> PathBuf {
    let mut text = path.as_os_str().to_owned();
    text.push(suffix);
    text.into()
}

pub fn lower_case_name(path: &Path) -> String {
    (path.file_name().unwrap_or_default().to_string_lossy()).to_lowercase()
}

fn in_folder(folder: &Path, wanted: Wanted) -> Result<Vec<Source>, Failure> {
    let mut paths: Vec<PathBuf> = fs::read_dir(folder)
        .and_then(|entries| entries.map(|entry| Ok(entry?.path())).collect())
        .map_err(|error| Failure::cannot("read", folder, error))?;
    paths.sort();
    let classify = |path: PathBuf| match lower_case_name(&path).as_str() {
        name if name.starts_with('.') || OTHER_TOML.contains(&name) || path.is_dir() => None,
        name if name.ends_with(".toml") => Some(Source::ProblemFile(path)),
        name if name.ends_with(SOLVER_SUFFIX) => Some(Source::SolverFile(path)),
        _ => None,
    };
    let mut found: Vec<Source> = paths.into_iter().filter_map(classify).collect();
    let is_problem = |source: &Source| matches!(source, Source::ProblemFile(_));
    if wanted == Wanted::Problems && found.iter().any(is_problem) {
        found.retain(is_problem);
    }
    Ok(found)
}

fn not_found(argument: &Path) -> Failure {
    let shown = argument.display();
    if argument.is_dir() {
        return Failure::bad_input(format!(
            "{shown} holds no problem (*.toml) and no solver (*{SOLVER_SUFFIX})"
        ));
    }
    let failure = Failure::bad_input(format!("no such file, folder or built-in problem: {shown}"));
    let typed = lower_case_name(argument);
    let typed = typed.split('.').next().unwrap_or_default();
    let nearest = Entry::all()
        .map(|entry| {
            (
                strsim::damerau_levenshtein(typed, &entry.0.to_lowercase()),
                entry.0,
            )
        })
        .min();
    match nearest {
        Some((distance, name)) if distance <= typed.len() / 3 => {
            failure.with_help(format!("did you mean the built-in problem {name}?"))
        }
        _ => failure.with_help("`sres list` names the built-in problems"),
    }
}
