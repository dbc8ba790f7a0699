//! Scaling by powers of two, which rounds nothing and keeps small eigenvalues from drowning in
//! the errors of large entries. Neither nalgebra nor faer does it.

use crate::Matrix;

const MOST_SWEEPS: usize = 40;

/// A scaling is taken if it shrinks a row and its column to this share: the rule of LAPACK's `dgebal`.
const LEAST_GAIN: f64 = 0.95;

/// Scales stay in this range, so that the ratio of two is far from overflowing.
const SCALES: std::ops::Range<f64> = 1e-140..1e140;

/// A power of two within a factor of two of a size, or 1 for zero. Its reciprocal is finite too.
fn power_of_two(size: f64) -> f64 {
    match size > 0.0 {
        true => f64::from_bits((size.to_bits() >> 52).clamp(2, 2044) << 52),
        false => 1.0,
    }
}

/// Brings the largest entry near 1, and returns what every entry was divided by.
pub fn normalize(matrix: &mut Matrix) -> f64 {
    let scale = power_of_two(matrix.largest());
    let factor = scale.recip();
    matrix.as_mut_slice().iter_mut().for_each(|x| *x *= factor);
    scale
}

/// Replaces A by D⁻¹·A·D, in which each row is about as long as its column. Returns D.
///
/// The diagonal counts in both lengths. That stops a nearly triangular matrix from being scaled
/// so far that its eigenvectors suffer.
pub fn balance(matrix: &mut Matrix) -> Vec<f64> {
    let size = matrix.rows();
    let mut scales = vec![1.0; size];
    for _ in 0..MOST_SWEEPS {
        let mut changed = false;
        for index in 0..size {
            let column: f64 = matrix.column(index).iter().map(|x| x.abs()).sum();
            let row: f64 = (0..size).map(|col| matrix[(index, col)].abs()).sum();
            let factor = power_of_two(std::f64::consts::SQRT_2 * row.sqrt() / column.sqrt());
            let shrinks = column * factor + row / factor < LEAST_GAIN * (column + row);
            let in_range = SCALES.contains(&(scales[index] * factor));
            if column > 0.0 && row > 0.0 && shrinks && in_range {
                for other in (0..size).filter(|&other| other != index) {
                    matrix[(other, index)] *= factor;
                    matrix[(index, other)] /= factor;
                }
                scales[index] *= factor;
                changed = true;
            }
        }
        if !changed {
            break;
        }
    }
    scales
}

/// Scales the rows and columns of both matrices alike, until each is of about length 1. Returns
/// the columns' factors.
pub fn balance_pencil(a: &mut Matrix, b: &mut Matrix) -> Vec<f64> {
    let size = a.rows();
    let mut scales = vec![1.0; size];
    let mut level = |place: &dyn Fn(usize) -> (usize, usize)| {
        let length = (0..size).map(|k| a[place(k)].abs() + b[place(k)].abs());
        let factor = power_of_two(length.sum()).recip();
        for k in 0..size {
            a[place(k)] *= factor;
            b[place(k)] *= factor;
        }
        factor
    };
    for _ in 0..4 {
        for row in 0..size {
            level(&|col| (row, col));
        }
        for (col, scale) in scales.iter_mut().enumerate() {
            *scale *= level(&|row| (row, col));
        }
    }
    scales
}
