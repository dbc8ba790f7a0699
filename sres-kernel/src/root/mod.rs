//! The stages that work on one root, however it was found.

pub(crate) mod at_root;
mod least_squares;
mod polish;
mod quick_polish;
mod report;
pub(crate) mod way_back;
