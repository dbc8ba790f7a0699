//! Measures finalists on floats: which of them work, which is best, and which backs it up.
//!
//! A rank test cannot tell whether an action separates the roots, and templates of one size differ
//! by orders of magnitude in accuracy. So nothing is listed or chosen before it has been run.

use std::cmp::Ordering;
use std::ops::Add;

use rayon::prelude::*;

use super::Context;
use super::finalist::{Entry, Finalist};
use crate::search::Candidate;
use crate::stability::{Score, Scorer};
use crate::template::{Action, Layout, Template};
use crate::{Error, Goal, Size};

/// A template works if it solves half of this many instances on its own.
const SCREENING: usize = 6;

/// How many instances of one template are solved in one task.
const SHARE: usize = 8;

/// A template is stable if it leaves at most this share of instances to its fallback.
const STABLE: f64 = 0.1;

/// How many times the cheapest predicted time is still worth measuring.
const RIVALRY: f64 = 1.6;

pub(super) struct Jury<'a> {
    context: &'a Context<'a>,
    scorer: Scorer<'a>,
}

/// A template and how it did.
#[derive(Clone, Copy)]
pub(super) struct Verdict<'a> {
    pub(super) entry: &'a Entry,
    pub(super) score: Score,
    price: f64,
}

impl Verdict<'_> {
    /// The better one comes first.
    fn compare(&self, other: &Self) -> Ordering {
        other
            .is_stable()
            .cmp(&self.is_stable())
            .then(self.price.total_cmp(&other.price))
    }

    pub(super) fn is_stable(&self) -> bool {
        self.score.failures() as f64 <= STABLE * self.score.instances as f64
    }
}

/// How many instances to spend on one measurement of a template of this size.
pub(super) fn instances(context: &Context, size: Size) -> usize {
    if (context.stop)() {
        return SCREENING;
    }
    let microseconds = 30.0
        + (size.rows as f64).powi(2) * size.cols as f64 / 5e3
        + (size.eigenproblem() as f64).powi(3) / 60.0;
    let affordable = (10e3 * f64::from(context.effort) / microseconds) as usize;
    affordable
        .min(50 * context.effort as usize)
        .clamp(2 * SCREENING, 2000)
}

impl<'a> Jury<'a> {
    pub(super) fn new(context: &'a Context<'a>) -> Result<Self, Error> {
        let smallest = Size {
            rows: 0,
            cols: context.roots,
        };
        let scorer = Scorer::new(
            context.system,
            context.roots,
            instances(context, smallest),
            context.seed,
        )?;
        Ok(Self { context, scorer })
    }

    /// Measures an entry on its first `instances` instances, of which `earlier` has seen some.
    fn judge<'e>(&self, entry: &'e Entry, earlier: Score, instances: usize) -> Verdict<'e> {
        let shares = (earlier.instances..instances)
            .into_par_iter()
            .step_by(SHARE);
        let score = |first: usize| {
            let share = first..instances.min(first + SHARE);
            self.scorer.score(&entry.layout, share)
        };
        // Added in order, so that the rounding does not depend on the threads.
        let scores: Vec<Score> = shares.map(score).collect();
        let score = scores.into_iter().fold(earlier, Add::add);
        Verdict {
            entry,
            score,
            price: entry.price(&score, self.context.roots),
        }
    }

    /// Whether a candidate's first template solves one of a few instances.
    pub(super) fn ever_succeeds(&self, candidate: &Candidate) -> bool {
        let layout = |template: Template| Layout::new(self.context.system, &template).ok();
        let succeeds = |layout: Layout| {
            let first = self.scorer.score(&layout, 0..1);
            let has_success = |score: Score| score.failures() < score.instances;
            has_success(first) || has_success(first + self.scorer.score(&layout, 1..3))
        };
        // One fixed system may have multiple roots, which only the whole solver recognises.
        self.context.system.input_count() == 0
            || candidate
                .templates(1)
                .into_iter()
                .filter_map(layout)
                .any(succeeds)
    }

    fn works(&self, finalist: &Finalist) -> bool {
        let entries = finalist.entries(self.context.system);
        entries.iter().any(|entry| {
            let first = self.scorer.score(&entry.layout, 0..2);
            first.failures() == 0
                || (first + self.scorer.score(&entry.layout, 2..SCREENING)).works()
        })
    }

    /// The sizes of working finalists that no other beats, by rising eigenproblem.
    pub(super) fn front(&self, finalists: &[Finalist]) -> Vec<Size> {
        let mut open: Vec<&Finalist> = finalists.iter().collect();
        open.sort_by_key(|finalist| (finalist.size.eigenproblem(), finalist.size.rows));
        let mut front: Vec<Size> = Vec::new();
        while !open.is_empty() {
            let mut fewest = usize::MAX;
            let is_unbeaten = |finalist: &mut &Finalist| {
                let before = fewest;
                fewest = fewest.min(finalist.size.rows);
                fewest < before
            };
            let unbeaten: Vec<&Finalist> = open.extract_if(.., is_unbeaten).collect();
            front.par_extend(
                unbeaten
                    .into_par_iter()
                    .filter(|finalist| self.works(finalist))
                    .map(|finalist| finalist.size),
            );
            open.retain(|finalist| !front.iter().any(|size| size.matches(finalist.size)));
        }
        front.sort_by_key(|size| size.eigenproblem());
        front
    }

    /// The best template of one size, stable or not.
    pub(super) fn best_of_size<'f>(
        &self,
        finalists: &'f [Finalist],
        size: Size,
    ) -> Option<Verdict<'f>> {
        self.race(self.entries(finalists, |other| other == size))
    }

    /// The stable member of the front that suits the goal. Failing that, any stable finalist, and
    /// failing that the least unstable.
    pub(super) fn choose<'f>(
        &self,
        finalists: &'f [Finalist],
        front: &[Size],
        goal: Goal,
    ) -> Option<Verdict<'f>> {
        let mut best: Option<Verdict> = None;
        for on_front in [true, false] {
            let mut waiting = self.entries(finalists, |size| front.contains(&size) == on_front);
            if goal == Goal::Small {
                waiting.sort_by_key(|entry| (entry.template.basis.len(), entry.layout.rows.len()));
            }
            for _ in 0..3 {
                let Some(&first) = waiting.first() else { break };
                let is_final = |best: Verdict| {
                    let is_unbeatable =
                        goal == Goal::Small || best.price <= RIVALRY * first.nanoseconds();
                    (best.is_stable() && is_unbeatable)
                        || (best.score.works() && (self.context.stop)())
                };
                if best.is_some_and(is_final) {
                    break;
                }
                let rivals = waiting.partition_point(|entry| match goal {
                    Goal::Small => entry.template.size() == first.template.size(),
                    Goal::Fast => entry.nanoseconds() <= RIVALRY * first.nanoseconds(),
                });
                let winner = self.race(waiting.drain(..rivals.max(1)).collect());
                best = best.into_iter().chain(winner).min_by(Verdict::compare);
            }
            if best.is_some_and(|best| best.is_stable()) {
                break;
            }
        }
        best
    }

    /// A template that is likely to succeed where `first` fails, because its action is another.
    pub(super) fn fallback<'f>(
        &self,
        finalists: &'f [Finalist],
        first: &Entry,
    ) -> Option<&'f Entry> {
        let action = &first.template.action;
        let is_related = |other: Action| matches!((action, other), (Action::Unknown(a) | Action::Inverse(a), Action::Unknown(b) | Action::Inverse(b)) if *a == b);
        let bulk = |size: Size| size.rows + 4 * size.eigenproblem();
        let mut others: Vec<&Finalist> = finalists
            .iter()
            .filter(|other| {
                other.action() != *action && bulk(other.size) <= 3 * bulk(first.template.size())
            })
            .collect();
        others.sort_by_key(|other| {
            (
                is_related(other.action()),
                matches!(other.action(), Action::Inverse(_)),
                bulk(other.size),
            )
        });
        others.truncate(1 + self.context.effort.min(10) as usize / 3);
        let entries = others
            .into_par_iter()
            .flat_map_iter(|other| other.entries(self.context.system).iter().take(2));
        let verdicts: Vec<Verdict> = entries
            .map(|entry| self.judge(entry, Score::default(), SCREENING))
            .filter(|verdict| verdict.score.works())
            .collect();
        let flaws = |verdict: &Verdict| {
            verdict.score.unpolished_mean() + verdict.score.failures() as f64
                - 2.0 * f64::from(verdict.entry.is_affine())
        };
        verdicts
            .iter()
            .min_by(|a, b| flaws(a).total_cmp(&flaws(b)))
            .map(|verdict| verdict.entry)
    }

    /// The templates whose size is wanted, cheapest first.
    fn entries<'f>(
        &self,
        finalists: &'f [Finalist],
        is_wanted: impl Fn(Size) -> bool + Sync,
    ) -> Vec<&'f Entry> {
        let wanted = finalists
            .par_iter()
            .filter(|finalist| is_wanted(finalist.size));
        let entries = wanted.flat_map_iter(|finalist| finalist.entries(self.context.system));
        let mut priced: Vec<(f64, &Entry)> =
            entries.map(|entry| (entry.nanoseconds(), entry)).collect();
        priced.sort_by(|a, b| a.0.total_cmp(&b.0));
        priced.into_iter().map(|(_, entry)| entry).collect()
    }

    /// Measures all rivals briefly, and ever fewer of them at ever greater length.
    fn race<'f>(&self, rivals: Vec<&'f Entry>) -> Option<Verdict<'f>> {
        let effort = self.context.effort.min(50) as usize;
        let most = instances(self.context, rivals.first()?.template.size());
        let unseen = |entry| (entry, Score::default());
        let mut rivals: Vec<(&Entry, Score)> = rivals.into_iter().map(unseen).collect();
        let mut winner = None;
        for (entrants, instances) in [
            (4 + 4 * effort, most / 20),
            (1 + effort, most / 5),
            (1 + effort / 5, most),
        ] {
            rivals.truncate(entrants);
            let mut verdicts: Vec<Verdict> = rivals
                .par_iter()
                .map(|&(entry, earlier)| self.judge(entry, earlier, instances.max(3)))
                .collect();
            verdicts.sort_by(Verdict::compare);
            rivals = verdicts
                .iter()
                .map(|verdict| (verdict.entry, verdict.score))
                .collect();
            winner = verdicts.first().copied();
            if (self.context.stop)() && winner.is_some_and(|winner| winner.score.works()) {
                break;
            }
        }
        winner
    }
}
