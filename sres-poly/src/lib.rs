//! Scalars, monomials, sparse Laurent polynomials, and the graph that computes coefficients.
//!
//! Coefficients are never expanded in the inputs. Each is a [`Node`] of a [`Graph`], and one
//! evaluator runs that graph over any [`Scalar`]: [`Zp`] for supports and ranks, `f64` for solving.

#![forbid(unsafe_code)]
#![warn(clippy::disallowed_methods)]

mod dense;
mod double_double;
mod dual;
mod evaluate;
mod function;
mod graph;
mod monomial;
mod node;
mod op;
mod polynomial;
mod sample;
mod scalar;
mod tangent;
mod zp;

pub use dense::{null_space_mixer, rank, reduce_rows};
#[doc(hidden)]
pub use double_double::DoubleDouble;
#[doc(hidden)]
pub use dual::Dual;
pub use evaluate::{Undefined, Values};
pub use fastrand::Rng;
#[doc(hidden)]
pub use function::{Function, modulus, reciprocal};
pub use graph::Graph;
pub use malachite::Rational;
pub use monomial::Monomial;
#[doc(hidden)]
pub use node::Operation;
pub use node::{Node, Product};
pub use num_complex::Complex64;
pub use op::Op;
pub use polynomial::Polynomial;
pub use sample::{Distribution, Instance, Sample};
pub use scalar::Scalar;
#[doc(hidden)]
pub use tangent::Tangent;
pub use zp::Zp;
