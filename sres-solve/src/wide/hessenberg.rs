//! Eigenproblems in wide arithmetic. With digits to spare, the cheapest way will do: the Hessenberg
//! form by elimination, and Hyman's recurrence for its characteristic polynomial.

use sres_poly::Scalar;

use super::{Complex, Real};

type Row<const N: usize> = Vec<Real<N>>;

/// A zero that must be divided by becomes 2 to this power for each word: too slight for floats to
/// see, and far above wide rounding.
const NEARLY_ZERO_PER_WORD: i64 = -21;

pub(crate) fn subtract_multiple<const N: usize>(
    target: &mut [Real<N>],
    factor: Real<N>,
    source: &[Real<N>],
) {
    if !factor.is_zero() {
        let pairs = target.iter_mut().zip(source).filter(|(_, x)| !x.is_zero());
        pairs.for_each(|(entry, &x)| *entry = *entry - factor * x);
    }
}

/// Brings the first `size` rows to Hessenberg form. The others follow the change of basis.
pub(crate) fn to_hessenberg<const N: usize>(rows: &mut [Vec<Real<N>>], size: usize) -> Option<()> {
    for next in 1..size {
        let best = (next..size).max_by_key(|&row| rows[row][next - 1].exponent())?;
        rows.swap(next, best);
        rows.iter_mut().for_each(|row| row.swap(next, best));
        if rows[next][next - 1].is_zero() {
            // The recurrence divides by it, and polishing undoes so slight a change.
            rows[next][next - 1] = Real::whole(1).scaled(NEARLY_ZERO_PER_WORD * N as i64);
        }
        let (pivot, scale) = (rows[next].clone(), rows[next][next - 1].reciprocal()?);
        let factors: Vec<Real<N>> = (next + 1..size)
            .map(|row| rows[row][next - 1] * scale)
            .collect();
        for (row, &factor) in rows[next + 1..].iter_mut().zip(&factors) {
            subtract_multiple(&mut row[next..], factor, &pivot[next..]);
        }
        for row in rows.iter_mut() {
            row[next] =
                (row[next + 1..].iter().zip(&factors)).fold(row[next], |sum, (&x, &f)| sum + x * f);
        }
    }
    Some(())
}

/// The characteristic polynomial, and each entry of an eigenvector as a polynomial in its eigenvalue.
pub(crate) fn recurrence<const N: usize>(
    hessenberg: &[Vec<Real<N>>],
) -> Option<(Row<N>, Vec<Row<N>>)> {
    let mut entries = vec![vec![Real::whole(1)]];
    for (place, row) in hessenberg.iter().enumerate().rev() {
        let mut next = [&[Real::ZERO], &entries[0][..]].concat();
        (row[place..].iter().zip(&entries))
            .for_each(|(&x, entry)| subtract_multiple(&mut next, x, entry));
        let scale = if place > 0 {
            row[place - 1].reciprocal()?
        } else {
            Real::whole(1)
        };
        entries.insert(0, next.into_iter().map(|c| c * scale).collect());
    }
    Some((entries.remove(0), entries))
}

/// The eigenvector of an accurate eigenvalue, by one step of inverse iteration. Unlike the
/// recurrence, that loses no digits where the eigenvalues differ much in size.
pub(crate) fn eigenvector<const N: usize>(
    hessenberg: &[Row<N>],
    value: Complex<N>,
) -> Option<Vec<Complex<N>>> {
    let size = hessenberg.len();
    let shifted = |place: usize, from: usize| {
        let mut row = Vec::from_iter(
            hessenberg[place][from..]
                .iter()
                .map(|&entry| Complex::from(entry)),
        );
        row[place - from] = row[place - from] - value;
        row
    };
    let slight = Complex::from(Real::whole(1).scaled(3 * NEARLY_ZERO_PER_WORD * N as i64));
    let reciprocal = |pivot: Complex<N>| pivot.reciprocal().or_else(|| slight.reciprocal());
    // Each row of the triangular factor, from its diagonal on.
    let (mut upper, mut carried) = (Vec::new(), shifted(0, 0));
    for next in 1..size {
        let mut pivot = shifted(next, next - 1);
        if carried[0].log_size() > pivot[0].log_size() {
            std::mem::swap(&mut carried, &mut pivot);
        }
        let factor = carried[0] * reciprocal(pivot[0])?;
        carried = (carried.iter().zip(&pivot).skip(1))
            .map(|(&entry, &x)| entry - factor * x)
            .collect();
        upper.push(pivot);
    }
    upper.push(carried);
    // Wilkinson's start: a right side of ones for the triangular factor.
    let mut vector = vec![Complex::ZERO; size];
    for (place, row) in upper.iter().enumerate().rev() {
        let terms = row.iter().zip(&vector[place..]).skip(1);
        vector[place] = terms.fold(Complex::from(1.0), |sum, (&entry, &x)| sum - entry * x)
            * reciprocal(row[0])?;
    }
    Some(vector)
}
