//! A polynomial and its slopes by Horner's rule, nested over the unknowns.
//!
//! That takes a third fewer operations than sums over monomials, and keeps few values alive.

use sres_poly::Monomial;

use super::program::{ONE, Program, Value, ZERO, plus};

/// The slope along each unknown, and then the value.
pub(crate) fn slopes_and_value(
    program: &mut Program,
    terms: &[(&Monomial, Value)],
    unknowns: &[Value],
) -> Vec<Value> {
    let mut order: Vec<usize> = (0..unknowns.len()).collect();
    order.sort_by_key(|&unknown| degree(terms, unknown));
    nested(program, terms, unknowns, &order)
}

fn degree(terms: &[(&Monomial, Value)], unknown: usize) -> i32 {
    let exponent = |(monomial, _): &(&Monomial, Value)| monomial.exponents()[unknown];
    terms.iter().map(exponent).max().unwrap_or(0)
}

/// The terms differ only in the unknowns of `order`, and the others are left to the caller.
fn nested(
    program: &mut Program,
    terms: &[(&Monomial, Value)],
    unknowns: &[Value],
    order: &[usize],
) -> Vec<Value> {
    let last = unknowns.len();
    let mut sums = vec![ZERO; last + 1];
    let Some((&unknown, inner)) = order.split_first().filter(|_| !terms.is_empty()) else {
        sums[last] = terms.first().map_or(ZERO, |&(_, coefficient)| coefficient);
        return sums;
    };
    for power in (0..=degree(terms, unknown)).rev() {
        let mut part = terms.to_vec();
        part.retain(|(monomial, _)| monomial.exponents()[unknown] == power);
        let mut added = nested(program, &part, unknowns, inner);
        added[unknown] = sums[last];
        for (sum, added) in sums.iter_mut().zip(added) {
            *sum = program.sum([plus(ONE, added), plus(*sum, unknowns[unknown])]);
        }
    }
    sums
}
