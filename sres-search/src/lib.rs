//! The search for small templates: Section 3 of the paper, and what goes past it.
//!
//! Work is counted in steps, and every task gets its own seed before it starts. So the result
//! depends on the seed and the effort, and on neither the threads nor the machine.

#![forbid(unsafe_code)]
#![warn(clippy::disallowed_methods)]

mod candidate;
mod echelon;
mod family;
mod favourable;
mod flat;
mod formulations;
mod front;
mod graded;
mod moves;
mod needed;
mod partition;
mod pivot;
mod point;
mod removal;
mod starts;
mod walk;

use std::sync::Arc;

use sres_poly::Rng;
use sres_template::limits::MOST_ROWS;
use sres_template::{Context, Error, Method, Size};

use family::{PackedFamily, Rules};
use favourable::{LARGE_START, Patience};

pub use candidate::Candidate;
pub use front::Front;

/// Steps for each unit of effort. A step is one multiplication in the rank field, or as much time.
const STEPS: u64 = 1_400_000_000;

/// Moves of the local search for each unit of effort. Small problems run out of these first.
const MOVES: u64 = 133;

/// A move takes at least the cube of its columns in steps, offline ones included. An effort that buys
/// fewer moves than this would overrun its steps many times for next to nothing.
const FEWEST_MOVES: u64 = 4;

/// The most eigenvalues beyond the roots that are aimed at. More cost more than the rows they save,
/// which is later so for a template of `MANY_ROWS`.
const MOST_EXTRA_EIGENVALUES: [usize; 2] = [24, 32];
const MANY_ROWS: usize = 300;

/// How long Minkowski sums are tried where nothing else can give a start: about half a minute.
const PATIENT: Patience = Patience {
    steps: 100_000_000_000,
    excess: 30,
};

/// The same where the action-matrix method can: a few seconds.
const IMPATIENT: Patience = Patience {
    steps: 10_000_000_000,
    excess: 2,
};

/// Says whether a candidate finds the roots in floating point.
pub type Screen<'a> = &'a (dyn Fn(&Candidate) -> bool + Sync);

struct Search<'a> {
    context: &'a Context<'a>,
    works: Screen<'a>,
    families: Vec<Arc<PackedFamily>>,
    front: Front,
    /// Whether a trace was asked for, and was too long to give a template.
    is_beyond_tracing: bool,
    rng: Rng,
}

/// The smallest candidates for each size of eigenproblem. There may be none. With [`Method::Auto`]
/// it is an error if the problem is too large for the action-matrix method too.
pub fn search(context: &Context, method: Method, works: Screen) -> Result<Front, Error> {
    let rules = if method == Method::Resultant {
        Rules::Paper
    } else {
        Rules::Relaxed
    };
    let mut search = Search {
        context,
        works,
        families: Vec::new(),
        front: Front::default(),
        is_beyond_tracing: false,
        rng: Rng::with_seed(context.seed),
    };
    let Some(plain) = search.plain_family(rules)? else {
        return Ok(search.front);
    };
    let (budget, effort) = (context.affordable(STEPS), context.affordable_effort());
    match rules {
        Rules::Paper => {
            search.reduce_favourable_sets(&plain, budget, 40 * effort, PATIENT);
        }
        Rules::Relaxed => {
            let patience = if method == Method::Auto {
                IMPATIENT
            } else {
                PATIENT
            };
            let mut starts =
                search.reduce_favourable_sets(&plain, budget / 10, 1 + effort / 2, patience);
            let are_large = starts.iter().all(|start| start.size.cols > walk::LARGE);
            if method == Method::Auto && effort > 0 && are_large {
                starts.extend(search.graded_starts(2 * budget));
            }
            if method == Method::Auto && starts.is_empty() {
                starts = search.reduce_action_templates()?;
            }
            // The easiest actions may not separate the roots, and the full method tries others.
            let needs_action_method = method == Method::Auto && starts.is_empty();
            if needs_action_method {
                starts = search.action_starts();
            }
            if effort > 0 && search.can_improve() {
                starts.extend(search.flat_starts(&starts));
                search.add_reduced_families(&plain, effort.min(64))?;
                starts.extend(search.reformulate(&starts, budget / 10));
                let is_small = starts
                    .iter()
                    .any(|start| start.columns().len() <= LARGE_START);
                if method == Method::Auto && !needs_action_method && is_small {
                    starts.extend(search.action_starts());
                }
                search.walk(&starts, budget / 15 * 8, MOVES * effort as u64);
            }
        }
    }
    if effort > 0 && search.can_improve() {
        search.shed_rows();
    }
    Ok(search.front)
}

impl Search<'_> {
    /// Whether there is a template, and steps enough for a few moves from the smallest.
    fn can_improve(&self) -> bool {
        let columns = self.front.candidates().map(|each| each.columns().len());
        let steps = |columns: usize| (columns as u64).pow(3) * FEWEST_MOVES;
        columns
            .min()
            .map(steps)
            .is_some_and(|steps| steps <= self.context.affordable(STEPS))
    }

    /// Rank tests pass some templates whose action does not separate the roots. These are often the
    /// smallest, and would draw the whole search to them. So a record is run before it is believed.
    fn is_sound(&self, candidate: &Candidate, recent: &Front) -> bool {
        self.front.matches(candidate.size)
            || recent.matches(candidate.size)
            || (self.works)(candidate)
    }

    /// Enters the sound candidates in the front, and returns them.
    fn admit(&mut self, mut candidates: Vec<Candidate>) -> Vec<Candidate> {
        candidates.retain(|candidate| candidate.size.rows <= MOST_ROWS);
        candidates.sort_by_key(|candidate| (candidate.size.eigenproblem(), candidate.size.rows));
        candidates.retain(|candidate| {
            let is_untried = !self.front.matches(candidate.size);
            let is_too_late = self.front.smallest().is_some() && (self.context.stop)();
            let is_sound = !is_untried || (!is_too_late && (self.works)(candidate));
            if is_sound {
                self.front.insert(candidate);
            }
            is_sound
        });
        candidates
    }

    /// At twice the root count a basis could hold every root twice, and no eigenvector would tell
    /// them apart. Larger eigenproblems are used only where nothing smaller exists.
    fn largest_eigenproblem(&self) -> usize {
        let smallest = self.front.smallest().unwrap_or(Size { rows: 0, cols: 0 });
        let extra = MOST_EXTRA_EIGENVALUES[usize::from(smallest.rows > MANY_ROWS)];
        (2 * self.context.roots - 1)
            .min(self.context.roots + extra)
            .max(smallest.eigenproblem())
    }
}
