//! Arithmetic on graph nodes, matrices of them and polynomials over them. The graph that comes out
//! is the first stage of every solver, so each operation is written to take few products.

mod angle;
mod builder;
mod compact;
mod derivative;
mod determinant;
mod expand;
mod hoist;
mod matrix;

pub(crate) use angle::pi;
pub use builder::Builder;
pub(crate) use compact::Compact;
pub use compact::copy;
pub(crate) use expand::{Expander, Fraction, Obstacle};
pub use hoist::tighten;
pub use matrix::Matrix;
