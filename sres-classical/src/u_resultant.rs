//! The u-resultant (Section 2.2.3): the system with one more equation, u₁x₁ + … + uₙxₙ = u₀.
//!
//! The multipliers of that equation are standard monomials of the quotient ring, so that the Schur
//! complement has exactly one eigenvalue for each root. The other equations are multiplied up to
//! the least degree at which their block can be eliminated. A general form takes another value at
//! each root, and no multiplier divides by anything that a wanted root may make zero. So this
//! works on every system with finitely many roots whose matrix fits in memory.

use std::sync::Arc;

use sres_poly::{Monomial, Rng};
use sres_template::limits::{MOST_ROWS, no_template};
use sres_template::{Action, Context, Error, Method, Template};

use super::draft::Draft;
use super::elimination::Elimination;
use super::expansion::{Expansion, ladder};
use super::first_expansion::{is_small, traced_expansion};
use super::prune::prune;
use super::saturation::{Saturated, needed_nonzero, standard_basis, weighted_degree};
use super::term_orders;
use super::trace::Border;

/// Pruning is skipped for a tableau with more entries, where it would take seconds.
const MOST_PRUNED: usize = 1_000_000;

/// Templates on the bases of several term orders, each with its own form, smallest first. At
/// effort 0 there is one, on the system's own equations.
pub fn u_templates(context: &Context) -> Result<Vec<Template>, Error> {
    let nonzero = needed_nonzero(context)?;
    let plain = Arc::new(Saturated::new(context, &nonzero, None)?);
    let first = first_template(context, &plain, &nonzero)?;
    // Other orders are only worth having if they are about as small.
    let most_rows = 400 + 8 * (first.rows.len() + first.offline_rows.len());
    let mut templates = vec![first];
    let rng = &mut Rng::with_seed(context.seed ^ 1);
    // A system without inputs is solved once, so a smaller template would save nothing.
    let most = if context.system.input_count() == 0 {
        1
    } else {
        12
    };
    let count = context.affordable_effort().div_ceil(2).min(most);
    for (index, weights) in term_orders(plain.own_unknowns, rng)
        .into_iter()
        .take(count)
        .enumerate()
    {
        let basis = match standard_basis(context, &weights) {
            Err(_) if (context.stop)() => break,
            basis => basis?,
        };
        let reduction = plain.reduction_by(&weights);
        let reduced = reduction.map(|reduction| Saturated::new(context, &nonzero, Some(reduction)));
        for family in reduced
            .transpose()?
            .map(Arc::new)
            .into_iter()
            .chain([plain.clone()])
        {
            templates.extend(build(context, &family, &weights, &basis, most_rows, rng));
        }
        let smallest = templates
            .iter()
            .map(Template::size)
            .min_by_key(|size| size.rows);
        (context.progress)((index + 1) as f64 / count as f64, smallest);
    }
    templates.sort_by_key(|template| template.rows.len());
    Ok(templates)
}

fn first_template(
    context: &Context,
    family: &Arc<Saturated>,
    nonzero: &[usize],
) -> Result<Template, Error> {
    let weights = vec![1; family.own_unknowns];
    let basis = standard_basis(context, &weights)?;
    let rng = &mut Rng::with_seed(context.seed);
    if let Some(template) = build(context, family, &weights, &basis, usize::MAX, rng) {
        return Ok(template);
    }
    traced_expansion(context, family, nonzero, Border::Whole)?
        .and_then(|(expansion, basis)| template_within(context, &expansion, &basis, rng))
        .ok_or_else(no_template)
}

/// The products of a sorted basis with the system's unknowns that are outside it.
fn border(family: &Saturated, basis: &[Monomial]) -> Vec<Monomial> {
    let products = |unknown| basis.iter().map(move |m| m.times_power(unknown, 1));
    let mut border: Vec<Monomial> = (0..family.own_unknowns).flat_map(products).collect();
    border.retain(|product| basis.binary_search(product).is_err());
    border.sort();
    border.dedup();
    border
}

/// The template from the least expansion that has one.
fn build(
    context: &Context,
    family: &Arc<Saturated>,
    weights: &[u32],
    basis: &[Monomial],
    most_rows: usize,
    rng: &mut Rng,
) -> Option<Template> {
    let basis: Vec<Monomial> = basis.iter().map(|m| family.widen(m)).collect();
    let least_degree = border(family, &basis)
        .iter()
        .map(|m| weighted_degree(m, weights))
        .max()?;
    ladder(family, weights, least_degree, &basis)
        .map(|(_, expansion)| expansion)
        .take_while(|next| !(context.stop)() && next.rows.len() <= most_rows && is_small(next))
        .find_map(|expansion| template_within(context, &expansion, &basis, rng))
}

fn template_within(
    context: &Context,
    expansion: &Expansion,
    basis: &[Monomial],
    rng: &mut Rng,
) -> Option<Template> {
    let places = |list: &[Monomial]| {
        list.iter()
            .map(|m| expansion.place(m))
            .collect::<Option<_>>()
    };
    let mut draft = Draft {
        basis: places(basis)?,
        reducible: places(&border(&expansion.family, basis))?,
        rows: (0..expansion.rows.len()).collect(),
    };
    expansion.peel(
        &mut draft.rows,
        &[&draft.basis[..], &draft.reducible].concat(),
    );
    let elimination = Elimination::new(expansion, &draft.rows, &draft.basis, context.stop)?;
    (draft.reducible.iter().all(|&m| elimination.knows(m))).then_some(())?;
    draft.rows = fewest_rows(expansion, &elimination, &draft, rng);
    (expansion.count_online(&draft.rows) <= MOST_ROWS).then_some(())?;
    draft.finish(expansion, Method::U, general_form(&expansion.family, rng))
}

fn fewest_rows(
    expansion: &Expansion,
    elimination: &Elimination,
    draft: &Draft,
    rng: &mut Rng,
) -> Vec<usize> {
    let lowest = elimination.rows_for(&draft.reducible);
    if elimination.entries() > MOST_PRUNED {
        return lowest;
    }
    let pruned = prune(
        expansion,
        elimination,
        &draft.rows,
        &draft.reducible,
        (0.0, rng),
        &mut 0,
        &|| false,
    );
    std::cmp::min_by_key(lowest, pruned, |rows| expansion.count_online(rows))
}

/// A form in all of the system's own unknowns. Tidy roots differ by vectors of small whole numbers,
/// so of several draws it takes the one that is farthest from zero on such vectors.
fn general_form(family: &Saturated, rng: &mut Rng) -> Action {
    let unknowns = family.own_unknowns;
    let steps: Vec<Vec<i32>> = (0..2000)
        .map(|index| {
            (0..unknowns)
                .map(|_| rng.i32(-1 - index % 4..=1 + index % 4))
                .collect()
        })
        .filter(|step: &Vec<i32>| step.iter().any(|&part| part != 0))
        .collect();
    let margin = |weights: &Vec<i32>| {
        let value = |step: &Vec<i32>| step.iter().zip(weights).map(|(a, b)| a * b).sum::<i32>();
        let values = steps.iter().map(|step| value(step).abs());
        (
            std::cmp::Reverse(values.clone().filter(|&value| value == 0).count()),
            values.min(),
        )
    };
    let mut weight =
        || rng.i32(Action::FORM_UNIT / 2..Action::FORM_UNIT * 2) * [1, -1][rng.u8(..2) as usize];
    let draws = (0..32).map(|_| (0..unknowns).map(|_| weight()).collect());
    let mut weights: Vec<i32> = draws.max_by_key(margin).unwrap_or_default();
    weights.resize(family.unknowns(), 0);
    Action::Form(weights)
}
