//! Linear dependence over Z_p and GF(2), and the way from a residue back to a small fraction.

use sres_poly::{Rational, Zp, reduce_rows};

/// The largest numerator and denominator that a residue is lifted to. A random residue has such a
/// fraction about once in 400 times, and every lift is checked again by a root count.
const SMALL: i64 = 2048;

/// A vector as a combination of earlier ones.
pub struct Dependence {
    /// The dependent vector's place.
    pub place: usize,
    /// The places of independent vectors before it, each with its weight, none zero.
    pub weights: Vec<(usize, Zp)>,
}

/// Every vector that is a combination of those before it. The vectors have one length.
pub fn dependences(vectors: &[Vec<Zp>]) -> Vec<Dependence> {
    let rows = vectors.first().map_or(0, Vec::len);
    let mut matrix = vectors.concat();
    let pivots = reduce_rows(rows, vectors.len(), &mut matrix);
    let dependent = (0..vectors.len()).filter(|place| !pivots.contains(place));
    let dependence = |place: usize| {
        let weights = pivots.iter().zip(&matrix[place * rows..]);
        let weights = weights.filter(|(pivot, weight)| **pivot < place && weight.value() != 0);
        Dependence {
            place,
            weights: weights.map(|(&pivot, &weight)| (pivot, weight)).collect(),
        }
    };
    dependent.map(dependence).collect()
}

/// The places of the vectors that are no combination of those before them.
pub fn independent(vectors: &[Vec<Zp>]) -> Vec<usize> {
    let rows = vectors.first().map_or(0, Vec::len);
    reduce_rows(rows, vectors.len(), &mut vectors.concat())
}

/// The small fraction with this residue, by Wang's rational reconstruction.
pub fn lift(residue: Zp) -> Option<Rational> {
    let (mut larger, mut numerator) = (i64::from(Zp::PRIME), i64::from(residue.value()));
    let (mut earlier, mut denominator) = (0_i64, 1_i64);
    while numerator > SMALL {
        let quotient = larger / numerator;
        (larger, numerator) = (numerator, larger - quotient * numerator);
        (earlier, denominator) = (denominator, earlier - quotient * denominator);
    }
    (denominator.abs() <= SMALL).then(|| Rational::from_signeds(numerator, denominator))
}

/// The small fraction c with `a = c·b`, for vectors that are not zero.
pub fn ratio(a: &[Zp], b: &[Zp]) -> Option<Rational> {
    let (&first, &second) = a.iter().zip(b).find(|pair| pair.1.value() != 0)?;
    let is_parallel = (a.iter().zip(b)).all(|(&a, &b)| a * second == b * first);
    (is_parallel && first.value() != 0).then_some(())?;
    lift(first * second.inverse()?)
}

/// A basis of the sets, among `size` bits, that meet each of `rows` in an even number of bits.
pub fn even_sets(size: usize, rows: impl IntoIterator<Item = u128>) -> Vec<u128> {
    let mut basis: Vec<u128> = (0..size).map(|bit| 1 << bit).collect();
    for row in rows {
        let is_odd = |set: u128| (set & row).count_ones() % 2 == 1;
        if let Some(place) = basis.iter().position(|&set| is_odd(set)) {
            let odd = basis.remove(place);
            (basis.iter_mut().filter(|set| is_odd(**set))).for_each(|set| *set ^= odd);
        }
    }
    basis
}
