//! Dense linear algebra behind one trait, on nalgebra, faer or the system's LAPACK.
//!
//! ```
//! use sres_linalg::{Matrix, linear_algebra};
//!
//! let quarter_turn = Matrix::from_columns(2, 2, vec![0.0, 1.0, -1.0, 0.0]);
//! let eigen = linear_algebra("faer")?.eigen(&quarter_turn)?;
//! assert!((eigen.values[0].im.abs() - 1.0).abs() < 1e-12);
//! # Ok::<(), sres_linalg::LinalgError>(())
//! ```

#![deny(unsafe_code)]
#![warn(clippy::disallowed_methods)]

mod balance;
mod checked;
mod guarded;
mod matrix;
mod pencil;
mod schur_vectors;
mod with_faer;
#[allow(unsafe_code)]
mod with_lapack;
mod with_nalgebra;

use std::sync::Arc;

pub use matrix::Matrix;
pub use num_complex::Complex64;

/// The name of the backend to use when the user names none.
pub const DEFAULT_BACKEND: &str = "faer";

/// Why there is no answer.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum LinalgError {
    /// The backend does not exist or is not installed. The text says what to install.
    #[error("{0}")]
    Missing(String),
    /// The matrices are not square, or do not fit each other.
    #[error("the matrices have the wrong shapes")]
    Shape,
    /// An entry is NaN or infinite.
    #[error("a matrix holds NaN or infinity")]
    NotFinite,
    /// The matrix has no inverse, or the pencil is singular for every λ.
    #[error("the matrix is singular")]
    Singular,
    /// An iteration reached its cap.
    #[error("the iteration did not converge")]
    NoConvergence,
}

/// The solutions of A·v = λ·v.
#[derive(Clone, Debug)]
pub struct Eigen {
    /// Each λ. A real one has an imaginary part of exactly zero.
    pub values: Vec<Complex64>,
    /// Column j is the right eigenvector of `values[j]`, of length 1.
    pub vectors: Matrix<Complex64>,
}

/// The solutions of β·A·v = α·B·v. The eigenvalue α/β is infinite where β is zero.
#[derive(Clone, Debug)]
pub struct GeneralizedEigen {
    /// Each α.
    pub alpha: Vec<Complex64>,
    /// Each β.
    pub beta: Vec<Complex64>,
    /// Column j is the right eigenvector of `alpha[j]` and `beta[j]`, of length 1.
    pub vectors: Matrix<Complex64>,
}

/// Dense work on real matrices. Every call ends in bounded time, with finite numbers or an error.
pub trait LinearAlgebra: Send + Sync {
    /// The name that `--linalg` takes.
    fn name(&self) -> &str;

    /// The X with A·X = B, for a square A, by LU with row pivoting.
    fn solve(&self, a: &Matrix, b: &Matrix) -> Result<Matrix, LinalgError>;

    /// Orthonormal columns that span the right singular vectors whose singular value is at most
    /// `tolerance` times the largest, by falling singular value.
    fn null_space(&self, a: &Matrix, tolerance: f64) -> Result<Matrix, LinalgError>;

    /// All eigenvalues and right eigenvectors, in no particular order.
    fn eigen(&self, a: &Matrix) -> Result<Eigen, LinalgError>;

    /// All eigenvalues and right eigenvectors of the pencil (A, B), in no particular order.
    ///
    /// Unless overridden, this calls [`eigen`](Self::eigen) on (A − σ·B)⁻¹·B for a suitable σ.
    fn generalized_eigen(&self, a: &Matrix, b: &Matrix) -> Result<GeneralizedEigen, LinalgError> {
        pencil::shift_and_invert(self, a, b)
    }
}

/// The backend with this name: `nalgebra`, `faer` or `lapack`.
pub fn linear_algebra(name: &str) -> Result<Arc<dyn LinearAlgebra>, LinalgError> {
    let library: Box<dyn LinearAlgebra> = match name {
        "nalgebra" => Box::new(with_nalgebra::Nalgebra),
        "faer" => Box::new(with_faer::Faer),
        "lapack" => Box::new(with_lapack::Lapack::load()?),
        _ => {
            return Err(LinalgError::Missing(format!(
                "no linear-algebra backend is called `{name}`: choose nalgebra, faer or lapack"
            )));
        }
    };
    Ok(Arc::new(guarded::Guarded(library)))
}
