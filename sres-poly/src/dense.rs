//! The two matrix operations that are single nodes of a graph. Matrices are column-major.

use fastrand::Rng;

use crate::{Distribution, Scalar};

/// Gauss-Jordan elimination with row pivoting, over the first `searched` columns. Returns the
/// pivot column of each row that gets one.
#[doc(hidden)]
pub fn reduce_rows<S: Scalar>(rows: usize, searched: usize, matrix: &mut [S]) -> Vec<usize> {
    let cols = matrix.len().checked_div(rows).unwrap_or(0);
    let mut pivots = Vec::with_capacity(rows);
    for col in 0..searched {
        let top = pivots.len();
        let size = |row: &usize| matrix[col * rows + row].magnitude();
        let Some(best) = (top..rows).max_by(|a, b| size(a).total_cmp(&size(b))) else {
            break;
        };
        let Some(scale) = S::whole(1).divide(&matrix[col * rows + best]) else {
            continue;
        };
        (0..cols).for_each(|j| matrix.swap(j * rows + top, j * rows + best));
        let factors = matrix[col * rows..][..rows].to_vec();
        for column in matrix.chunks_mut(rows).skip(col) {
            let lead = column[top].clone() * scale.clone();
            for (entry, factor) in column.iter_mut().zip(&factors) {
                *entry = entry.clone() - factor.clone() * lead.clone();
            }
            column[top] = lead;
        }
        pivots.push(col);
    }
    pivots
}

/// The rank of a column-major matrix over an exact field.
#[doc(hidden)]
pub fn rank<S: Scalar>(rows: usize, mut matrix: Vec<S>) -> usize {
    reduce_rows(
        rows,
        matrix.len().checked_div(rows).unwrap_or(0),
        &mut matrix,
    )
    .len()
}

/// `A \ B`, given `[A, B]`.
pub(crate) fn solve<S: Scalar>(size: usize, mut joined: Vec<S>) -> Option<Vec<S>> {
    (reduce_rows(size, size, &mut joined).len() == size).then(|| joined.split_off(size * size))
}

/// An echelon form's basis has an identity block that a floating-point basis lacks, so it is mixed.
pub(crate) fn echelon_null_space<S: Scalar>(
    rows: usize,
    cols: usize,
    matrix: &[S],
) -> Option<Vec<S>> {
    let mut matrix = matrix.to_vec();
    let pivots =
        Some(reduce_rows(rows, cols, &mut matrix)).filter(|pivots| pivots.len() == rows)?;
    let mut rng = Rng::with_seed(cols as u64);
    let mut basis = vec![S::whole(0); cols * (cols - rows)];
    for vector in basis.chunks_mut(cols) {
        for free in (0..cols).filter(|col| !pivots.contains(col)) {
            let weight = S::random(Distribution::Normal, &mut rng);
            for (row, &pivot) in pivots.iter().enumerate() {
                let part = weight.clone() * matrix[free * rows + row].clone();
                vector[pivot] = vector[pivot].clone() - part;
            }
            vector[free] = weight;
        }
    }
    Some(basis)
}

/// The fixed orthogonal matrix M, column-major, that puts a floating-point null space in general
/// position even for tidy data.
///
/// The basis of the null space of A is Q·[0; M], where Aᵀ = Q·R by Householder reflections without
/// pivoting, signed as in LAPACK. Every solver, emitted or not, uses this basis, so that they agree
/// on the unknowns and on the scale of the outputs.
pub fn null_space_mixer(size: usize) -> Vec<f64> {
    let mut rng = Rng::with_seed(size as u64);
    let mut columns: Vec<Vec<f64>> = Vec::new();
    for _ in 0..size {
        let mut column: Vec<f64> = (0..size).map(|_| rng.f64() - 0.5).collect();
        for other in columns.iter().chain(&columns) {
            let overlap: f64 = other.iter().zip(&column).map(|(a, b)| a * b).sum();
            (column.iter_mut().zip(other)).for_each(|(entry, other)| *entry -= overlap * other);
        }
        let norm = column.iter().map(|x| x * x).sum::<f64>().sqrt();
        columns.push(column.iter().map(|x| x / norm).collect());
    }
    columns.concat()
}

/// The basis that [`null_space_mixer`] describes.
pub(crate) fn householder_null_space<S: Scalar + Copy, Real: Scalar + Copy + From<f64>>(
    rows: usize,
    cols: usize,
    matrix: &[S],
    conjugate: impl Fn(&S) -> S,
    from_real: impl Fn(Real) -> S,
    real_part: impl Fn(&S) -> Real,
) -> Option<Vec<S>> {
    let zero = S::whole(0);
    let inner =
        |a: &[S], b: &[S]| (a.iter().zip(b)).fold(zero, |sum, (a, b)| sum + conjugate(a) * *b);
    let reflect = |mirror: &[S], vector: &mut [S]| {
        let tail = &mut vector[cols - mirror.len()..];
        let overlap = inner(mirror, tail);
        (tail.iter_mut().zip(mirror)).for_each(|(entry, &part)| *entry = *entry - overlap * part);
    };
    let mut mirrors: Vec<Vec<S>> = Vec::new();
    for row in 0..rows {
        let entry = |col| conjugate(&matrix[col * rows + row]);
        let mut vector: Vec<S> = (0..cols).map(entry).collect();
        mirrors
            .iter()
            .for_each(|mirror| reflect(mirror, &mut vector));
        let mut mirror = vector.split_off(row);
        let length = real_part(&inner(&mirror, &mirror)).square_root()?;
        let head = real_part(&inner(&mirror[..1], &mirror[..1])).square_root()?;
        // A zero counts as positive, so a derivative there is the one from above.
        let (head, shift) = match head.magnitude() > 0.0 {
            true => (head, mirror[0] * from_real(length.divide(&head)?)),
            false => (real_part(&mirror[0]), from_real(length)),
        };
        mirror[0] = mirror[0] + shift;
        let scale = match length.magnitude() == 0.0 {
            true => Real::whole(0),
            false => Real::whole(1).divide(&(length * (length + head)).square_root()?)?,
        };
        mirrors.push(mirror.iter().map(|&part| part * from_real(scale)).collect());
    }
    let nullity = cols - rows;
    let mixer = null_space_mixer(nullity);
    let mut basis = vec![zero; cols * nullity];
    for (index, vector) in basis.chunks_mut(cols).enumerate() {
        for (entry, &weight) in vector[rows..].iter_mut().zip(&mixer[index * nullity..]) {
            *entry = from_real(weight.into());
        }
        mirrors
            .iter()
            .rev()
            .for_each(|mirror| reflect(mirror, vector));
    }
    Some(basis)
}
