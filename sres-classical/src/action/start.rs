//! Steps 1 to 4: a basis from the algebra backend, and an expansion that reduces its products.

use std::sync::Arc;

use rayon::prelude::*;
use sres_poly::{Monomial, Rng};
use sres_template::{Context, Error};

use super::reducible::reducible_for;
use crate::elimination::Elimination;
use crate::expansion::{Expansion, Reach, ladder};
use crate::first_expansion::{is_small, traced_expansion};
use crate::saturation::{Saturated, needed_nonzero, standard_basis, weighted_degree};
use crate::term_orders;
use crate::trace::Border;

/// An elimination in which the backend's basis works for some action.
pub struct Start {
    /// It reaches farther than the rows that were eliminated, to leave room for trading them.
    pub expansion: Expansion,
    pub elimination: Elimination,
}

/// A start for each of a few term orders, with the equations as given and after Gauss-Jordan.
pub fn starts(context: &Context) -> Result<Vec<Start>, Error> {
    let nonzero = needed_nonzero(context)?;
    let plain = Arc::new(Saturated::new(context, &nonzero, None)?);
    let orders = term_orders(plain.own_unknowns, &mut Rng::with_seed(context.seed));
    let count = context.affordable_effort().min(39) + 1;
    let mut plans = Vec::new();
    for weights in orders.into_iter().take(count) {
        let basis = standard_basis(context, &weights)?;
        // Gauss-Jordan elimination makes exact numbers far longer.
        let is_quick = context.field.slowdown() <= 1;
        if let Some(reduction) = plain.reduction_by(&weights).filter(|_| is_quick) {
            let reduced = Arc::new(Saturated::new(context, &nonzero, Some(reduction))?);
            plans.push((reduced, weights.clone(), basis.clone()));
        }
        plans.push((plain.clone(), weights, basis));
    }
    let expand = |(family, weights, basis): &(_, Vec<u32>, Vec<Monomial>), most_rows| {
        least_expansion(context, family, weights, basis, most_rows)
    };
    let Some((first, rows)) = expand(&plans[0], usize::MAX) else {
        return Ok(traced_start(context, &plans[0].0, &nonzero)?
            .into_iter()
            .collect());
    };
    // A much larger expansion than the first would cost more than all the rest of the search.
    let most_rows = (2 * rows).clamp(400, 1500);
    let others = plans[1..]
        .par_iter()
        .filter_map(|plan| Some(expand(plan, most_rows)?.0));
    Ok([first]
        .into_iter()
        .chain(others.collect::<Vec<_>>())
        .collect())
}

/// The start on the rows of a trace.
fn traced_start(
    context: &Context,
    family: &Arc<Saturated>,
    nonzero: &[usize],
) -> Result<Option<Start>, Error> {
    let start = |(expansion, basis): (Expansion, Vec<Monomial>)| {
        let rows: Vec<usize> = (0..expansion.rows.len()).collect();
        let places: Vec<usize> = basis.iter().filter_map(|m| expansion.place(m)).collect();
        let elimination = Elimination::new(&expansion, &rows, &places, context.stop)?;
        Some(Start {
            elimination: elimination.without_syzygies(),
            expansion,
        })
    };
    Ok(traced_expansion(context, family, nonzero, Border::OfOneUnknown)?.and_then(start))
}

/// The start, and how many rows it eliminated.
fn least_expansion(
    context: &Context,
    family: &Arc<Saturated>,
    weights: &[u32],
    basis: &[Monomial],
    most_rows: usize,
) -> Option<(Start, usize)> {
    let basis: Vec<Monomial> = basis
        .iter()
        .map(|monomial| family.widen(monomial))
        .collect();
    // Every unknown must be able to act, since any of them may be the only one that separates.
    let step = i64::from(*weights.iter().max()?);
    let least_degree = basis.iter().map(|m| weighted_degree(m, weights)).max()? + step;
    for (reach, least) in ladder(family, weights, least_degree, &basis) {
        if (context.stop)() || least.rows.len() > most_rows || !is_small(&least) {
            return None;
        }
        let farther = Reach {
            degree: reach.degree + step,
            ..reach
        };
        let expansion = Expansion::new(family, weights, farther, &basis).unwrap_or(least);
        let within = |row: &usize| expansion.rows[*row].degree <= reach.degree;
        let rows: Vec<usize> = (0..expansion.rows.len()).filter(within).collect();
        let places: Vec<usize> = basis.iter().filter_map(|m| expansion.place(m)).collect();
        let elimination = Elimination::new(&expansion, &rows, &places, context.stop)?;
        let acts = |unknown| reducible_for(&expansion, &elimination, unknown).is_some();
        if (0..family.own_unknowns).any(acts) {
            let elimination = elimination.without_syzygies();
            return Some((
                Start {
                    expansion,
                    elimination,
                },
                rows.len(),
            ));
        }
    }
    None
}
