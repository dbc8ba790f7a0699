//! The stages that depend on the problem: traced as branch-free arithmetic, and then turned into
//! statements or into a table for an interpreter.

mod body;
pub(crate) mod horner;
pub(crate) mod lower;
pub(crate) mod packed;
pub(crate) mod program;
mod split;
pub(crate) mod stages;
pub(crate) mod straight;
pub(crate) mod tabulate;
