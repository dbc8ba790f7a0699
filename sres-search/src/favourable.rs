//! Reduces many favourable monomial sets, since the smallest template often comes from a larger start.

use std::collections::BTreeSet;
use std::sync::Arc;

use rayon::prelude::*;
use sres_classical::{first_action_templates, traced_rows};
use sres_poly::Rng;
use sres_template::limits::no_template;
use sres_template::{Error, Reciprocal};

use super::Search;
use super::candidate::Candidate;
use super::echelon::Echelon;
use super::family::{PackedFamily, Rules};
use super::partition::Partition;
use super::point::Point;
use super::removal::Removal;
use super::starts::{MAX_COLUMNS, displaced, minkowski_sums, standardised};

/// How long a first favourable set is looked for.
#[derive(Clone, Copy)]
pub(super) struct Patience {
    /// The steps after which it is given up.
    pub(super) steps: u64,
    /// The same for a set's monomials, as a multiple of the rows that a trace shows to be enough.
    pub(super) excess: usize,
}

/// Steps in vain after which a trace is asked how large a set need be. Most searches never ask.
const STEPS_BEFORE_TRACING: u64 = 20_000_000;

/// What a step of `sres_polytope` costs in steps of the search.
const POLYTOPE_STEP: u64 = 3;

/// A longer trace says that the problem is probably too large. Only a small sum can then help.
const MOST_TRACED_ROWS: usize = 30_000;
const ROWS_WITHOUT_A_TRACE: usize = 600;

/// A trace's rows count as at least this many, since a tiny one says little of the sums.
const FEWEST_TRACED_ROWS: usize = 40;

/// To reduce a start of more columns takes seconds, so fewer of them are tried.
pub(super) const LARGE_START: usize = 700;

/// After this many favourable sets and no sound template, no unknown is likely to separate the roots.
const MOST_UNSOUND: usize = 4;

/// How many more descents one partition gets at most, to eigenproblems of evenly spaced sizes.
const MORE_DESCENTS: usize = 6;

/// The steps after which a partition gets no more descents, for each unit of effort.
const DESCENT_STEPS: u64 = 3_000_000;

/// What became of one monomial set.
#[derive(Default)]
struct Outcome {
    /// Whether some action passed the relaxed test. If none did, none will on a subset.
    has_promise: bool,
    candidates: Vec<Candidate>,
    steps: u64,
}

impl Search<'_> {
    /// Reduces the favourable sets of a family, smallest first, until `budget` steps have passed
    /// since the first and `enough` sets have been reduced.
    pub(super) fn reduce_favourable_sets(
        &mut self,
        family: &Arc<PackedFamily>,
        budget: u64,
        enough: usize,
        patience: Patience,
    ) -> Vec<Candidate> {
        let mut sums = minkowski_sums(family, MAX_COLUMNS);
        let (mut given, mut tried) = (BTreeSet::new(), BTreeSet::new());
        let (mut found, mut favourable, mut steps, mut steps_in_vain) = (Vec::new(), 0, 0, 0);
        let (mut unsound, mut most_in_vain, mut has_traced) = (0, patience.steps, false);
        while (found.is_empty() || (steps < budget && favourable < enough))
            && (!found.is_empty() || unsound < MOST_UNSOUND)
            && (!found.is_empty() || steps_in_vain < most_in_vain)
            && !(self.context.stop)()
        {
            if found.is_empty() && !has_traced && steps_in_vain > STEPS_BEFORE_TRACING {
                has_traced = true;
                let rows = self
                    .traced_rows(family)
                    .filter(|&rows| rows <= MOST_TRACED_ROWS);
                self.is_beyond_tracing = rows.is_none();
                let rows = rows.unwrap_or(ROWS_WITHOUT_A_TRACE);
                let columns = (patience.excess * rows.max(FEWEST_TRACED_ROWS)) as u64;
                most_in_vain = most_in_vain.min(columns.pow(3));
            }
            let before = sums.steps();
            let Some(batch) = sums.next_batch(4, self.context.stop) else {
                break;
            };
            let hull_steps = POLYTOPE_STEP * (sums.steps() - before);
            *(if found.is_empty() {
                &mut steps_in_vain
            } else {
                &mut steps
            }) += hull_steps;
            let mut batch: Vec<_> = batch
                .into_iter()
                .map(|sum| (standardised(family, &sum.points), sum))
                .collect();
            batch.retain(|(set, _)| given.insert(set.clone()));
            let whole: Vec<&[Point]> = batch.iter().map(|(set, _)| &set[..]).collect();
            let mut outcomes = self.try_sets(family, &whole);
            if family.rules == Rules::Paper {
                let promising = batch
                    .iter()
                    .zip(&outcomes)
                    .filter(|(_, outcome)| outcome.has_promise);
                let mut displaced: Vec<Vec<Point>> = promising
                    .flat_map(|((_, sum), _)| displaced(family, sum))
                    .collect();
                tried.extend(whole.iter().map(|set| set.to_vec()));
                displaced.retain(|set| tried.insert(set.clone()));
                displaced.sort_by_key(Vec::len);
                for sets in displaced.chunks(16) {
                    let spent: u64 = outcomes.iter().map(|outcome| outcome.steps).sum();
                    if steps + spent > budget
                        && outcomes
                            .iter()
                            .any(|outcome| !outcome.candidates.is_empty())
                    {
                        break;
                    }
                    outcomes.extend(
                        self.try_sets(family, &sets.iter().map(Vec::as_slice).collect::<Vec<_>>()),
                    );
                }
            }
            for outcome in outcomes {
                let was_favourable = !outcome.candidates.is_empty();
                let sound = self.admit(outcome.candidates);
                favourable += usize::from(!sound.is_empty());
                unsound += usize::from(was_favourable && sound.is_empty());
                found.extend(sound);
                *(if found.is_empty() {
                    &mut steps_in_vain
                } else {
                    &mut steps
                }) += outcome.steps;
            }
        }
        found
    }

    fn traced_rows(&self, family: &PackedFamily) -> Option<usize> {
        let (all, reciprocals) = (
            &self.context.ideal.nonzero,
            &family.shared.formulation.reciprocals,
        );
        let is_excluded = |&place: &usize| {
            all[place].terms().len() == 1 || reciprocals.contains(&Reciprocal::Nonzero(place))
        };
        let nonzero: Vec<usize> = (0..all.len()).filter(is_excluded).collect();
        traced_rows(self.context, &family.shared, &nonzero)
    }

    /// Starts from the monomials of unpruned action templates, for when no Minkowski sum gives one.
    pub(super) fn reduce_action_templates(&mut self) -> Result<Vec<Candidate>, Error> {
        if self.is_beyond_tracing {
            return Err(no_template());
        }
        let templates = first_action_templates(self.context)?;
        let mut found = Vec::new();
        for (tried, template) in templates.iter().enumerate() {
            let Some(start) = self.adopt(template) else {
                continue;
            };
            let (family, columns) = (&start.family, start.columns());
            let (is_small, actions) = (start.size.cols <= LARGE_START, [start.action]);
            let seed = self.rng.u64(..);
            let reduced = self
                .try_set(family, &columns, &actions, seed)
                .unwrap_or_default();
            found.extend(self.admit([reduced.candidates, vec![start]].concat()));
            let effort = self.context.affordable_effort();
            let is_enough = tried >= if is_small { effort } else { effort / 4 };
            if (is_enough && !found.is_empty()) || (self.context.stop)() {
                break;
            }
        }
        Ok(found)
    }

    fn try_sets(&mut self, family: &Arc<PackedFamily>, sets: &[&[Point]]) -> Vec<Outcome> {
        let seeded: Vec<(&[Point], u64)> =
            sets.iter().map(|&set| (set, self.rng.u64(..))).collect();
        seeded
            .into_par_iter()
            .map(|(set, seed)| {
                self.try_set(family, set, &family.lattice.steps(), seed)
                    .unwrap_or_default()
            })
            .collect()
    }

    /// Tests the partition of each action on one elimination, and reduces those that pass.
    fn try_set(
        &self,
        family: &Arc<PackedFamily>,
        columns: &[Point],
        actions: &[Point],
        seed: u64,
    ) -> Option<Outcome> {
        let shifts = family.extend(columns);
        if shifts.is_empty() || !family.has_required_rows(&shifts) || columns.len() <= family.roots
        {
            return None;
        }
        let stop = self.context.stop;
        let echelon = Echelon::new(family, columns.to_vec(), shifts, stop)?;
        let actions = actions.par_iter().copied().enumerate();
        let by_action = actions.filter(|_| !stop()).map(|(place, action)| {
            let rng = &mut Rng::with_seed(seed.wrapping_add(place as u64));
            self.try_action(family, &echelon, action, rng)
        });
        let mut total = Outcome {
            steps: echelon.steps,
            ..Outcome::default()
        };
        for outcome in by_action.collect::<Vec<_>>() {
            total.has_promise |= outcome.has_promise;
            total.steps += outcome.steps;
            total.candidates.extend(outcome.candidates);
        }
        Some(total)
    }

    /// Reduces one partition to the smallest eigenproblem. Past the paper, it is also reduced to
    /// larger ones, since the action that is best there may be a poor one at the root count.
    fn try_action(
        &self,
        family: &Arc<PackedFamily>,
        echelon: &Echelon,
        action: Point,
        rng: &mut Rng,
    ) -> Outcome {
        let partition = || {
            Partition::new(echelon, action, None).filter(|partition| partition.substituted() == 0)
        };
        let mut outcome = Outcome {
            steps: 4 * echelon.frame.steps(),
            ..Outcome::default()
        };
        let Some(first) = partition() else {
            outcome.has_promise = family.rules == Rules::Paper
                && Partition::under(Rules::Relaxed, echelon, action, None).is_some();
            return outcome;
        };
        outcome.has_promise = true;
        let mut removal = Removal {
            may_substitute: false,
            ..Removal::of_start(family, rng, self.context.stop, &mut outcome.steps)
        };
        outcome.candidates.extend(removal.run(first));
        let more = match family.rules {
            Rules::Paper => 0,
            Rules::Relaxed => self.context.affordable_effort().min(MORE_DESCENTS),
        };
        let largest = self.largest_eigenproblem();
        for descent in 0..more {
            if *removal.steps > self.context.affordable(DESCENT_STEPS) || (self.context.stop)() {
                break;
            }
            removal.eigenproblem = largest - (largest - family.roots) * descent / more;
            removal.may_substitute = descent % 2 == 1;
            outcome
                .candidates
                .extend(partition().and_then(|partition| removal.run(partition)));
        }
        outcome
    }
}
