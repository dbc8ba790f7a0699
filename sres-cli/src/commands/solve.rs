//! `sres solve`: the roots of each instance, as a stream.
//!
//! One thread reads. Whatever it has ready is solved in parallel and printed in order, so memory is
//! constant, and a program that writes one line and waits gets its answer.

use std::path::Path;
use std::sync::mpsc::{Receiver, sync_channel};

use rayon::prelude::*;
use sres_core::checks::{FarOrigin, far_origin};
use sres_core::{Problem, SolveOptions, Solver};

use crate::answer::Answers;
use crate::arguments::Solve;
use crate::data::{self, Instance};
use crate::failure::{Failure, Outcome, Status};
use crate::notation::counted;
use crate::source::{Source, Wanted, for_each};
use crate::terminal::{self, Printer, Progress, one_line};

/// The most instances that are solved at once.
const BATCH: usize = 256;
/// How many instances that lack roots are named before the rest are only counted.
const MOST_WARNINGS: usize = 10;

type Instances = Receiver<Result<Instance, Failure>>;

pub fn run(arguments: &Solve, printer: Printer) -> Outcome {
    arguments.search.limit_threads();
    let several = Source::find(&arguments.solver, Wanted::Solvers)?.len() > 1;
    let data = arguments.data.as_deref();
    if several && data.is_some_and(|path| !path.is_file()) {
        return Err(Failure::bad_input(
            "a folder of solvers needs its data in a file, to read it for each",
        ));
    }
    for_each(
        std::slice::from_ref(&arguments.solver),
        Wanted::Solvers,
        |source| {
            let loaded = source.load()?;
            let options = arguments.solving.options(&loaded.problem)?;
            let instances = start_reading(&loaded.problem, data)?;
            // A wrong file is refused before any search.
            let first = instances.recv().ok().transpose()?;
            let solver = arguments.search.solver(&loaded)?;
            let answers = Answers::new(&solver, printer.json, arguments.real);
            if several && !printer.json {
                terminal::write_out(&format!("{source}\n"))?;
            }
            stream(&solver, &options, &answers, first, &instances)
        },
    )
}

fn start_reading(problem: &Problem, data: Option<&Path>) -> Result<Instances, Failure> {
    let inputs = problem.system().inputs.clone();
    let (sender, receiver) = sync_channel(2 * BATCH);
    // A send fails only once nobody wants more.
    match data.map(Path::to_owned) {
        // The thread is never joined, since it may wait on a pipe for ever.
        Some(path) => drop(std::thread::spawn(move || {
            if let Err(failure) =
                data::read(&path, &inputs, |instance| sender.send(Ok(instance)).is_ok())
            {
                let _ = sender.send(Err(failure));
            }
        })),
        None if inputs.is_empty() => drop(sender.send(Ok(Instance {
            line: 0,
            inputs: Vec::new(),
        }))),
        None => {
            let name = one_line(problem.name());
            return Err(Failure::bad_input(format!(
                "{name} has inputs, so it needs data: name a file, or `-` for standard input"
            ))
            .with_help(data::expected(&inputs)));
        }
    }
    Ok(receiver)
}

fn stream(
    solver: &Solver,
    options: &SolveOptions,
    answers: &Answers,
    first: Option<Instance>,
    rest: &Instances,
) -> Outcome {
    let name = one_line(solver.problem().name());
    let progress = Progress::beside_output(&name);
    let (mut done, mut short) = (0, 0);
    let mut is_warned_of_origin = false;
    let mut next = first.map(Ok);
    let mut outcome = Ok(Status::Done);
    while let Some(head) = next {
        let mut batch = Vec::new();
        for item in std::iter::once(head).chain(rest.try_iter()).take(BATCH) {
            // The reader's failure is its last word, and all before it is still answered.
            match item {
                Ok(instance) => batch.push(instance),
                Err(failure) => outcome = Err(failure),
            }
        }
        let solve = |(place, instance): (usize, &Instance)| {
            let solution = solver.solve_with(&instance.inputs, options)?;
            let number = done + place + 1;
            let far = || far_origin(solver, options, &instance.inputs, &solution);
            let far = (!is_warned_of_origin).then(far).flatten();
            Ok((
                answers.render(number, instance, &solution),
                (
                    answers.warning(number, instance, &solution),
                    far.map(|far| origin_warning(number, &far)),
                ),
            ))
        };
        let solved: Result<(String, (Vec<_>, Vec<_>)), Failure> =
            batch.par_iter().enumerate().map(solve).collect();
        let (text, (warnings, far)) = solved?;
        if !terminal::write_out(&text)? {
            return Ok(Status::Done);
        }
        if let Some(warning) = far.into_iter().flatten().next() {
            is_warned_of_origin = true;
            progress.above(|| terminal::warn(warning));
        }
        for warning in warnings.into_iter().flatten() {
            short += 1;
            if short <= MOST_WARNINGS {
                progress.above(|| terminal::warn(warning));
            }
        }
        done += batch.len();
        progress.set_doing(counted(done, "instance"));
        next = rest.recv().ok();
    }
    if short > MOST_WARNINGS {
        progress.above(|| {
            terminal::warn(format!(
                "{short} of {done} instances had fewer roots than expected"
            ))
        });
    }
    outcome
}

fn origin_warning(number: usize, FarOrigin { input, ratio }: &FarOrigin) -> String {
    format!(
        "instance {number} is not accurate to six digits, whatever its residuals say, and others may \
         not be: the points of `{input}` are {ratio:.0e} times farther from their origin than from \
         each other. Subtract one of them from all, in the data or in the problem file, and add it \
         back to the outputs"
    )
}
