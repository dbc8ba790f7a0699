//! `sres._native`: the part of the Python module that is written in Rust.
//!
//! It converts arrays, errors and signals. The public classes, the cache and the compiler are in
//! `python/sres`, and `_native.pyi` there lists what this crate offers.
#![cfg(feature = "module")]

mod arrays;
mod engine;
mod error;
mod job;
mod problem;
mod runner;
mod solver;

use std::ffi::OsString;

use pyo3::prelude::*;

/// Runs the `sres` command, and gives its exit status.
#[pyfunction]
fn main(py: Python<'_>, words: Vec<OsString>) -> u8 {
    py.detach(|| sres_cli::main(&words))
}

/// The names of the built-in problems.
#[pyfunction]
fn catalogue() -> Vec<&'static str> {
    sres_cli::embedded::catalogue()
}

#[pymodule]
fn _native(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add("VERSION", env!("CARGO_PKG_VERSION"))?;
    module.add(
        "NoSolverError",
        module.py().get_type::<error::NoSolverError>(),
    )?;
    module.add_class::<problem::Problem>()?;
    module.add_class::<runner::Runner>()?;
    module.add_class::<solver::Solver>()?;
    module.add_function(wrap_pyfunction!(catalogue, module)?)?;
    module.add_function(wrap_pyfunction!(main, module)?)
}
