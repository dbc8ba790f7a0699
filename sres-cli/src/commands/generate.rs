//! `sres gen`: write solvers and their source code, or check that they are up to date.

use std::path::Path;
use std::time::Instant;

use serde_json::{Value, json};
use sres_core::{Problem, Solver};
use sres_emit::Language;

use crate::arguments::{Destination, Generate};
use crate::failure::{Failure, Outcome, Status};
use crate::generation::{Roots, generate};
use crate::notation::{Sheet, accuracy, counted, joined};
use crate::report::constraint_advice;
use crate::source::{Loaded, Wanted, for_each};
use crate::store::{self, Planned, Store};
use crate::terminal::{self, Printer, one_line};

pub fn run(arguments: &Generate, printer: Printer) -> Outcome {
    let mut store = arguments.destination.store(&[]);
    for_each(&arguments.problems, Wanted::Problems, |source| {
        let loaded = source.load()?;
        store.claim(&loaded.problem, source)?;
        let job = Job {
            languages: arguments.destination.languages(&loaded.problem)?,
            started: Instant::now(),
            arguments,
            store: &store,
            loaded,
        };
        match arguments.check {
            true => job.check(printer),
            false => job.generate(printer),
        }
    })
}

impl Destination {
    /// The folder of `-o`, or else this folder under `solvers`.
    pub fn store(&self, default: &[&str]) -> Store {
        let default = || ["solvers"].iter().chain(default).collect();
        Store::new(self.output.clone().unwrap_or_else(default), self.force)
    }

    /// The languages of `--emit`, or else those of `[settings]`.
    pub fn languages(&self, problem: &Problem) -> Result<Vec<Language>, Failure> {
        if !self.emit.is_empty() {
            return Ok(self.emit.clone());
        }
        let names = problem.settings().emit.iter().flatten();
        names
            .map(|name| name.parse().map_err(Failure::bad_input))
            .collect()
    }
}

/// The work on one problem.
struct Job<'a> {
    arguments: &'a Generate,
    store: &'a Store,
    loaded: Loaded<'a>,
    languages: Vec<Language>,
    started: Instant,
}

impl Job<'_> {
    fn problem(&self) -> &Problem {
        &self.loaded.problem
    }

    fn generate(&self, printer: Printer) -> Outcome {
        let solver = self.solver()?;
        let files = self.store.plan(&solver, &self.languages)?;
        let written = store::write_changed(&files)?;
        if let Some(advice) = constraint_advice(&solver) {
            terminal::warn(format!("{}: {advice}", one_line(solver.problem().name())));
        }
        let (object, sheet) = summary(&solver, &files, &written, self.started);
        printer.result(object, sheet)?;
        Ok(Status::Done)
    }

    /// The solver that was named, the one that is there if it is up to date, or a new one.
    fn solver(&self) -> Result<Solver, Failure> {
        let existing = self.store.existing(self.problem())?;
        if self.loaded.solver.is_some() {
            return self.arguments.search.solver(&self.loaded);
        }
        let options = self.arguments.search.options(self.problem())?;
        match existing.filter(|solver| solver.is_up_to_date(self.problem(), &options)) {
            Some(solver) => Ok(solver),
            None => generate(self.problem(), options, Roots::Announced),
        }
    }

    /// Runs no search and needs no backend, so it is quick and the same on every machine.
    fn check(&self, printer: Printer) -> Outcome {
        let path = self.store.solver_path(self.problem());
        let reason = match self.matching_solver(&path) {
            Ok(solver) => {
                let files = self.store.plan(&solver, &self.languages)?;
                // The solver file itself may be laid out in any way.
                let stale = files[1..].iter().filter(|file| !file.is_on_disk());
                let stale = joined(stale.map(|file| file.path.display()), ", ");
                if stale.is_empty() {
                    let (object, sheet) = summary(&solver, &files, &[], self.started);
                    printer.result(object, sheet)?;
                    return Ok(Status::Done);
                }
                format!("the source code in {stale} is missing or out of date")
            }
            Err(reason) => format!("{} {reason}", path.display()),
        };
        if printer.json {
            let (name, solver) = (self.problem().name(), path.to_string_lossy());
            printer.result(
                json!({"name": name, "solver": solver, "up_to_date": false, "reason": reason}),
                "",
            )?;
        }
        Err(Failure::failed(reason).with_help("run the same command without --check"))
    }

    /// The stored solver, or what is wrong with it.
    fn matching_solver(&self, path: &Path) -> Result<Solver, String> {
        if !path.exists() {
            return Err("is missing".into());
        }
        let solver = Solver::load(path).map_err(|error| format!("cannot be used: {error}"))?;
        let stored = solver.problem();
        if (stored.name(), stored.source()) != (self.problem().name(), self.problem().source()) {
            return Err(format!(
                "is out of date: {} has changed",
                self.loaded.source
            ));
        }
        match self.arguments.search.contradiction(solver.recipe()) {
            Some(flag) => Err(format!("is out of date: it was made with another {flag}")),
            None => Ok(solver),
        }
    }
}

/// The JSON keys that describe a solver.
pub fn facts(solver: &Solver) -> Value {
    json!({
        "name": solver.problem().name(),
        "roots": solver.root_count(),
        "reduced_roots": solver.reduced_root_count(),
        "formulation": solver.formulation(),
        "rows": solver.size().rows,
        "cols": solver.size().cols,
        "reduced_first": solver.reduced_first(),
        "kernel_size": solver.kernel_size().unwrap_or(solver.size()),
        "method": solver.method(),
        "front": solver.front(),
        "accuracy": solver.accuracy(),
        "cut_short": solver.recipe().cut_short,
    })
}

/// What `gen` and `convert` print. The first of `files` is the solver file.
pub fn summary(
    solver: &Solver,
    files: &[Planned],
    written: &[&Path],
    started: Instant,
) -> (Value, Sheet) {
    let (size, method, seconds) = (
        solver.size(),
        solver.method(),
        started.elapsed().as_secs_f64(),
    );
    let paths: Vec<_> = files
        .iter()
        .map(|file| file.path.to_string_lossy())
        .collect();
    let mut object = facts(solver);
    object["seconds"] = seconds.into();
    object["solver"] = json!(paths[0]);
    object["emitted"] = json!(paths[1..]);
    object["up_to_date"] = written.is_empty().into();
    let roots = counted(solver.root_count(), "root");
    let title = match solver.is_exact() {
        true => format!("{roots}, found exactly with no template"),
        false => format!("{roots}, size {size} by the {method} method"),
    };
    let state = match written.is_empty() {
        true => "up to date".into(),
        false => format!("in {seconds:.2} s"),
    };
    let mut sheet = Sheet::new(solver.problem(), format!("{title}, {state}"));
    sheet.formulation(solver.formulation(), solver.reduced_root_count());
    if written.is_empty() {
        return (object, sheet);
    }
    if solver.reduced_first() > 0 {
        let equations = counted(solver.reduced_first(), "equation");
        sheet.row(
            "reduced first",
            format!("{equations}, by a Gauss-Jordan step"),
        );
    }
    if let Some(size) = solver.kernel_size() {
        sheet.row("kernel", format!("{size}, which is faster in C and Rust"));
    }
    sheet.row("front", joined(solver.front(), ", "));
    sheet.row(
        "accuracy",
        solver.accuracy().map(accuracy).unwrap_or_default(),
    );
    sheet.row(
        "wrote",
        joined(written.iter().map(|path| path.display()), ", "),
    );
    (object, sheet)
}
