//! The sampled instances after their elimination, by which later stages are chosen.

use sres_linalg::{DEFAULT_BACKEND, Matrix, linear_algebra};
use sres_poly::Complex64;

use super::chains::Chains;
use super::characteristic::action_matrix;
use crate::memory::Reduced;

/// A sampled instance after its elimination.
pub(crate) struct Eliminated {
    pub items: Vec<f64>,
    /// From the largest to the smallest.
    pub eigenvalues: Vec<Complex64>,
    /// The sum of the sizes of the action matrix's entries.
    pub size: f64,
}

impl Eliminated {
    pub fn new(items: Vec<f64>, chains: &Chains, reduced: &Reduced) -> Self {
        let rows = action_matrix(chains, [0.0, 1.0], |row, column| {
            items[reduced.slot(row, column)]
        });
        let mut matrix = Matrix::zeros(rows.len(), rows.len());
        for (place, row) in rows.iter().enumerate() {
            matrix.column_mut(place).copy_from_slice(row);
        }
        let eigen = linear_algebra(DEFAULT_BACKEND)
            .ok()
            .and_then(|backend| backend.eigen(&matrix).ok());
        let mut eigenvalues = eigen.map(|eigen| eigen.values).unwrap_or_default();
        eigenvalues.sort_by(|a, b| b.norm_sqr().total_cmp(&a.norm_sqr()));
        let size = rows.iter().flatten().map(|entry| entry.abs()).sum();
        Self {
            items,
            eigenvalues,
            size,
        }
    }
}
