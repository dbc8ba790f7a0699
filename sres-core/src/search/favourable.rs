//! Reduces many favourable monomial sets, since the smallest template often comes from a larger start.

use std::collections::BTreeSet;
use std::sync::Arc;

use rayon::prelude::*;
use sres_poly::Rng;

use super::candidate::Candidate;
use super::echelon::Echelon;
use super::family::Family;
use super::partition::Partition;
use super::point::Point;
use super::removal::Removal;
use super::starts::Sums;
use super::{Rules, Search};

/// Steps after which the hunt for a first favourable set is given up: about a minute's worth.
const HOPELESS: u64 = 400_000_000_000;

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
        family: &Arc<Family>,
        budget: u64,
        enough: usize,
    ) -> Vec<Candidate> {
        let mut sums = Sums::new(family);
        let mut tried = BTreeSet::new();
        let (mut found, mut favourable, mut steps, mut steps_in_vain) = (Vec::new(), 0, 0, 0);
        let mut unsound = 0;
        while (found.is_empty() || (steps < budget && favourable < enough))
            && (!found.is_empty() || unsound < MOST_UNSOUND)
            && steps_in_vain < HOPELESS
            && !(self.context.stop)()
        {
            let Some(batch) = sums.next_batch(4) else {
                break;
            };
            let whole: Vec<&[Point]> = batch.iter().map(|sum| &sum.monomials[..]).collect();
            let mut outcomes = self.try_sets(family, &whole);
            if family.rules == Rules::Paper {
                let promising = batch
                    .iter()
                    .zip(&outcomes)
                    .filter(|(_, outcome)| outcome.has_promise);
                let mut displaced: Vec<Vec<Point>> = promising
                    .flat_map(|(sum, _)| sum.displaced(family))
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

    fn try_sets(&mut self, family: &Arc<Family>, sets: &[&[Point]]) -> Vec<Outcome> {
        let seeded: Vec<(&[Point], u64)> =
            sets.iter().map(|&set| (set, self.rng.u64(..))).collect();
        seeded
            .into_par_iter()
            .map(|(set, seed)| self.try_set(family, set, seed).unwrap_or_default())
            .collect()
    }

    /// Tests both partitions of every unknown on one elimination, and reduces those that pass.
    fn try_set(&self, family: &Arc<Family>, columns: &[Point], seed: u64) -> Option<Outcome> {
        let shifts = family.extend(columns);
        if shifts.is_empty() || !family.has_required_rows(&shifts) || columns.len() <= family.roots
        {
            return None;
        }
        let stop = self.context.stop;
        let echelon = Echelon::new(family, columns.to_vec(), shifts, stop)?;
        let actions = family.lattice.steps().into_par_iter().enumerate();
        let by_action = actions.map(|(place, action)| {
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
        family: &Arc<Family>,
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
            family,
            eigenproblem: family.roots,
            may_substitute: false,
            spared: &[],
            rng,
            stop: self.context.stop,
            steps: &mut outcome.steps,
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
