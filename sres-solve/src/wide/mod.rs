//! Floating point of any precision, for what double precision cannot decide.

mod aberth;
mod complex;
mod hessenberg;
mod real;
mod scalar;

pub(super) use aberth::{Dense, are_isolated};
pub(crate) use complex::Complex;
pub(crate) use hessenberg::{eigenvector, recurrence, subtract_multiple, to_hessenberg};
pub(crate) use real::Real;
