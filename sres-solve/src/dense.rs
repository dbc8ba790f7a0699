//! Gram-Schmidt on the small complex matrices of refinement. Matrices are column-major.
//!
//! The linear-algebra trait is real, and a call through it would cost more than these do.

use sres_poly::Complex64;

/// What orthogonalisation leaves of a dependent column: about twenty roundings.
const ROUNDING_OF_A_COLUMN: f64 = 4e-15;

/// `aᴴ·b`.
pub(super) fn inner(a: &[Complex64], b: &[Complex64]) -> Complex64 {
    a.iter().zip(b).map(|(a, b)| a.conj() * b).sum()
}

pub(super) fn length(vector: &[Complex64]) -> f64 {
    vector.iter().map(Complex64::norm_sqr).sum::<f64>().sqrt()
}

/// `target += scale · source`.
pub(super) fn add_multiple(target: &mut [Complex64], scale: Complex64, source: &[Complex64]) {
    (target.iter_mut().zip(source)).for_each(|(entry, part)| *entry += scale * part);
}

/// Makes `vector` orthogonal to the orthonormal columns of `basis`, tells `overlap` of each part
/// that it takes away, and returns the length that is left.
pub(super) fn orthogonalize(
    vector: &mut [Complex64],
    basis: &[Complex64],
    mut overlap: impl FnMut(usize, Complex64),
) -> f64 {
    let mut left = length(vector);
    // A second pass restores the orthogonality that cancellation in the first has cost.
    for _ in 0..2 {
        for (index, column) in basis.chunks(vector.len()).enumerate() {
            let part = inner(column, vector);
            add_multiple(vector, -part, column);
            overlap(index, part);
        }
        let before = std::mem::replace(&mut left, length(vector));
        if left > 0.01 * before {
            break;
        }
    }
    left
}

/// Replaces A by the conjugate transpose of its pseudo-inverse, so that the inner products of the
/// columns with b solve A·x = b in least squares. False if a column is within rounding or `tolerance` of
/// the span of the earlier ones. `triangle` is scratch.
pub(super) fn invert(
    matrix: &mut [Complex64],
    rows: usize,
    tolerance: f64,
    triangle: &mut Vec<Complex64>,
) -> bool {
    let cols = matrix.len() / rows;
    triangle.clear();
    triangle.resize(cols * cols, Complex64::ZERO);
    for (col, parts) in triangle.chunks_mut(cols).enumerate() {
        let (basis, rest) = matrix.split_at_mut(col * rows);
        let column = &mut rest[..rows];
        let tolerance = tolerance.max(ROUNDING_OF_A_COLUMN * length(column));
        let left = orthogonalize(column, basis, |index, part| parts[index] += part);
        if !(left > tolerance && left.is_finite()) {
            return false;
        }
        parts[col] = left.recip().into();
        column.iter_mut().for_each(|entry| *entry *= parts[col].re);
    }
    for col in (0..cols).rev() {
        let (head, later) = matrix.split_at_mut((col + 1) * rows);
        let column = &mut head[col * rows..];
        for (other, parts) in later.chunks(rows).zip(triangle.chunks(cols).skip(col + 1)) {
            add_multiple(column, -parts[col].conj(), other);
        }
        let reciprocal = triangle[col * cols + col].re;
        column.iter_mut().for_each(|entry| *entry *= reciprocal);
    }
    true
}

/// Extends orthonormal `basis` by at most `most` directions of `vectors`, the longest remainder
/// first, until none is longer than `tolerance`. Returns the longest remainder that was not taken.
pub(super) fn extend_basis(
    basis: &mut Vec<Complex64>,
    mut vectors: Vec<Vec<Complex64>>,
    tolerance: f64,
    most: usize,
) -> f64 {
    for vector in &mut vectors {
        orthogonalize(vector, basis, |_, _| {});
    }
    for taken in 0.. {
        let lengths = vectors.iter().map(|vector| length(vector)).enumerate();
        let Some((place, longest)) = lengths.max_by(|a, b| a.1.total_cmp(&b.1)) else {
            break;
        };
        if taken == most || longest <= tolerance || longest.is_nan() {
            return longest;
        }
        let mut direction = vectors.swap_remove(place);
        let left = orthogonalize(&mut direction, basis, |_, _| {});
        direction.iter_mut().for_each(|entry| *entry /= left);
        for vector in &mut vectors {
            let part = inner(&direction, vector);
            add_multiple(vector, -part, &direction);
        }
        basis.extend(direction);
    }
    0.0
}

/// An orthonormal basis, of at least `fewest` vectors, of what these rows send to within
/// `tolerance` of zero; and the length of the longest row that was neglected for it.
pub(super) fn null_space(
    mut rows: Vec<Vec<Complex64>>,
    cols: usize,
    tolerance: f64,
    fewest: usize,
) -> (Vec<Complex64>, f64) {
    rows.iter_mut().flatten().for_each(|z| *z = z.conj());
    let mut basis = Vec::new();
    let neglected = extend_basis(&mut basis, rows, tolerance, cols - fewest);
    let spanned = basis.len();
    let axis = |one| (0..cols).map(|k| f64::from(k == one).into()).collect();
    extend_basis(
        &mut basis,
        (0..cols).map(axis).collect(),
        0.0,
        cols - spanned / cols,
    );
    (basis.split_off(spanned), neglected)
}
