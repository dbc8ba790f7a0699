//! Bases that need the same number of rows differ by digits in accuracy, so floats pick among them.

use rayon::prelude::*;
use sres_solve::Scorer;
use sres_template::{Context, Error, Layout, Template};

/// How many instances each template is tried on.
const INSTANCES: usize = 12;

/// How many digits a larger template must gain.
const GAIN: f64 = 0.3;

/// How many templates of one action and size are kept.
const RIVALS: usize = 2;

/// For each action, the most accurate of the smallest templates, and each larger one that is
/// clearly more accurate than all before it. Smallest first.
pub fn smallest_and_most_accurate(
    context: &Context,
    all: Vec<Template>,
) -> Result<Vec<Template>, Error> {
    let mut distinct: Vec<Template> = Vec::new();
    for template in all {
        let is_same = |other: &Template| {
            (
                other.size(),
                &other.action,
                &other.basis,
                &other.formulation,
            ) == (
                template.size(),
                &template.action,
                &template.basis,
                &template.formulation,
            )
        };
        if !distinct.iter().any(is_same) {
            distinct.push(template);
        }
    }
    let scorer = Scorer::new(context.system, context.roots, INSTANCES, context.seed ^ 1)?;
    let score = |template: Template| {
        if (context.stop)() {
            return Some((0.0, template));
        }
        let score = scorer.score(
            &Layout::if_affordable(context.system, &template).ok()??,
            0..INSTANCES,
        );
        Some((score.unpolished_mean() + score.failures() as f64, template))
    };
    let mut scored: Vec<(f64, Template)> = distinct.into_par_iter().filter_map(score).collect();
    scored.sort_by(|a, b| {
        a.1.rows
            .len()
            .cmp(&b.1.rows.len())
            .then(a.0.total_cmp(&b.0))
    });
    let mut kept: Vec<(f64, Template)> = Vec::new();
    for (error, template) in scored {
        let rivals = kept
            .iter()
            .filter(|other| other.1.action == template.action);
        let (equal, smaller): (Vec<_>, Vec<_>) =
            rivals.partition(|other| other.1.size() == template.size());
        if equal.len() < RIVALS && smaller.iter().all(|other| error < other.0 - GAIN) {
            kept.push((error, template));
        }
    }
    Ok(kept.into_iter().map(|(_, template)| template).collect())
}
