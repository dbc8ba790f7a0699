//! The equations as the file states them, at a root that any formulation has found.

use sres_lang::System;
use sres_poly::{Complex64, Monomial, Values};
use sres_solve::{FAILING_RESIDUAL, Shortfall, Solution};

pub(crate) fn length(entries: impl Iterator<Item = Complex64>) -> f64 {
    entries.map(|entry| entry.norm_sqr()).sum::<f64>().sqrt()
}

/// Whether a reported root has the values of this system's own unknowns. It has not if the
/// language has added some, as for an angle or a length.
pub(crate) fn is_in_declared_unknowns(system: &System) -> bool {
    system.way_back.is_none()
}

pub(crate) fn monomial_at(monomial: &Monomial, point: &[Complex64]) -> Complex64 {
    let powers = point.iter().zip(monomial.exponents());
    powers.map(|(x, &exponent)| x.powi(exponent)).product()
}

/// The paper's residual ‖C·m(x)‖ / ‖m(x)‖ at each point, where C has unit rows.
pub(crate) fn residuals<'a>(
    system: &System,
    values: &Values<f64>,
    points: impl Iterator<Item = &'a [Complex64]>,
) -> Vec<f64> {
    let mut support = Vec::from_iter(system.equations.iter().flat_map(|f| f.support()));
    support.sort_unstable();
    support.dedup();
    let rows = system.equations.iter().map(|equation| {
        let terms = || equation.terms().iter();
        let size = length(terms().map(|term| values[term.1].into())).max(f64::MIN_POSITIVE);
        let place = |monomial| support.partition_point(|&other| other < monomial);
        Vec::from_iter(terms().map(|(monomial, node)| (place(monomial), values[*node] / size)))
    });
    let rows: Vec<Vec<(usize, f64)>> = rows.collect();
    let residual = |point| {
        let monomials = Vec::from_iter(support.iter().map(|m| monomial_at(m, point)));
        let value = |row: &Vec<(usize, f64)>| row.iter().map(|&(m, c)| monomials[m] * c).sum();
        let above = length(rows.iter().map(value));
        above / length(monomials.iter().copied()).max(f64::MIN_POSITIVE)
    };
    points.map(residual).collect()
}

/// An unknown counts as at least this large, since a zero comes back as rounding noise: up to 1e-8
/// at a double root, which is this times the failing residual.
const SMALLEST_UNKNOWN: f64 = 1e-5;

/// Whether the terms of some equation fail to cancel. One huge unknown hides that from the residual.
fn is_unbalanced(system: &System, values: &Values<f64>, point: &[Complex64], floor: f64) -> bool {
    let sizes = Vec::from_iter(point.iter().map(|x| x.l1_norm().max(floor).into()));
    system.equations.iter().any(|equation| {
        let terms = |point| {
            equation
                .terms()
                .iter()
                .map(move |(m, node)| monomial_at(m, point) * values[*node])
        };
        let size: f64 = terms(&sizes).map(|term| term.l1_norm()).sum();
        terms(point).sum::<Complex64>().l1_norm() > FAILING_RESIDUAL * size
    })
}

/// Gives the roots of a reformulated system their residuals in the written one, and takes out those
/// that are none of its roots. On special data a way back may be 0/0, or a relation have more roots.
pub(super) fn judge(system: &System, inputs: &[f64], solution: &mut Solution) {
    // A way back has conditions of its own. What only they can have dropped is no root at all.
    if system.keep.is_empty() && solution.dropped > 0 {
        solution.missing += std::mem::take(&mut solution.dropped);
        solution.shortfall.get_or_insert(Shortfall::Degenerate);
    }
    let values = system.graph.evaluate(inputs).ok();
    let Some(values) = values.filter(|_| is_in_declared_unknowns(system)) else {
        return;
    };
    // Beside an input that rounds every ordinary number away, no unknown is too small to matter.
    let is_extreme = inputs.iter().any(|x| x.abs() * f64::EPSILON > 1.0);
    let floor = if is_extreme { 0.0 } else { SMALLEST_UNKNOWN };
    let points = solution.roots.iter().map(|root| &root.unknowns[..]);
    let residuals = residuals(system, &values, points);
    // Where the written equations overflow, they can say nothing.
    for (root, residual) in solution
        .roots
        .iter_mut()
        .zip(residuals)
        .filter(|pair| pair.1.is_finite())
    {
        root.residual = residual;
    }
    for wrong in solution.roots.extract_if(.., |root| {
        root.residual > FAILING_RESIDUAL || is_unbalanced(system, &values, &root.unknowns, floor)
    }) {
        solution.missing += wrong.multiplicity;
        solution.shortfall.get_or_insert(Shortfall::Degenerate);
    }
}
