//! The search for small templates: Section 3 of the paper, and what goes past it.
//!
//! Work is counted in steps, and every task gets its own seed before it starts. So the result
//! depends on the seed and the effort, and on neither the threads nor the machine.

mod bits;
mod candidate;
mod echelon;
mod family;
mod favourable;
mod formulations;
mod front;
mod moves;
mod partition;
mod point;
mod removal;
mod starts;
mod walk;

use std::sync::Arc;

use sres_poly::Rng;

use crate::generate::Context;
use crate::{Error, Method};
use family::Family;

pub(crate) use candidate::Candidate;
pub(crate) use front::Front;

/// Steps for each unit of effort. A step is one multiplication in the rank field, or as much time.
const STEPS: u64 = 1_400_000_000;

/// Moves of the local search for each unit of effort. Small problems run out of these first.
const MOVES: u64 = 133;

/// Which templates count as valid.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Rules {
    /// The paper's: A₁₂ has full column rank, and every equation has a row.
    Paper,
    /// Excess columns may be dependent, equations may be combined or left out, and rows with
    /// constant coefficients are free.
    Relaxed,
}

/// Says whether a candidate finds the roots in floating point.
pub(crate) type Trial<'a> = &'a (dyn Fn(&Candidate) -> bool + Sync);

struct Search<'a> {
    context: &'a Context<'a>,
    works: Trial<'a>,
    families: Vec<Arc<Family>>,
    front: Front,
    rng: Rng,
}

/// The smallest candidates for each size of eigenproblem. There may be none.
pub(crate) fn search(context: &Context, method: Method, works: Trial) -> Result<Front, Error> {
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
        rng: Rng::with_seed(context.seed),
    };
    let Some(plain) = search.plain_family(rules)? else {
        return Ok(search.front);
    };
    let (budget, effort) = (context.affordable(STEPS), context.affordable_effort());
    match rules {
        Rules::Paper => {
            search.reduce_favourable_sets(&plain, budget, 40 * effort);
        }
        Rules::Relaxed => {
            let mut starts = search.reduce_favourable_sets(&plain, budget / 10, 1 + effort / 2);
            let was_barren = starts.is_empty();
            if method == Method::Auto && was_barren {
                starts = search.action_starts();
            }
            if !starts.is_empty() && effort > 0 {
                search.add_reduced_families(&plain, effort.min(64))?;
                starts.extend(search.reformulate(&starts, budget / 10));
                if method == Method::Auto && !was_barren {
                    starts.extend(search.action_starts());
                }
                search.walk(&starts, budget / 15 * 8, MOVES * effort as u64);
            }
        }
    }
    if effort > 0 {
        search.shed_rows();
    }
    Ok(search.front)
}

impl Search<'_> {
    /// Rank tests pass some templates whose action does not separate the roots. These are often the
    /// smallest, and would draw the whole search to them. So a record is run before it is believed.
    fn is_sound(&self, candidate: &Candidate, recent: &Front) -> bool {
        self.front.matches(candidate.size)
            || recent.matches(candidate.size)
            || (self.works)(candidate)
    }

    /// Enters the sound candidates in the front, and returns them.
    fn admit(&mut self, mut candidates: Vec<Candidate>) -> Vec<Candidate> {
        candidates.sort_by_key(|candidate| (candidate.size.eigenproblem(), candidate.size.rows));
        candidates.retain(|candidate| {
            let is_sound = self.front.matches(candidate.size) || (self.works)(candidate);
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
        let smallest = self.front.smallest().map_or(0, |size| size.eigenproblem());
        (2 * self.context.roots - 1)
            .min(self.context.roots + 24)
            .max(smallest)
    }
}
