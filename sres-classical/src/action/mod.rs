//! The action-matrix method (Appendix A).
//!
//! The algebra backend gives a basis of the quotient ring, and the equations are expanded until
//! its products with an unknown reduce to it. That one elimination then writes every monomial in
//! reach in every other basis, so many bases are cheap to try: those of other term orders, and
//! sampled ones that belong to none. The best are pruned greedily, over and over, as their
//! monomials are traded one at a time. The eigenproblem always has the size of the root count.

mod accurate;
mod bases;
mod improve;
mod reducible;
mod start;

pub(crate) use reducible::reducible_for;

use rayon::prelude::*;
use sres_poly::Rng;
use sres_template::limits::no_template;
use sres_template::{Context, Error, Method, Template};

use super::modular::separates_roots;
use super::u_resultant::u_templates;
use improve::Climber;

/// Tableau entries that may be touched in all, for each unit of effort.
const WORK: u64 = 1_000_000_000;

/// How many climbers go into each round. Every round has the same share of the work.
const ROUNDS: [usize; 4] = [32, 16, 8, 4];

/// What [`first_action_templates`] spends on other bases.
const FIRST_WORK: usize = 200_000_000;

/// Whether a larger one separates the roots is left to floats, which are quicker there.
const MOST_CHECKED_ROWS: usize = 500;

/// How many templates it gives at most.
const FIRST_ACTIONS: usize = 6;

/// Templates of different actions, from one expansion and with no pruning, fewest rows first.
pub fn first_action_templates(context: &Context) -> Result<Vec<Template>, Error> {
    let starts = start::starts(&Context {
        effort: 0,
        ..*context
    })?;
    let rng = &mut Rng::with_seed(context.seed);
    let mut climbers: Vec<Climber> = (starts.iter())
        .flat_map(|start| bases::best_bases(start, FIRST_WORK, rng, context.stop))
        .collect();
    if climbers.is_empty() {
        return Err(no_template());
    }
    climbers.sort_by_key(Climber::fewest_rows);
    put_best_of_each_action_first(&mut climbers);
    let templates = |climber: &Climber| climber.templates().next();
    let best = climbers.iter().take(FIRST_ACTIONS);
    Ok(best
        .take_while(|_| !(context.stop)())
        .filter_map(templates)
        .filter(|each| each.rows.len() > MOST_CHECKED_ROWS || separates_roots(context.system, each))
        .collect())
}

/// For each action, the smallest templates, and larger ones that are more accurate.
pub fn action_templates(context: &Context) -> Result<Vec<Template>, Error> {
    let starts = start::starts(context)?;
    let work = context.affordable(WORK) as usize;
    let share = work / (ROUNDS.len() + 1);
    let rng = &mut Rng::with_seed(context.seed);
    let seeded: Vec<_> = starts.iter().map(|start| (start, rng.fork())).collect();
    let sample = |(start, mut rng): (_, Rng)| {
        bases::best_bases(start, share / starts.len(), &mut rng, context.stop)
    };
    let mut climbers: Vec<Climber> = seeded.into_par_iter().flat_map_iter(sample).collect();
    if climbers.is_empty() {
        return Err(no_template());
    }
    climbers.sort_by_key(Climber::fewest_rows);
    for unknown in 0..context.system.unknown_count() {
        if (context.stop)() {
            break;
        }
        let first = climbers.iter().find(|climber| climber.action == unknown);
        if first
            .and_then(|climber| climber.templates().next())
            .is_some_and(|t| !separates_roots(context.system, &t))
        {
            climbers.retain(|climber| climber.action != unknown);
        }
    }
    if climbers.is_empty() {
        // No unknown tells the roots apart, so the action polynomial is a general linear form.
        let relabel = |template| Template {
            method: Method::Action,
            ..template
        };
        return Ok(u_templates(context)?.into_iter().map(relabel).collect());
    }
    let mut climbed = 0;
    for (round, count) in ROUNDS.into_iter().enumerate() {
        let affordable = share / climbers[0].fewest_rows().max(1).pow(3);
        let count = count
            .min(affordable.max(2))
            .min(climbers.len())
            .min(2 + 4 * context.affordable_effort());
        // The second best action is the fallback, and may be the only stable one.
        if round + 1 < ROUNDS.len() {
            put_best_of_each_action_first(&mut climbers);
        }
        let climb = |climber: &mut Climber| climber.climb(share / count, context.stop);
        climbers[..count].par_iter_mut().for_each(climb);
        climbed = climbed.max(count);
        climbers[..climbed].sort_by_key(Climber::fewest_rows);
        let smallest = climbers[0].templates().next().as_ref().map(Template::size);
        (context.progress)((round + 1) as f64 / ROUNDS.len() as f64, smallest);
    }
    let templates = climbers[..climbed]
        .par_iter()
        .enumerate()
        .filter(|&(place, _)| place == 0 || !(context.stop)())
        .flat_map_iter(|(_, climber)| climber.templates());
    accurate::smallest_and_most_accurate(context, templates.collect())
}

fn put_best_of_each_action_first(climbers: &mut [Climber]) {
    let mut seen = Vec::new();
    for place in 0..climbers.len() {
        if !seen.contains(&climbers[place].action) {
            seen.push(climbers[place].action);
            climbers[seen.len() - 1..=place].rotate_right(1);
        }
    }
}
