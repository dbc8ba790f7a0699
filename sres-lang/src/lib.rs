//! The problem language of sres: a TOML file becomes a [`System`].
//!
//! `file` reads the TOML, and `syntax` the expressions in its strings. `lower` turns each into a
//! matrix of graph nodes in which unknowns are leaves. `algebra` does the arithmetic on those
//! nodes, and expands the equations, and only them, into polynomials.

#![forbid(unsafe_code)]
#![warn(clippy::disallowed_methods)]

#[doc(hidden)]
pub mod algebra;
mod error;
mod file;
mod limits;
mod lower;
mod problem;
mod syntax;
mod system;
mod units;
mod way_back;

pub use error::ProblemError;
pub use file::Settings;
#[doc(hidden)]
pub use file::decode_text;
pub use problem::Problem;
pub use system::{Condition, Output, System, Truth, Variable};
#[doc(hidden)]
pub use way_back::{Branch, WayBack};

/// The JSON Schema of a problem file, for editors.
pub const PROBLEM_SCHEMA: &str = include_str!("../problem.schema.json");
