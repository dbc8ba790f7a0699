//! A kernel's code as a typed tree, in what C and Rust have in common.
//!
//! Traced stages are built in it, and the fixed parts are read into it from Rust source. There each
//! binding states its type, nothing is generic, and every result is given by `return`.

mod primitive;
mod read;
mod simplify;
mod specialise;
mod tree;

pub use primitive::{Primitive, Width};
pub use tree::{
    Binding, Build, Expression, Function, Inlining, Operator, Section, Statement, Type,
};

pub(crate) use read::read;
pub(crate) use simplify::{Known, simplify};
pub(crate) use specialise::specialise;
