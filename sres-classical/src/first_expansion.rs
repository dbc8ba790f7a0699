//! The first expansion that reduces a border: the Macaulay matrix of the least degree while that is
//! small, and else the rows of a [trace](super::trace).

use std::sync::Arc;

use rayon::prelude::*;
use sres_poly::{Monomial, Rng};
use sres_template::{Context, Error};

use super::expansion::Expansion;
use super::saturation::Saturated;
use super::term_orders;
use super::trace::{Border, traces};

/// Past this many entries, a Macaulay matrix takes longer to eliminate than all traces take.
const MOST_MACAULAY_ENTRIES: usize = 4_000_000;

/// How many term orders are traced together, before it is decided whether to try more.
const ORDERS_AT_ONCE: usize = 4;

/// How many term orders are traced at most.
const MOST_ORDERS: usize = 12;

/// Whether an expansion is eliminated as it is.
pub fn is_small(expansion: &Expansion) -> bool {
    expansion.entries() <= MOST_MACAULAY_ENTRIES
}

/// The smallest traced expansion under a few term orders, and the basis that it reduces a border to.
pub fn traced_expansion(
    context: &Context,
    family: &Arc<Saturated>,
    nonzero: &[usize],
    border: Border,
) -> Result<Option<(Expansion, Vec<Monomial>)>, Error> {
    let mut orders = term_orders(family.own_unknowns, &mut Rng::with_seed(context.seed));
    orders.truncate(MOST_ORDERS);
    let expand = |weights: &Vec<u32>| {
        let smallest = traces(context, family, nonzero, weights, border)?
            .into_iter()
            .next();
        Ok(smallest.and_then(|trace| {
            let basis: Vec<Monomial> = trace.basis.iter().map(|m| family.widen(m)).collect();
            Some((
                Expansion::of_rows(family, weights, trace.rows, &basis)?,
                basis,
            ))
        }))
    };
    // What is out of reach under grevlex is seldom within it under another order.
    let Some(mut best) = expand(&orders[0])? else {
        return Ok(None);
    };
    for more in orders[1..].chunks(ORDERS_AT_ONCE) {
        if is_small(&best.0) {
            break;
        }
        let found = more
            .par_iter()
            .map(expand)
            .collect::<Result<Vec<_>, Error>>()?;
        let smaller = |a, b| std::cmp::min_by_key(a, b, |each: &(Expansion, _)| each.0.entries());
        best = found.into_iter().flatten().fold(best, smaller);
    }
    Ok(Some(best))
}
