//! The natural size of each unknown, read from the coefficients.
//!
//! Unknowns and equations are scaled by the powers of two that bring all coefficients nearest to 1,
//! in least squares on their logarithms.

use super::table::Table;

/// Coefficients of one equation that differ by less than this need no scaling.
const EVEN: f64 = 1e5;
/// Far below the least weight, 1/2, with which a coefficient can bear on a scale.
const RIDGE: f64 = 1e-4;
/// Scales stay within the range of floats.
const MOST_EXPONENT: f64 = 1000.0;

/// The largest size among numbers, ignoring NaN.
pub(super) fn largest(numbers: impl IntoIterator<Item = f64>) -> f64 {
    numbers.into_iter().fold(0.0, |most, x| x.abs().max(most))
}

/// The power of two that brings a number to between 1 and 2. Multiplying by it rounds nothing.
pub(super) fn normalizer(size: f64) -> f64 {
    let exponent = (size.to_bits() >> 52 & 0x7ff).clamp(1, 2045);
    f64::from_bits((2046 - exponent) << 52)
}

/// The largest ratio between two coefficients of one equation that are not zero.
pub(super) fn spread(table: &Table, coefficients: &[f64]) -> f64 {
    largest(table.polynomials.iter().map(|terms| {
        let sizes = coefficients[terms.clone()].iter().map(|c| c.abs());
        let smallest = (sizes.clone().filter(|&size| size > 0.0)).fold(f64::INFINITY, f64::min);
        largest(sizes) / smallest
    }))
}

/// The binary logarithm of each unknown's scale: a whole number.
pub(super) fn exponents(table: &Table, coefficients: &[f64]) -> Vec<f64> {
    let count = table.unknowns;
    if spread(table, coefficients) < EVEN {
        return vec![0.0; count];
    }
    // Normal equations, row-major with the right side last. Centring removes the equations' scales.
    let mut normal = vec![0.0; count * (count + 1)];
    let mut centred = Vec::new();
    for terms in &table.polynomials {
        centred.clear();
        for term in terms.clone().filter(|&term| coefficients[term] != 0.0) {
            centred.extend(&table.exponents[term * count..][..count]);
            centred.push(-libm::log2(coefficients[term].abs()));
        }
        let share = (count + 1) as f64 / centred.len() as f64;
        for col in 0..=count {
            let sum: f64 = centred.iter().skip(col).step_by(count + 1).sum();
            (centred.iter_mut().skip(col).step_by(count + 1)).for_each(|x| *x -= sum * share);
        }
        for term in centred.chunks(count + 1) {
            for (row, weight) in normal.chunks_mut(count + 1).zip(term) {
                (row.iter_mut().zip(term)).for_each(|(entry, x)| *entry += weight * x);
            }
        }
    }
    // The ridge leaves at 1 any scale that the coefficients do not decide.
    (0..count).for_each(|k| normal[k * (count + 2)] += RIDGE);
    let at = |row: usize, col: usize| row * (count + 1) + col;
    for pivot in 0..count {
        for row in (0..count).filter(|&row| row != pivot) {
            let factor = normal[at(row, pivot)] / normal[at(pivot, pivot)];
            (pivot..=count).for_each(|col| normal[at(row, col)] -= factor * normal[at(pivot, col)]);
        }
    }
    let exponent = |k| normal[at(k, count)] / normal[at(k, k)];
    (0..count)
        .map(|k| exponent(k).round().clamp(-MOST_EXPONENT, MOST_EXPONENT))
        .collect()
}
