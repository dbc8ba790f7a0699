//! A second opinion on a characteristic polynomial that was computed without pivoting.
//!
//! Such a polynomial can lose all its digits to cancellation, most of all in its constant term. Real
//! roots may then turn into complex pairs, which leaves none to polish and so none to give it away.

use sres_poly::Zp;

use super::chains::Chains;
use super::memory::Reduced;
use super::pivots::Sampled;
use super::program::{ONE, Program, Value, ZERO, minus, plus};
use super::spectrum::Eliminated;

/// By how much of its size the constant term may differ from the determinant.
const TOLERANCE: f64 = 1e-6;
/// Eigenvalues below this share of the scale need only be near zero.
const SMALL: f64 = 1e-3;

/// The action matrix's determinant, up to sign. Its unit rows leave the block of the chains' heads.
pub(super) fn determinant(
    program: &mut Program,
    chains: &Chains,
    reduced: &Reduced,
    samples: &[Eliminated],
) -> Value {
    let count = chains.count();
    let heads = &chains.starts[..count];
    let exact = |row: usize| -> Vec<Zp> {
        let entries = &reduced.exact[row];
        heads.iter().map(|&head| entries[head]).collect()
    };
    let floats = |row: usize| -> Vec<Vec<f64>> {
        let values = |&head: &usize| {
            let slot = reduced.slot(row, head);
            samples.iter().map(|sample| sample.items[slot]).collect()
        };
        heads.iter().map(values).collect()
    };
    let sampled = Sampled {
        exact: (0..count).map(exact).collect(),
        floats: (0..count).map(floats).collect(),
    };
    let order = sampled.pivots(&vec![0; count], count);
    let (mut upper, mut product): (Vec<Vec<Value>>, _) = (Vec::new(), ONE);
    for (step, &row) in order.rows.iter().enumerate() {
        let mut entries: Vec<Value> = Vec::new();
        for (place, &chain) in order.columns.iter().enumerate() {
            let start = reduced.load(program, row, heads[chain]);
            let known = entries.iter().zip(&upper);
            let value = program.less_dot(start, known.map(|(&a, other)| (a, other[place])));
            entries.push(if order.is_filled(step, place) {
                value
            } else {
                ZERO
            });
        }
        product = program.multiply(product, entries[step]);
        let reciprocal = program.reciprocal(entries[step]);
        let scaled = entries.iter().map(|&a| program.multiply(a, reciprocal));
        upper.push(scaled.collect());
    }
    product
}

/// Positive unless a polynomial's constant term is the determinant. `scale` is a typical eigenvalue's size.
pub(super) fn misfit(
    program: &mut Program,
    polynomial: &[Value],
    determinant: Value,
    scale: f64,
) -> Value {
    let [constant, determinant] = [polynomial[0], determinant].map(|value| program.abs(value));
    let difference = program.subtract(constant, determinant);
    let mut terms = vec![plus(ONE, program.abs(difference))];
    let mut weight = TOLERANCE;
    for &coefficient in polynomial.iter().take(2) {
        terms.push(minus(program.constant(weight), program.abs(coefficient)));
        weight *= SMALL * scale;
    }
    program.sum(terms)
}
