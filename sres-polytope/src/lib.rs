//! Exact lattice polytopes in any dimension: convex hulls, Minkowski sums, lattice points and
//! mixed volume.
//!
//! Nothing here rounds. Numbers are machine words with 128-bit products, and big integers past that.
//!
//! Nothing here hangs either. A polytope in twenty dimensions can have more facets than fit in
//! memory, so every operation counts its steps and gives up after about a second's worth: with
//! `None`, or with a polytope that [is too complex](Polytope::is_too_complex). Steps are counted,
//! not timed, so the outcome is the same on every machine.
//!
//! ```
//! use sres_polytope::{Polytope, mixed_volume};
//!
//! let line = Polytope::unit_simplex(2);
//! let conic = line.minkowski_sum(&line);
//! assert_eq!(conic.vertices(), [[0, 0], [0, 2], [2, 0]]);
//! assert_eq!(conic.lattice_points(100).unwrap().len(), 6);
//! assert_eq!(mixed_volume(&[conic.clone(), conic]), Some(4));
//! ```

#![forbid(unsafe_code)]
#![warn(clippy::disallowed_methods)]

mod budget;
mod displacement;
mod form;
mod hull;
mod lattice;
mod polytope;
mod sums;
mod volume;
mod whole;

pub use polytope::Polytope;
#[doc(hidden)]
pub use sums::{Sum, Summand, Sums};
pub use volume::mixed_volume;
