//! Eigenvectors from a real Schur form A = Q·T·Qᵀ, by back substitution in T.

use std::ops::Range;

use num_complex::Complex64;

use crate::{Eigen, Matrix};

/// A vector is scaled down once an entry exceeds this, long before products of two overflow.
const MOST_GROWTH: f64 = 1e100;

/// A divisor is never smaller than this, so that a multiple eigenvalue gives a finite vector.
const SMALLEST_DIVISOR: f64 = f64::EPSILON * f64::EPSILON;

/// T must be of size about 1, and triangular but for 2×2 blocks on its diagonal.
pub fn eigen_from_schur(q: &Matrix, t: &Matrix) -> Eigen {
    let size = t.rows();
    let mut blocks: Vec<Range<usize>> = Vec::new();
    let mut values = Vec::with_capacity(size);
    let mut vectors: Vec<Complex64> = Vec::with_capacity(size * size);
    while values.len() < size {
        let start = values.len();
        let paired = start + 1 < size && t[(start + 1, start)] != 0.0;
        let pairs = match paired {
            true => block_eigenpairs(t, start),
            false => vec![(t[(start, start)].into(), vec![1.0.into()])],
        };
        for (index, (value, tail)) in pairs.into_iter().enumerate() {
            let vector = if index == 1 && value.im != 0.0 {
                vectors[start * size..]
                    .iter()
                    .map(Complex64::conj)
                    .collect()
            } else {
                q.apply(&substitute(t, &blocks, value, &tail))
            };
            values.push(value);
            vectors.extend(vector);
        }
        blocks.push(start..values.len());
    }
    let vectors = Matrix::from_columns(size, size, vectors);
    Eigen { values, vectors }
}

fn block(t: &Matrix, start: usize) -> [f64; 4] {
    [(0, 0), (0, 1), (1, 0), (1, 1)].map(|(i, j)| t[(start + i, start + j)])
}

fn block_eigenpairs(t: &Matrix, start: usize) -> Vec<(Complex64, Vec<Complex64>)> {
    let [a, b, c, d] = block(t, start);
    let gap = match (a - d) * (a - d) / 4.0 + b * c {
        square if square < 0.0 => Complex64::new(0.0, (-square).sqrt()),
        square => square.sqrt().into(),
    };
    let pair = |value: Complex64| {
        let upper = b.abs() + (value - a).l1_norm() > c.abs() + (value - d).l1_norm();
        match upper {
            true => (value, vec![b.into(), value - a]),
            false => (value, vec![value - d, c.into()]),
        }
    };
    vec![pair((a + d) / 2.0 + gap), pair((a + d) / 2.0 - gap)]
}

/// The eigenvector of T that ends in `tail`, below the `blocks` above it.
fn substitute(
    t: &Matrix,
    blocks: &[Range<usize>],
    value: Complex64,
    tail: &[Complex64],
) -> Vec<Complex64> {
    let top = blocks.last().map_or(0, |block| block.end);
    let mut vector = [&vec![Complex64::ZERO; top], tail].concat();
    let reciprocal = |divisor: Complex64| match divisor.l1_norm() < SMALLEST_DIVISOR {
        true => SMALLEST_DIVISOR.recip().into(),
        false => divisor.inv(),
    };
    let mut solved = top..vector.len();
    for rows in blocks.iter().rev() {
        for col in solved {
            let weight = vector[col];
            for (sum, entry) in vector[..rows.end].iter_mut().zip(t.column(col)) {
                *sum -= weight * entry;
            }
        }
        let first = rows.start;
        if rows.len() == 1 {
            vector[first] *= reciprocal(t[(first, first)] - value);
        } else {
            let [a, b, c, d] = block(t, first);
            let (a, d, x, y) = (a - value, d - value, vector[first], vector[first + 1]);
            let scale = reciprocal(a * d - b * c);
            vector[first] = (d * x - b * y) * scale;
            vector[first + 1] = (a * y - c * x) * scale;
        }
        let growth = vector[first].l1_norm() + vector[rows.end - 1].l1_norm();
        if growth > MOST_GROWTH {
            vector.iter_mut().for_each(|entry| *entry /= growth);
        }
        solved = rows.clone();
    }
    vector
}
