//! Between NumPy's arrays and a solver's flat numbers.
//!
//! Flat numbers hold the variables in declared order, each column by column. In NumPy a scalar has
//! no axis, a column has one, and any other matrix has two.

mod columns;
mod instances;

use pyo3::prelude::*;
use pyo3::types::PyString;
use sres_core::Variable;

pub use columns::Columns;
pub use instances::Instances;

/// A variable's shape in NumPy.
pub fn shape(variable: &Variable) -> impl ExactSizeIterator<Item = usize> + use<> {
    let axes = match (variable.rows, variable.cols) {
        (1, 1) => 0,
        (_, 1) => 1,
        _ => 2,
    };
    [variable.rows, variable.cols].into_iter().take(axes)
}

/// The names, ready for use as attributes.
pub fn keys(py: Python<'_>, variables: &[Variable]) -> Vec<Py<PyString>> {
    let key = |variable: &Variable| PyString::intern(py, &variable.name).unbind();
    variables.iter().map(key).collect()
}
