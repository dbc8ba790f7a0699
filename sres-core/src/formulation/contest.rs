//! Trials of the rival systems, and the full search on the winner.

use std::sync::Arc;

use sres_lang::Problem;

use super::memory::Remembering;
use super::rivals::{FEW_ROOTS, Rival, rivals};
use crate::generate::{self as search, Clock, is_worth_planning, predicted_nanoseconds};
use crate::solver::Written;
use crate::{Error, ErrorKind, Event, Goal, Options, Solver, TestOptions, measure};

/// The full search seldom speeds one quick solver up by this much more than another. A reformulation
/// must be so far ahead to spare the written system its own, so that reformulating never loses.
/// The second holds if it has no fewer roots, since an expert's sparse system gains most from a search.
const CLEARLY_AHEAD: [f64; 2] = [1.5, 3.0];

/// What one instance in a hundred that fails or misses the truth adds to the price, as a share.
const PRICE_OF_A_PERCENT: f64 = 2.0;

/// A way back that is wrong, or divides by a difference that cancels, shows on this many instances.
const WAY_BACK_INSTANCES: usize = 24;

pub(super) struct Contest<'a> {
    problem: &'a Problem,
    /// The caller's, with an algebra backend that remembers the written system's roots.
    pub options: Options,
    algebra: Arc<Remembering>,
    pub clock: Clock<'a>,
}

/// A rival, with its quick solver if it has had a trial and got one.
struct Entrant {
    rival: Rival,
    quick: Option<Solver>,
    price: f64,
}

impl<'a> Contest<'a> {
    pub fn new(problem: &'a Problem, options: &'a Options) -> Result<Self, Error> {
        let clock = Clock::start(options);
        let algebra = Arc::new(Remembering::new(options.algebra_backend()?));
        let mut options = options.clone();
        options.algebra = Some(algebra.clone());
        Ok(Self {
            problem,
            options,
            algebra,
            clock,
        })
    }

    /// The system that is likely to win. Trials are held only if they are quick. The roots must have
    /// been counted.
    pub fn forecast(&self) -> Rival {
        let mut rivals = self.rivals();
        match rivals.iter().all(|rival| rival.roots <= FEW_ROOTS) {
            true => self.ranked(rivals).swap_remove(0).rival,
            false => rivals.swap_remove(0),
        }
    }

    /// The best solver. The roots must have been counted.
    pub fn winner(&self) -> Result<Solver, Error> {
        let mut entrants = self.ranked(self.rivals());
        let is_near = |one: &Entrant| {
            let lead = CLEARLY_AHEAD[usize::from(one.rival.roots <= entrants[0].rival.roots)];
            one.rival.is_plain && one.price < lead * entrants[0].price
        };
        if let Some(plain @ 1..) = entrants.iter().position(is_near) {
            if entrants[plain].rival.roots > FEW_ROOTS {
                entrants.swap(0, plain);
            } else if self.options.size.is_none() {
                return match [plain, 0].map(|place| self.finished(&entrants[place])) {
                    [Ok(a), Ok(b)] => Ok(if self.price(&b) < self.price(&a) {
                        b
                    } else {
                        a
                    }),
                    [a, b] => b.or(a),
                };
            }
        }
        self.first_solver(entrants)
    }

    fn as_written(&self) -> Rival {
        Rival::as_written(self.problem, self.algebra.first_basis().len())
    }

    fn rivals(&self) -> Vec<Rival> {
        match self.algebra.first_basis() {
            [] => vec![self.as_written()],
            basis => rivals(self.problem, basis, &*self.algebra, &|| {
                self.clock.is_over()
            }),
        }
    }

    fn trial_effort(&self, rival: &Rival) -> u32 {
        self.options.effort.min(u32::from(rival.roots <= FEW_ROOTS))
    }

    /// The rivals by the prices of their quick solvers. One alone needs no trial.
    fn ranked(&self, rivals: Vec<Rival>) -> Vec<Entrant> {
        let is_contested = rivals.len() > 1;
        let mut options = self.options.clone();
        options.effort = rivals
            .iter()
            .map(|rival| self.trial_effort(rival))
            .min()
            .unwrap_or(0);
        (options.size, options.observer) = (None, Arc::new(|_| {}));
        let entrant = |rival: Rival| {
            let trial = (is_contested && !self.clock.is_over())
                .then(|| self.solver(&rival, options.clone()));
            let quick = trial.and_then(Result::ok);
            let price = quick
                .as_ref()
                .map_or(f64::INFINITY, |solver| self.price(solver));
            Entrant {
                rival,
                quick,
                price,
            }
        };
        let mut entrants = Vec::from_iter(rivals.into_iter().map(entrant));
        entrants.sort_by(|a, b| a.price.total_cmp(&b.price));
        entrants
    }

    fn price(&self, solver: &Solver) -> f64 {
        let percent = solver.accuracy().map_or(0.0, |measured| {
            measured.fail_percent + 100.0 - measured.truth_found_percent.unwrap_or(100.0)
        });
        let size = solver.size();
        let work = match self.options.goal {
            Goal::Small => (size.eigenproblem().pow(3) + size.rows) as f64,
            _ if !is_worth_planning(size) => predicted_nanoseconds(size),
            _ => solver.cost().unwrap_or(f64::INFINITY),
        };
        work * (1.0 + PRICE_OF_A_PERCENT * percent)
    }

    /// A solver of the written problem that solves this system.
    fn solver(&self, rival: &Rival, mut options: Options) -> Result<Solver, Error> {
        let observer = options.observer.clone();
        options.observer = Arc::new(move |event| {
            if !matches!(event, Event::Roots(_)) {
                observer(event);
            }
        });
        options.time_limit = self.clock.remaining();
        let mut solver = search::generate(&rival.problem, &options)?;
        if rival.steps.is_empty() {
            return Ok(solver);
        }
        solver.written = Some(Written {
            problem: self.problem.clone(),
            steps: rival.steps.clone(),
        });
        match self.clock.is_over() || holds_as_written(&solver)? {
            true => Ok(solver),
            false => Err(Error::no_solver(
                "no stable solver: the way back from the reformulated system loses its accuracy",
            )),
        }
    }

    /// The full search's solver. The quick one stands in if that fails, or if time has run out.
    fn finished(&self, entrant: &Entrant) -> Result<Solver, Error> {
        let quick = entrant
            .quick
            .as_ref()
            .filter(|_| self.options.size.is_none());
        match quick {
            Some(solver) if solver.recipe.effort == self.options.effort || self.clock.is_over() => {
                Ok(solver.clone())
            }
            _ => (self.solver(&entrant.rival, self.options.clone()))
                .or_else(|error| quick.cloned().ok_or(error)),
        }
    }

    /// The solver of the first entrant that has one. The written system is the last resort, and a
    /// pinned size that the first does not have is looked for only there.
    fn first_solver(&self, mut entrants: Vec<Entrant>) -> Result<Solver, Error> {
        if self.options.size.is_some() {
            entrants.truncate(1);
        }
        if entrants
            .iter()
            .all(|entrant| !entrant.rival.steps.is_empty())
        {
            entrants.push(Entrant {
                rival: self.as_written(),
                quick: None,
                price: f64::INFINITY,
            });
        }
        let mut outcome = self.finished(&entrants[0]);
        for entrant in &entrants[1..] {
            match &outcome {
                Err(error) if error.kind() == ErrorKind::NoSolver && !self.clock.is_over() => {
                    outcome = self.finished(entrant).or(outcome);
                }
                _ => break,
            }
        }
        outcome
    }
}

/// Whether a reformulated solver's roots satisfy the written equations. The search has judged it
/// only on its own. One failure may be bad luck.
fn holds_as_written(solver: &Solver) -> Result<bool, Error> {
    let test = TestOptions {
        instances: WAY_BACK_INSTANCES,
        seed: solver.recipe.seed,
        ..TestOptions::default()
    };
    Ok(measure(solver, &test)?.failures <= 1)
}
