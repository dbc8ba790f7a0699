//! The last word among stable templates: the time of each one's kernel, counted on its plan.

use rayon::prelude::*;
use sres_kernel::{Cost, Plan, Subject, plan};
use sres_template::{Context, Size};

use super::finalist::Entry;

/// The nanoseconds of kernel time that each unit of effort spends on one rival's instances.
const BUDGET: f64 = 6e4;
/// Extra eigenvalues send more instances to the safe path, which is too rare for some hundred instances
/// to show in full. A kernel of more nanoseconds is run too seldom to show it at all.
const SELDOM_RUN: f64 = 1e5;
/// Rivals are timed so many at a time, each against the best before them. No thread count changes that.
const AT_ONCE: usize = 2;
/// Templates of one size differ threefold in how often they leave the fast path. If that makes the best
/// one's mean this many times its median, twice as many are tried.
const DOUBTFUL: f64 = 1.15;
/// A kernel of fewer nanoseconds is planned and run in about half a second.
const QUICK_TO_TIME: f64 = 1e4;
/// How many templates off the front are timed for a kernel.
const KERNEL_RIVALS: usize = 4;

/// About what a large template's kernel takes: a sparse elimination, and a dense eigenproblem. The
/// factors fit the catalogue's largest within a factor of two.
pub(crate) fn predicted_nanoseconds(size: Size) -> f64 {
    (size.rows.pow(2) * size.cols) as f64 / 30.0 + size.eigenproblem().pow(3) as f64 / 2.0
}

/// A larger template takes seconds and up to gigabytes to plan, and its few calls would tell less than
/// its size and its accuracy do.
pub(crate) fn is_worth_planning(size: Size) -> bool {
    predicted_nanoseconds(size) <= SELDOM_RUN
}

/// A rival's place, its kernel's cost, and that with the surcharges for what the cost cannot show.
struct Timed {
    place: usize,
    cost: Cost,
    price: f64,
}

impl Timed {
    /// Whether its doubts cost so much that another template is likely to be faster, and is quick to time.
    fn is_doubtful(&self) -> bool {
        self.cost.mean > DOUBTFUL * self.cost.median && self.cost.median < QUICK_TO_TIME
    }
}

/// The place of the fastest rival. They come with the likeliest first, which is the answer where
/// there is nothing to choose or no time to.
pub(super) fn fastest(context: &Context, rivals: &[&Entry]) -> usize {
    let is_large = |entry: &Entry| !is_worth_planning(entry.template.size());
    if rivals.len() < 2 || context.system.input_count() == 0 || is_large(rivals[0]) {
        return 0;
    }
    let usual = 1 + context.effort.min(30) as usize / 2;
    let mut best: Option<Timed> = None;
    for first in (0..rivals.len().min(2 * usual)).step_by(AT_ONCE) {
        let is_settled = best
            .as_ref()
            .is_none_or(|best| first >= usual && !best.is_doubtful());
        if first > 0 && is_settled {
            break;
        }
        let to_beat = best.as_ref().map_or(f64::INFINITY, |best| best.price);
        let places = (first..rivals.len().min(first + AT_ONCE)).into_par_iter();
        let open = places.filter(|&place| !(context.stop)() && !is_large(rivals[place]));
        let timed = open.filter_map(|place| time(context, rivals[place], place, to_beat));
        let all = best.into_iter().chain(timed.collect::<Vec<_>>());
        best = all.min_by(|a, b| a.price.total_cmp(&b.price));
    }
    best.map_or(0, |best| best.place)
}

/// The best of the `rivals`, if its kernel beats that of `chosen`.
pub(super) fn for_kernel<'e>(
    context: &Context,
    chosen: &Entry,
    rivals: &[&'e Entry],
) -> Option<&'e Entry> {
    let price = |entry: &Entry, plan: Plan, to_beat: f64| {
        let mean = cost(context, &plan, to_beat)?.mean;
        // Under `keep`, zero and infinity are both edges, so a reciprocal loses nothing.
        Some(match entry.template.action.kept_sign(context.system) {
            Some(_) => mean,
            None => mean * entry.surcharge_for_zeros(),
        })
    };
    rivals.first()?;
    let own = plan(&subject(context, chosen, false)).filter(Plan::has_template)?;
    let to_beat = price(chosen, own, f64::INFINITY)?;
    let open = (rivals.par_iter().take(KERNEL_RIVALS))
        .filter(|entry| !(context.stop)() && is_worth_planning(entry.template.size()));
    let timed = |&entry: &&'e Entry| {
        let plan = plan(&subject(context, entry, true))?;
        Some((price(entry, plan, to_beat)?, entry))
    };
    let timed: Vec<_> = open.filter_map(timed).collect();
    let (least, best) = timed.into_iter().min_by(|a, b| a.0.total_cmp(&b.0))?;
    (least < to_beat).then_some(best)
}

fn subject<'a>(context: &Context<'a>, entry: &'a Entry, is_pinned: bool) -> Subject<'a> {
    Subject {
        system: context.system,
        template: &entry.template,
        layout: &entry.layout,
        roots: context.roots,
        is_pinned,
    }
}

fn cost(context: &Context, plan: &Plan, to_beat: f64) -> Option<Cost> {
    let Context { system, roots, .. } = *context;
    let budget = BUDGET * f64::from(context.effort);
    plan.cost(system, roots * system.branch_count(), budget, to_beat)
}

fn time(context: &Context, entry: &Entry, place: usize, to_beat: f64) -> Option<Timed> {
    let cost = cost(context, &plan(&subject(context, entry, true))?, to_beat)?;
    let unseen = match cost.mean > SELDOM_RUN {
        true => entry.surcharge_for_extras(context.roots),
        false => entry.surcharge_for_extras(context.roots).sqrt().sqrt(),
    };
    let price = cost.mean * unseen * entry.surcharge_for_zeros();
    Some(Timed { place, cost, price })
}
