//! The two swappable services of the generator: rank tests ([`RankField`]) and computer algebra
//! ([`Algebra`]).

#![deny(unsafe_code)]
#![warn(clippy::disallowed_methods)]

mod algebra;
mod error;
mod rank;
mod row_echelon;

pub use algebra::{Algebra, Ideal, Quotient, TermOrder, algebra, algebra_plugin};
pub use error::BackendError;
pub use rank::{
    Coefficients, FloatField, ModularField, RankField, RationalField, Tableau, rank_field,
};
#[doc(hidden)]
pub use rank::{columns_used, eliminate, first_shared, full_set};
#[doc(hidden)]
pub use row_echelon::{RowEchelon, add_multiple};
