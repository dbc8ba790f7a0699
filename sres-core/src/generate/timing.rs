//! The last word among stable templates: the time of each one's kernel, counted on its plan.

use rayon::prelude::*;
use sres_kernel::{Subject, plan};
use sres_template::{Context, Size};

use super::finalist::Entry;

/// The nanoseconds of kernel time that each unit of effort spends on one rival's instances.
const BUDGET: f64 = 6e4;
/// Extra eigenvalues send more instances to the safe path, which is too rare for some hundred instances
/// to show in full. A kernel of more nanoseconds is run too seldom to show it at all.
const SELDOM_RUN: f64 = 1e5;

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

/// The place of the fastest rival. They come with the likeliest first, which is the answer where
/// there is nothing to choose or no time to.
pub(super) fn fastest(context: &Context, rivals: &[&Entry]) -> usize {
    let Context { system, roots, .. } = *context;
    let is_large = |entry: &&Entry| !is_worth_planning(entry.template.size());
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
            false => entry.surcharge_for_extras(roots).sqrt().sqrt(),
        };
        Some(time * unseen * entry.surcharge_for_zeros())
    };
    let times: Vec<Option<f64>> = rivals.par_iter().map(time).collect();
    let timed = (0..times.len()).filter_map(|place| Some((place, times[0].and(times[place])?)));
    timed
        .min_by(|a, b| a.1.total_cmp(&b.1))
        .map_or(0, |(place, _)| place)
}
