//! From a problem to a solver: count the roots, find templates, measure them and choose.

mod analysis;
mod certify;
mod clock;
mod finalist;
mod finder;
mod forecast;
mod members;
mod selector;
mod timing;

use std::sync::{Arc, Once};
use std::time::Duration;

use miette::Diagnostic;
use sres_backends::{Algebra, Ideal, ModularField};
use sres_classical::hidden_matrices;
use sres_lang::Problem;
use sres_template::limits::{MOST_ROOTS, REMEDY, no_affordable_template, no_template};
use sres_template::{Context, bernstein_bound};

use crate::{Error, ErrorKind, Event, Goal, Method, Options, Recipe, Size, Solver};
use certify::Tested;
use finalist::{Entry, Finalist};
use finder::{Finder, finders};
use selector::Selector;

pub use analysis::Analysis;
pub use clock::Clock;
pub use members::stable_members;
pub(crate) use timing::{is_worth_planning, predicted_nanoseconds};

/// How many templates are made into a solver and tested, until one is acceptable.
const ATTEMPTS: usize = 3;

/// The next method's template would be larger than one of so many rows, and seldom more stable. So that
/// one is first tested with its rescue steps.
const MANY_ROWS: usize = 300;

/// How long the root count may take before the user is warned.
const PATIENCE: Duration = Duration::from_secs(2);

/// Counts the roots. It is an error if they are infinitely many, or not as many as declared.
pub fn analyze(problem: &Problem, options: &Options) -> Result<Analysis, Error> {
    let roots = Run::start(problem, options)?.count_roots()?.0;
    let roots = problem.system().written_roots(roots);
    Ok(Analysis {
        roots,
        reduced_roots: roots,
        formulation: Vec::new(),
        mixed_volume: bernstein_bound(problem.system()),
    })
}

/// The root count alone, with the errors of [`analyze`].
pub fn count(problem: &Problem, options: &Options) -> Result<usize, Error> {
    Ok(Run::start(problem, options)?.count_roots()?.0)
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
    clock: Clock<'a>,
}

impl<'a> Run<'a> {
    fn start(problem: &'a Problem, options: &'a Options) -> Result<Self, Error> {
        if let Some(Size { rows, cols }) = options.size.filter(|size| size.cols <= size.rows) {
            let message = format!("no template is {rows}x{cols}: each has more columns than rows");
            return Err(Error::bad_input(message));
        }
        Ok(Self {
            problem,
            options,
            algebra: options.algebra_backend()?,
            clock: Clock::start(options),
        })
    }

    fn warn(&self, warning: String) {
        (self.options.observer)(Event::Warning(warning));
    }

    fn count_roots(&self) -> Result<(usize, Ideal), Error> {
        let system = self.problem.system();
        let ideal = analysis::generic_ideal(system, self.options.seed)?;
        let warning = Once::new();
        let stop = || {
            if self.clock.elapsed() > PATIENCE {
                warning.call_once(|| self.warn(forecast::slow_count(system)));
            }
            self.clock.ends_search()
        };
        let roots = analysis::count_roots(self.problem, &ideal, &*self.algebra, &stop)?;
        if roots == 0 {
            crate::fixed::explain_no_roots(self.problem, self.options, &|| {
                self.clock.ends_search()
            });
        }
        Ok((roots, ideal))
    }

    fn generate(&self) -> Result<Solver, Error> {
        let options = self.options;
        let (roots, ideal) = self.count_roots()?;
        (options.observer)(Event::Roots(self.problem.system().written_roots(roots)));
        if let Some(solver) =
            crate::fixed::solver(self.problem, roots, options, &|| self.clock.ends_search())?
        {
            return Ok(solver);
        }
        if roots == 0 {
            return Solver::new(self.problem, roots, Vec::new(), Recipe::of(options));
        }
        if roots > MOST_ROOTS {
            let message = format!(
                "the problem is too large: it has {roots} roots, and the limit is {MOST_ROOTS}"
            );
            return Err(Error::no_solver(message).with_help(REMEDY));
        }
        if let Some(warning) = forecast::many_roots(roots) {
            self.warn(warning);
        }
        let tested = self.in_context(roots, &ideal, |context| {
            if let Some(finders) = finders(context, options.method) {
                return self.best_solver(context, finders);
            }
            let mut solver = Solver::new(self.problem, roots, Vec::new(), Recipe::of(options))?;
            (solver.hidden, solver.front) = hidden_matrices(context, options.size)
                .map_err(|error| self.nothing_found(0, vec![error]))?;
            self.test(context, solver)
        })?;
        self.certify(tested)
    }

    fn in_context<T>(&self, roots: usize, ideal: &Ideal, work: impl FnOnce(&Context) -> T) -> T {
        let options = self.options;
        work(&Context {
            system: self.problem.system(),
            roots,
            ideal,
            field: options.field.as_deref().unwrap_or(&ModularField),
            algebra: &*self.algebra,
            effort: options.effort,
            seed: options.seed,
            stop: &|| self.clock.ends_search(),
            progress: &|share, size| (options.observer)(Event::Progress(share, size)),
        })
    }

    /// Tries the methods in turn, until one gives a stable template.
    fn best_solver(&self, context: &Context, finders: &[Finder]) -> Result<Tested, Error> {
        let patient = Context {
            stop: &|| self.clock.ends_selection(),
            ..*context
        };
        let selector = Selector::new(&patient)?;
        let mut finders = finders.iter().peekable();
        let (mut finalists, mut errors) = (Vec::new(), Vec::new());
        while let Some(finder) = finders.next() {
            match finder.finalists(context, &selector) {
                Ok(more) => finalists.extend(more),
                Err(error) => errors.push(error),
            }
            let front = selector.front(&finalists);
            if !finalists.is_empty() && finalists.iter().all(Finalist::is_too_large) {
                return Err(no_affordable_template());
            }
            // What is too large for the search and its traces is so for the methods after it.
            let is_too_large = matches!(finder, Finder::Search(Method::Auto)) && !errors.is_empty();
            let is_last = finders.peek().is_none() || is_too_large || self.clock.ends_search();
            let verdict = match self.options.size {
                Some(size) if front.contains(&size) => selector.best_of_size(&finalists, size),
                Some(size) if is_last && !front.is_empty() => {
                    return Err(not_on_front(size, &front));
                }
                Some(_) => None,
                None => selector.choose(&finalists, &front, self.options.goal, &[]),
            };
            // One fixed system needs no more than its roots, however they are found. And where no
            // method has a template that works alone, the rescue steps may still make a stable solver.
            let is_acceptable = !front.is_empty()
                || context.system.input_count() == 0
                || self.options.method == Method::Auto;
            if let Some(verdict) = verdict {
                let is_final = verdict.is_stable()
                    || (is_acceptable && (is_last || self.options.size.is_some()));
                let is_large = !front.is_empty() && verdict.entry.layout.rows.len() > MANY_ROWS;
                if is_final || is_large {
                    let tested =
                        self.most_reliable(context, &selector, &finalists, &front, verdict.entry)?;
                    if is_final || tested.is_acceptable() {
                        return Ok(tested);
                    }
                }
            }
            if is_last {
                break;
            }
        }
        Err(self.nothing_found(finalists.len(), errors))
    }

    /// The solver of the `chosen` template, or if that fails too often, of one with another action.
    fn most_reliable(
        &self,
        context: &Context,
        selector: &Selector,
        finalists: &[Finalist],
        front: &[Size],
        chosen: &Entry,
    ) -> Result<Tested, Error> {
        let test = |entry: &Entry| {
            let entries = [Some(entry), selector.fallback(finalists, entry)]
                .into_iter()
                .flatten();
            let templates = entries.map(|entry| entry.template.clone()).collect();
            let mut solver = Solver::new(
                self.problem,
                context.roots,
                templates,
                Recipe::of(self.options),
            )?;
            if !front.is_empty() {
                solver.front = front.to_vec();
            }
            self.test(context, solver)
        };
        let (mut best, mut tried) = (test(chosen)?, vec![&chosen.template.action]);
        if best.is_acceptable() && self.frees_kernel(chosen) {
            let rivals = selector.kernel_rivals(finalists, chosen);
            if let Some(entry) = timing::for_kernel(context, chosen, &rivals) {
                best.solver.set_kernel(entry.template.clone())?;
            }
        }
        let may_choose = self.options.size.is_none() && context.effort > 0 && !front.is_empty();
        while may_choose
            && !best.is_acceptable()
            && tried.len() < ATTEMPTS
            && !self.clock.ends_search()
        {
            let Some(next) = selector.choose(finalists, front, self.options.goal, &tried) else {
                break;
            };
            tried.push(&next.entry.template.action);
            let other = test(next.entry)?;
            if other.stability.fail_percent < best.stability.fail_percent && !self.clock.ends_test()
            {
                best = other;
            }
        }
        Ok(best)
    }

    /// Whether the options leave it open which template the kernel runs, and there is time to choose.
    fn frees_kernel(&self, chosen: &Entry) -> bool {
        let Options {
            method,
            goal,
            size,
            effort,
            ..
        } = *self.options;
        (method, goal, size) == (Method::Auto, Goal::Fast, None)
            && effort >= 2
            && self.problem.system().input_count() > 0
            && is_worth_planning(chosen.template.size())
            && !self.clock.ends_search()
    }

    /// Why there is no solver. A backend's failure comes first, since it may have caused the rest.
    fn nothing_found(&self, finalists: usize, mut errors: Vec<Error>) -> Error {
        let is_failure = |error: &Error| error.kind() == ErrorKind::BadInput;
        if let Some(place) = errors.iter().position(is_failure) {
            errors.swap_remove(place)
        } else if self.clock.ends_search() {
            self.clock.stopped_before("found a solver")
        } else if finalists > 0 {
            Error::no_solver("no stable solver: every template found loses roots in floating point")
                .with_help(self.remedy_for_instability())
        } else if self.options.method == Method::Auto {
            errors.pop().unwrap_or_else(no_template)
        } else {
            let method = self.options.method;
            let unexplained = || {
                Error::no_solver(format!(
                    "the method `{method}` found no template that gives every root"
                ))
            };
            let error = errors.pop().unwrap_or_else(unexplained);
            let has_help = error.help().is_some();
            match has_help {
                true => error,
                false => error.with_help("use `--method auto`, which tries the other methods too"),
            }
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
