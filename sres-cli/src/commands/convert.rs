//! `sres convert`: from a resultant solver to an action-matrix solver, or back.

use std::time::Instant;

use serde_json::json;
use sres_core::{ErrorKind, Formulation, Goal, Method, Solver};

use super::generate::summary;
use crate::arguments::Convert;
use crate::failure::{Failure, Outcome, Status};
use crate::generation::{Roots, generate};
use crate::overwrite::Inputs;
use crate::source::{Loaded, Wanted, for_each};
use crate::store;
use crate::terminal::Printer;

pub fn run(arguments: &Convert, printer: Printer) -> Outcome {
    let Convert {
        solvers,
        to,
        destination,
        ..
    } = arguments;
    // A folder of its own, so that by default the original stays.
    let mut store = destination.store(&[&to.to_string()]);
    for_each(solvers, Wanted::Solvers, |source| {
        let started = Instant::now();
        let loaded = source.load()?;
        let problem = &loaded.problem;
        store.claim(problem, source)?;
        store.existing(problem)?;
        if !destination.force {
            (Inputs::named(solvers).spare(&store.solver_path(problem))).map_err(|failure| {
                failure.with_help("choose another folder with -o, or convert in place with --force")
            })?;
        }
        let solver = match sres_core::convert(&original(&loaded, arguments)?, *to) {
            Err(error) if printer.json && error.kind() == ErrorKind::NoSolver => {
                let (name, reason) = (problem.name(), error.to_string());
                printer.result(
                    json!({"name": name, "equivalent": false, "reason": reason}),
                    "",
                )?;
                Err(error)
            }
            converted => converted,
        }?;
        let files = store.plan(&solver, &destination.languages(problem)?)?;
        let written = store::write_changed(&files)?;
        let (mut object, mut sheet) = summary(&solver, &files, &written, started);
        object["equivalent"] = true.into();
        sheet.row(
            "equivalent",
            "yes: both methods give the same matrix over Z_p",
        );
        printer.result(object, sheet)?;
        Ok(Status::Done)
    })
}

/// Unless told otherwise, a problem gets a solver that there is something to convert in, and the
/// smallest eigenproblem, since conversion needs as many eigenvalues as roots. The two methods are
/// compared on the equations as written.
fn original(loaded: &Loaded, Convert { search, to, .. }: &Convert) -> Result<Solver, Failure> {
    if loaded.solver.is_some() {
        return search.solver(loaded);
    }
    let problem = &loaded.problem;
    let mut options = search.options(problem)?;
    if search.goal.is_none() && problem.settings().goal.is_none() {
        options.goal = Goal::Small;
    }
    if options.method == Method::Auto && *to == Method::Resultant {
        options.method = Method::Action;
    }
    options.formulation.get_or_insert(Formulation::AsWritten);
    generate(problem, options, Roots::InTheBar)
}
