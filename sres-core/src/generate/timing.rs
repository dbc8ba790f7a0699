//! The last word among stable templates: the time of each one's kernel, counted on its plan.

use rayon::prelude::*;
use sres_kernel::{Subject, plan};
use sres_template::Context;

use super::finalist::Entry;

/// The nanoseconds of kernel time that each unit of effort spends on one rival's instances.
const BUDGET: f64 = 6e4;
/// A kernel of more nanoseconds is run too seldom to show how often it takes its safe path.
const SELDOM_RUN: f64 = 1e5;
/// To plan a template of more rows takes seconds, and its elimination outweighs all else anyway.
pub(crate) const MOST_PLANNED_ROWS: usize = 160;

/// The place of the fastest rival. They come with the likeliest first, which is the answer where
/// there is nothing to choose or no time to.
pub(super) fn fastest(context: &Context, rivals: &[&Entry]) -> usize {
    let Context { system, roots, .. } = *context;
    let is_large = |entry: &&Entry| entry.layout.rows.len() > MOST_PLANNED_ROWS;
    if rivals.len() < 2 || system.input_count() == 0 || is_large(&rivals[0]) {
        return 0;
    }
    let time = |entry: &&Entry| {
        if (context.stop)() || is_large(entry) {
            return None;
        }
        let (template, layout) = (&entry.template, &entry.layout);
        let plan = plan(&Subject {
            system,
            template,
            layout,
            roots,
            is_pinned: true,
        })?;
        let budget = BUDGET * f64::from(context.effort);
        let time = plan.nanoseconds(system, roots * system.branch_count(), budget)?;
        let unseen = match time > SELDOM_RUN {
            true => entry.surcharge_for_extras(roots),
            false => 1.0,
        };
        Some(time * unseen * entry.surcharge_for_zeros())
    };
    let times: Vec<Option<f64>> = rivals.par_iter().map(time).collect();
    let timed = (0..times.len()).filter_map(|place| Some((place, times[0].and(times[place])?)));
    timed
        .min_by(|a, b| a.1.total_cmp(&b.1))
        .map_or(0, |(place, _)| place)
}
