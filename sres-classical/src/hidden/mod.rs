//! The hidden-variable resultant (Section 2.2.2).
//!
//! One unknown x moves into the coefficients. The [`search`] finds a square matrix M(x) of multiples
//! of the equations, which is singular at each root. Its [`HiddenLayout`] turns that polynomial eigenvalue
//! problem into a generalized one, and the pencil removes the parasitic eigenvalues.

mod search;
mod template;

use rayon::prelude::*;
use sres_backends::{Quotient, TermOrder};
use sres_poly::{Monomial, Polynomial, Rng, Values, Zp};
use sres_solve::{Score, Scorer};
use sres_template::{
    Context, Error, HiddenLayout, HiddenTemplate, Parasite, Row, Size, pareto_front,
};

use search::Hiding;
pub use template::hidden_template;

/// How many instances a matrix is tried on.
const INSTANCES: usize = 32;

/// The search ends after this many matrices, even if none of them works on floats.
const MOST_MATRICES: usize = 200;

/// The smallest matrix that is stable on floats, with one that hides another unknown as its
/// fallback, and the front. With a `size`, the first matrix has that size.
pub fn hidden_matrices(
    context: &Context,
    size: Option<Size>,
) -> Result<(Vec<HiddenLayout>, Vec<Size>), Error> {
    let mut found = scored_matrices(context)?;
    // One failure in a few instances may be chance, and the fallback will catch it.
    let failures = |score: &Score| {
        score.failures() - usize::from(score.failures() == 1 && score.instances > 1)
    };
    found.sort_by_key(|(layout, score)| {
        let size = layout.size();
        (
            failures(score),
            size.eigenproblem(),
            size.rows,
            (100.0 * score.unpolished_mean()) as i64,
        )
    });
    let fewest = failures(&found.first().ok_or_else(search::no_matrix)?.1);
    let best = found.iter().filter(|(_, score)| failures(score) == fewest);
    let front = pareto_front(best.map(|(layout, _)| layout.size()), |&size| size);
    let size = size.unwrap_or(front[0]);
    let layouts = || found.iter().map(|(layout, _)| layout);
    let chosen = layouts()
        .find(|layout| layout.size() == size)
        .ok_or_else(|| {
            let sizes: Vec<String> = front.iter().map(Size::to_string).collect();
            Error::no_solver(format!("no matrix of size {size} was found"))
                .with_help(format!("the front is {}", sizes.join(", ")))
        })?;
    let fallback = layouts().find(|layout| layout.template.unknown != chosen.template.unknown);
    Ok((
        [chosen].into_iter().chain(fallback).cloned().collect(),
        front,
    ))
}

/// Matrices for every hidden unknown, smallest sum first, until some way past the first good one.
fn scored_matrices(context: &Context) -> Result<Vec<(HiddenLayout, Score)>, Error> {
    let system = context.system;
    let unknowns = 0..system.unknown_count();
    let hidings = unknowns
        .clone()
        .map(|unknown| Hiding::new(context, unknown));
    let mut hidings = hidings.collect::<Result<Vec<_>, _>>()?;
    let never_zero = unknowns.map(|unknown| is_never_zero(context, unknown));
    let never_zero = never_zero.collect::<Result<Vec<_>, _>>()?;
    let instance = system
        .sample
        .draw::<Zp>(&system.graph, &mut Rng::with_seed(context.seed));
    let values = instance.ok_or_else(search::no_matrix)?.values;
    let scorer = Scorer::new(system, context.roots, INSTANCES, context.seed)?;

    let mut found: Vec<(HiddenLayout, Score)> = Vec::new();
    let (mut largest, mut enough) = (usize::MAX, MOST_MATRICES);
    while found.len() < enough && !(context.stop)() {
        let sized = hidings
            .iter_mut()
            .filter_map(|hiding| Some((hiding.next_size()?, hiding)));
        let Some((size, hiding)) = sized
            .min_by_key(|pair| pair.0)
            .filter(|pair| pair.0 <= largest)
        else {
            break;
        };
        let unknown = hiding.unknown;
        let score = |rows| {
            let layout = without_parasites(context, &values, unknown, rows, never_zero[unknown])?;
            // A matrix that fails twice out of two is not worth more instances.
            let first = scorer.score(&layout, 0..2);
            let score = match first.failures() {
                2 => first.with_failures(INSTANCES - 2),
                _ => first + scorer.score(&layout, 2..INSTANCES),
            };
            Some((layout, score))
        };
        let matrices = hiding.try_next(2, context.stop).into_par_iter();
        found.extend(matrices.filter_map(score).collect::<Vec<_>>());
        let good = found.iter().filter(|(_, score)| score.failures() == 0);
        if let Some(smallest) = good
            .map(|(layout, _)| layout.size())
            .min_by_key(|size| size.eigenproblem())
        {
            let effort = context.effort as usize;
            largest = largest.min(size + (size + 10) * effort.min(100) / 20);
            enough = enough.min(found.len() + effort);
            (context.progress)(
                (found.len() as f64 / enough as f64).min(1.0),
                Some(smallest),
            );
        }
    }
    Ok(found)
}

/// Whether no root has this unknown zero, so that every eigenvalue zero is parasitic.
fn is_never_zero(context: &Context, unknown: usize) -> Result<bool, Error> {
    let mut ideal = context.ideal.clone();
    let monomial = Monomial::unknown(ideal.unknowns, unknown);
    ideal
        .equations
        .push(Polynomial::new(vec![(monomial, Zp::new(1))]));
    let order = TermOrder::grevlex(ideal.unknowns);
    Ok(context.algebra.quotient(&ideal, &order, context.stop)? == Quotient::Finite(Vec::new()))
}

/// Plans the removal of parasitic eigenvalues. `None` if the matrix cannot give every root.
fn without_parasites(
    context: &Context,
    values: &Values<Zp>,
    unknown: usize,
    rows: Vec<Row>,
    is_never_zero: bool,
) -> Option<HiddenLayout> {
    let template = HiddenTemplate {
        unknown,
        rows,
        infinite: Vec::new(),
        zero: Vec::new(),
    };
    let mut layout = HiddenLayout::new(context.system, template).ok()?;
    let mut pencil = layout.pencil(|_, _, node| values[node]);
    layout.template.infinite = pencil.remove_all(Parasite::Infinite)?;
    if is_never_zero {
        layout.template.zero = pencil.remove_all(Parasite::Zero)?;
    }
    (pencil.a.len() >= context.roots).then_some(layout)
}
