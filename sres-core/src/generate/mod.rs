//! From a problem to a solver: count the roots, find templates, measure them and choose.

mod analysis;
mod context;
mod finalist;
mod finder;
mod forecast;
mod jury;

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Once};
use std::time::{Duration, Instant};

use sres_backends::{Algebra, Ideal, ModularField};
use sres_lang::Problem;

use crate::classical::hidden_solver;
use crate::{Error, ErrorKind, Event, Options, Recipe, Size, Solver, TestOptions, measure};
use finder::{Finder, finders};
use jury::Jury;

pub use analysis::Analysis;
pub(crate) use context::Context;

/// A solver that fails on more instances than this, in percent, is not handed over.
const MOST_FAILURES: f64 = 2.0;

/// How long the root count may take before the user is warned.
const PATIENCE: Duration = Duration::from_secs(2);

/// Counts the roots. It is an error if they are infinitely many, or not as many as declared.
pub fn analyze(problem: &Problem, options: &Options) -> Result<Analysis, Error> {
    Ok(Analysis {
        roots: Run::start(problem, options)?.count_roots()?.0,
        mixed_volume: analysis::bernstein_bound(problem.system()),
    })
}

/// Searches for a solver and measures it. It is an error if none is stable.
pub fn generate(problem: &Problem, options: &Options) -> Result<Solver, Error> {
    let run = Run::start(problem, options)?;
    match options.threads {
        None => run.generate(),
        Some(threads) => {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build();
            pool.map_err(|error| {
                Error::bad_input(format!("cannot start {threads} threads: {error}"))
            })?
            .install(|| run.generate())
        }
    }
}

/// One call of [`generate`].
struct Run<'a> {
    problem: &'a Problem,
    options: &'a Options,
    algebra: Arc<dyn Algebra>,
    start: Instant,
    /// Whether anything was told to stop, and so may have done less than it would have.
    cut_short: AtomicBool,
}

impl<'a> Run<'a> {
    fn start(problem: &'a Problem, options: &'a Options) -> Result<Self, Error> {
        let algebra = options
            .algebra
            .clone()
            .map_or_else(|| sres_backends::algebra("builtin"), Ok)?;
        Ok(Self {
            problem,
            options,
            algebra,
            start: Instant::now(),
            cut_short: AtomicBool::new(false),
        })
    }

    /// Whether the time is up or the user has interrupted.
    fn must_stop(&self) -> bool {
        let is_late = self
            .options
            .time_limit
            .is_some_and(|limit| self.start.elapsed() >= limit);
        let must_stop = is_late || self.options.interrupt.load(Ordering::Relaxed);
        if must_stop {
            self.cut_short.store(true, Ordering::Relaxed);
        }
        must_stop
    }

    fn warn(&self, warning: String) {
        (self.options.observer)(Event::Warning(warning));
    }

    fn count_roots(&self) -> Result<(usize, Ideal), Error> {
        let system = self.problem.system();
        let ideal = analysis::generic_ideal(system, self.options.seed)?;
        let warning = Once::new();
        let stop = || {
            if self.start.elapsed() > PATIENCE {
                warning.call_once(|| self.warn(forecast::slow_count(system)));
            }
            self.must_stop()
        };
        Ok((
            analysis::count_roots(self.problem, &ideal, &*self.algebra, &stop)?,
            ideal,
        ))
    }

    fn generate(&self) -> Result<Solver, Error> {
        let options = self.options;
        let (roots, ideal) = self.count_roots()?;
        (options.observer)(Event::Roots(roots));
        if roots == 0 {
            return Solver::new(self.problem, roots, Vec::new(), Recipe::of(options));
        }
        if let Some(warning) = forecast::many_roots(roots) {
            self.warn(warning);
        }
        let context = Context {
            system: self.problem.system(),
            roots,
            ideal: &ideal,
            field: options.field.as_deref().unwrap_or(&ModularField),
            algebra: &*self.algebra,
            effort: options.effort,
            seed: options.seed,
            stop: &|| self.must_stop(),
            progress: &|share, size| (options.observer)(Event::Progress(share, size)),
        };
        let solver = match finders(&context, options.method) {
            Some(finders) => self.best_solver(&context, finders)?,
            None => hidden_solver(self.problem, &context, Recipe::of(options))?,
        };
        self.certify(&context, solver)
    }

    /// Tries the methods in turn, until one gives a stable template.
    fn best_solver(&self, context: &Context, finders: &[Finder]) -> Result<Solver, Error> {
        let jury = Jury::new(context)?;
        let mut finders = finders.iter().peekable();
        let (mut finalists, mut errors) = (Vec::new(), Vec::new());
        while let Some(finder) = finders.next() {
            match finder.finalists(context, &jury) {
                Ok(more) => finalists.extend(more),
                Err(error) => errors.push(error),
            }
            let mut front = jury.front(&finalists);
            let is_last = finders.peek().is_none() || self.must_stop();
            let verdict = match self.options.size {
                Some(size) if front.contains(&size) => jury.best_of_size(&finalists, size),
                Some(size) if is_last && !front.is_empty() => {
                    return Err(not_on_front(size, &front));
                }
                Some(_) => None,
                None => jury.choose(&finalists, &front, self.options.goal),
            };
            // One fixed system needs no more than its roots, however they are found.
            let is_acceptable = !front.is_empty() || context.system.input_count() == 0;
            if let Some(verdict) = verdict.filter(|verdict| {
                verdict.is_stable() || (is_acceptable && (is_last || self.options.size.is_some()))
            }) {
                let entries = [
                    Some(verdict.entry),
                    jury.fallback(&finalists, verdict.entry),
                ];
                let templates = entries
                    .into_iter()
                    .flatten()
                    .map(|entry| entry.template.clone());
                let mut solver = Solver::new(
                    self.problem,
                    context.roots,
                    templates.collect(),
                    Recipe::of(self.options),
                )?;
                if front.is_empty() {
                    front.push(solver.size());
                }
                solver.front = front;
                return Ok(solver);
            }
            if is_last {
                break;
            }
        }
        Err(self.nothing_found(finalists.len(), errors))
    }

    /// Measures the finished solver, and refuses it if it is not stable.
    fn certify(&self, context: &Context, mut solver: Solver) -> Result<Solver, Error> {
        let test = TestOptions {
            instances: jury::instances(context, solver.size()),
            seed: context.seed,
            ..TestOptions::default()
        };
        let stability = measure(&solver, &test)?;
        let (failures, instances) = (stability.failures, stability.instances);
        let outcome = format!(
            "the best solver found, of size {}, fails on {failures} of {instances} random instances",
            solver.size()
        );
        // One failure in a short test may be bad luck.
        if stability.fail_percent > MOST_FAILURES && (failures > 1 || instances == 1) {
            return Err(Error::no_solver(format!("no stable solver: {outcome}")).with_help(
                "scale the inputs and unknowns to be near 1, draw realistic instances in [sample], or try a higher `--effort`",
            ));
        }
        if failures > 0 {
            self.warn(outcome);
        }
        solver.accuracy = Some(stability.accuracy());
        solver.recipe.cut_short = self.cut_short.load(Ordering::Relaxed);
        Ok(solver)
    }

    /// Why there is no solver. A backend's failure comes first, since it may have caused the rest.
    fn nothing_found(&self, finalists: usize, mut errors: Vec<Error>) -> Error {
        let is_failure = |error: &Error| error.kind() == ErrorKind::BadInput;
        if let Some(place) = errors.iter().position(is_failure) {
            errors.swap_remove(place)
        } else if self.must_stop() {
            Error::no_solver("the search was stopped before it had found a solver")
        } else if finalists == 0 {
            errors.pop().unwrap_or_else(|| {
                Error::no_solver("no template of a workable size was found")
                    .with_help("eliminate unknowns or lower the degrees, or try another `--method`")
            })
        } else {
            Error::no_solver("no stable solver: every template found loses roots in floating point").with_help(
                "if roots share a coordinate, use `--method auto` or `--method u`; otherwise scale the inputs and unknowns to be near 1",
            )
        }
    }
}

fn not_on_front(size: Size, front: &[Size]) -> Error {
    let sizes: Vec<String> = front
        .iter()
        .map(|size| format!("{}x{}", size.rows, size.cols))
        .collect();
    Error::no_solver(format!("{size} is not on the front of this search"))
        .with_help(format!("its sizes are {}", sizes.join(", ")))
}
