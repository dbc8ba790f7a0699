//! Measures finalists on floats: which of them work, which is best, and which backs it up.
//!
//! A rank test cannot tell whether an action separates the roots, and templates of one size differ
//! by orders of magnitude in accuracy. So nothing is listed or chosen before it has been run.

use std::cmp::Ordering;
use std::ops::Add;

use rayon::prelude::*;
use rustc_hash::FxHashSet;
use sres_search::Candidate;
use sres_solve::{Score, Scorer};
use sres_template::{Action, Context, Layout, Template, pareto_front};

use super::finalist::{Entry, Finalist};
use super::timing::fastest;
use crate::{Error, Goal, Size};

/// A template works if it solves half of this many instances on its own.
const SCREENING: usize = 6;

/// The fewest instances that the winner of a race has seen. On fewer, a template that fails one in
/// four would often pass for stable.
const FEWEST_FOR_A_VERDICT: usize = 40;

/// How many instances of one template are solved in one task.
const SHARE: usize = 8;

/// A template is stable if it leaves at most this share of instances to its fallback.
const STABLE: f64 = 0.1;

/// The predicted time of one round of a race, for each unit of effort. It binds from about 60 roots on.
const ROUND_MICROSECONDS: f64 = 5e4;

/// How many times the fewest operations are still worth measuring.
const RIVALRY: f64 = 1.6;

/// How many times the best price is still worth planning a kernel for.
const PLANNED_RIVALRY: f64 = 3.0;

/// A larger eigenproblem is most of a kernel's time, so the price is good enough to rule out more.
const LARGE_EIGENPROBLEM: usize = 45;

/// The most entries that the templates from off the front may have in all, to be laid out and raced.
const MOST_ENTRIES: usize = 3_000_000;

pub(super) struct Selector<'a> {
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

/// About how long the run-time solver takes: a fixed part, a dense solve and a dense eigenproblem.
pub(super) fn microseconds(size: Size) -> f64 {
    30.0 + (size.rows as f64).powi(2) * size.cols as f64 / 1e4
        + (size.eigenproblem() as f64).powi(3) / 60.0
}

/// How many instances to spend on one measurement of a template of this size.
pub(super) fn instances(context: &Context, size: Size) -> usize {
    let affordable = (10e3 * f64::from(context.effort) / microseconds(size)) as usize;
    let fewest = if context.effort == 0 {
        2 * SCREENING
    } else {
        FEWEST_FOR_A_VERDICT
    };
    affordable
        .min(50 * context.effort as usize)
        .clamp(fewest, 2000)
}

/// Up to how many columns these finalists can all be laid out.
fn most_affordable_cols<'f>(finalists: impl Iterator<Item = &'f Finalist>) -> usize {
    let mut sizes = Vec::from_iter(finalists.map(|each| each.size));
    sizes.sort_by_key(|size| size.cols);
    let mut entries = 0;
    let last = sizes.iter().find(|size| {
        entries += size.rows * size.cols;
        entries > MOST_ENTRIES
    });
    last.map_or(usize::MAX, |size| size.cols)
}

impl<'a> Selector<'a> {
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
            .step_by(SHARE)
            .filter(|&first| first == 0 || !(self.context.stop)());
        let score = |first: usize| {
            let count = if (self.context.stop)() { 1 } else { SHARE };
            let share = first..instances.min(first + count);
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

    /// Whether a candidate's first template solves one of a few instances. One that is too large to lay
    /// out passes, since the search may still shrink it.
    pub(super) fn ever_succeeds(&self, candidate: &Candidate) -> bool {
        let layout =
            |template: Template| Layout::if_affordable(self.context.system, &template).ok();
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
                .any(|layout| layout.is_none_or(succeeds))
    }

    fn works(&self, finalist: &Finalist) -> bool {
        let works = |entry: &Entry| {
            let first = self.scorer.score(&entry.layout, 0..2);
            first.failures() == 0
                || (first + self.scorer.score(&entry.layout, 2..SCREENING)).works()
        };
        *(finalist.works).get_or_init(|| finalist.entries(self.context.system).iter().any(works))
    }

    /// The sizes of working finalists that no other beats, by rising eigenproblem. When time is up,
    /// one is enough.
    pub(super) fn front(&self, finalists: &[Finalist]) -> Vec<Size> {
        let works = |finalist: &&Finalist| finalist.works.get() == Some(&true);
        let is_enough = || (self.context.stop)() && finalists.iter().any(|each| works(&each));
        loop {
            let open = finalists
                .iter()
                .filter(|each| each.works.get() != Some(&false));
            let mut unbeaten = pareto_front(open, |finalist| finalist.size);
            if unbeaten.iter().all(works) || is_enough() {
                let working = finalists.iter().filter(works);
                return pareto_front(working.map(|finalist| finalist.size), |&size| size);
            }
            unbeaten.sort_by_key(|finalist| finalist.size.cols);
            unbeaten
                .into_par_iter()
                .filter(|_| !is_enough())
                .for_each(|each| _ = self.works(each));
        }
    }

    /// The best template of one size, stable or not.
    pub(super) fn best_of_size<'f>(
        &self,
        finalists: &'f [Finalist],
        size: Size,
    ) -> Option<Verdict<'f>> {
        let verdicts = self.race(self.entries(finalists, |other| other.size == size));
        self.fastest(verdicts)
    }

    /// The first verdict, or a stable one whose kernel is faster. Each size and action has one turn
    /// before any has a second.
    fn fastest<'f>(&self, mut verdicts: Vec<Verdict<'f>>) -> Option<Verdict<'f>> {
        let first = *verdicts.first()?;
        if !first.is_stable() {
            return Some(first);
        }
        let rivalry = match first.entry.template.basis.len() > LARGE_EIGENPROBLEM {
            true => RIVALRY,
            false => PLANNED_RIVALRY,
        };
        verdicts.retain(|each| each.is_stable() && each.price <= rivalry * first.price);
        let turn = |place: usize| {
            let own = &verdicts[place].entry.template;
            let earlier = verdicts[..place].iter().map(|each| &each.entry.template);
            let rivals = earlier.filter(|other| other.size() == own.size());
            rivals
                .map(|other| 1 + usize::from(other.action == own.action))
                .sum::<usize>()
        };
        let mut places: Vec<usize> = (0..verdicts.len()).collect();
        places.sort_by_cached_key(|&place| turn(place));
        let rivals: Vec<&Entry> = places.iter().map(|&place| verdicts[place].entry).collect();
        // A rival that left the race early has been seen on few instances.
        let winner = verdicts[places[fastest(self.context, &rivals)]];
        let winner = self.judge(
            winner.entry,
            winner.score,
            first.score.instances.max(winner.score.instances),
        );
        Some(if winner.is_stable() { winner } else { first })
    }

    /// The stable member of the front that suits the goal. Failing that, any stable finalist, and
    /// failing that the least unstable. None has one of the `excluded` actions.
    pub(super) fn choose<'f>(
        &self,
        finalists: &'f [Finalist],
        front: &[Size],
        goal: Goal,
        excluded: &[&Action],
    ) -> Option<Verdict<'f>> {
        let (mut best, mut others): (Option<Verdict>, _) = (None, Vec::new());
        for on_front in [true, false] {
            let is_open = |each: &Finalist| {
                front.contains(&each.size) == on_front && !excluded.contains(&&each.action())
            };
            let most_cols = match on_front {
                true => usize::MAX,
                false => most_affordable_cols(finalists.iter().filter(|each| is_open(each))),
            };
            let mut waiting = self.entries(finalists, |each| {
                is_open(each) && each.size.cols <= most_cols
            });
            if goal == Goal::Small {
                waiting.sort_by_key(|entry| (entry.template.basis.len(), entry.layout.rows.len()));
            }
            for _ in 0..3 {
                let Some(&first) = waiting.first() else { break };
                let is_final = |best: Verdict| {
                    let is_unbeatable =
                        goal == Goal::Small || best.price <= RIVALRY * first.operations();
                    (best.is_stable() && is_unbeatable)
                        || (best.score.works() && (self.context.stop)())
                };
                if best.is_some_and(is_final) {
                    break;
                }
                let rivals = waiting.partition_point(|entry| match goal {
                    Goal::Small => entry.template.size() == first.template.size(),
                    Goal::Fast => entry.operations() <= RIVALRY * first.operations(),
                });
                let verdicts = self.race(waiting.drain(..rivals.max(1)).collect());
                best = best
                    .into_iter()
                    .chain(verdicts.first().copied())
                    .min_by(Verdict::compare);
                others.extend(verdicts);
            }
            if best.is_some_and(|best| best.is_stable() || (self.context.stop)()) {
                break;
            }
        }
        let best = best?;
        if goal == Goal::Small || self.context.effort < 2 || (self.context.stop)() {
            return Some(best);
        }
        // The count of operations is too rough to rule out a member of the front that is near.
        let is_unseen = |size: &Size| {
            others
                .iter()
                .all(|each: &Verdict| each.entry.template.size() != *size)
        };
        let mut unseen = self.entries(finalists, |each| {
            front.contains(&each.size)
                && is_unseen(&each.size)
                && !excluded.contains(&&each.action())
        });
        unseen.retain(|entry| entry.operations() <= PLANNED_RIVALRY / RIVALRY * best.price);
        others.extend(self.race(unseen));
        others.retain(|each| !std::ptr::eq(each.entry, best.entry));
        others.sort_by(Verdict::compare);
        self.fastest([vec![best], others].concat())
    }

    /// Stable templates that may make a better kernel than `chosen`, the likeliest first. Size does not
    /// count a Gauss-Jordan step, nor that `keep` may halve the eigenvalues, so they need not be on the front.
    pub(super) fn kernel_rivals<'f>(
        &self,
        finalists: &'f [Finalist],
        chosen: &Entry,
    ) -> Vec<&'f Entry> {
        let (system, own) = (self.context.system, &chosen.template);
        let is_one_sided = |action: &Action| action.kept_sign(system).is_some();
        let step = own.formulation.reduced_first();
        let most_rows = (RIVALRY * (own.size().rows + step) as f64) as usize;
        let mut entries = self.entries(finalists, |each| {
            (each.size.eigenproblem() <= own.basis.len() && each.size.rows <= most_rows)
                && (step > 0 || is_one_sided(&each.action()))
        });
        let kind = |template: &Template| {
            (
                template.action.clone(),
                template.formulation.reduction.is_none(),
            )
        };
        entries.retain(|entry| {
            let (action, is_plain) = kind(&entry.template);
            (is_one_sided(&action) || (is_plain && !is_one_sided(&own.action)))
                && (action, is_plain) != kind(own)
                && entry.operations() <= RIVALRY * chosen.operations()
        });
        let (mut verdicts, mut kinds) = (self.race(entries), FxHashSet::default());
        verdicts.retain(|each| each.is_stable() && kinds.insert(kind(&each.entry.template)));
        verdicts.iter().map(|each| each.entry).collect()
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
            .filter(|_| !(self.context.stop)())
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

    /// The templates of the wanted finalists, cheapest first. When time is up, it lays out no more.
    fn entries<'f>(
        &self,
        finalists: &'f [Finalist],
        is_wanted: impl Fn(&Finalist) -> bool + Sync,
    ) -> Vec<&'f Entry> {
        let wanted = finalists
            .par_iter()
            .filter(|finalist| is_wanted(finalist))
            .filter(|finalist| !(self.context.stop)() || finalist.works.get() == Some(&true));
        let entries = wanted.flat_map_iter(|finalist| finalist.entries(self.context.system));
        let mut priced: Vec<(f64, &Entry)> =
            entries.map(|entry| (entry.operations(), entry)).collect();
        priced.sort_by(|a, b| a.0.total_cmp(&b.0));
        priced.into_iter().map(|(_, entry)| entry).collect()
    }

    /// Measures all rivals briefly, and ever fewer of them at ever greater length. The winner comes
    /// first, and those that left early last.
    fn race<'f>(&self, rivals: Vec<&'f Entry>) -> Vec<Verdict<'f>> {
        let Some(size) = rivals.first().map(|first| first.template.size()) else {
            return Vec::new();
        };
        let effort = self.context.effort.min(50) as usize;
        let most = instances(self.context, size);
        let unseen = |entry| (entry, Score::default());
        let mut rivals: Vec<(&Entry, Score)> = rivals.into_iter().map(unseen).collect();
        let mut standings: Vec<Verdict> = Vec::new();
        for (entrants, instances) in [
            (4 + 4 * effort, most / 20),
            (1 + effort, most / 5),
            (1 + effort / 5, most),
        ] {
            let instances = instances.max(3);
            let each = instances as f64 * microseconds(size);
            let affordable = (ROUND_MICROSECONDS * effort.max(10) as f64 / each) as usize;
            let entrants = entrants.min(affordable.max(2));
            rivals.truncate(if (self.context.stop)() { 2 } else { entrants });
            let mut verdicts: Vec<Verdict> = rivals
                .par_iter()
                .enumerate()
                .filter(|&(place, _)| place == 0 || !(self.context.stop)())
                .map(|(_, &(entry, earlier))| self.judge(entry, earlier, instances))
                .collect();
            verdicts.sort_by(Verdict::compare);
            rivals = verdicts
                .iter()
                .map(|verdict| (verdict.entry, verdict.score))
                .collect();
            standings.splice(..standings.len().min(verdicts.len()), verdicts);
            if (self.context.stop)() && standings[0].score.works() {
                break;
            }
        }
        standings
    }
}
