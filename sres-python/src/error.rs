//! The command's failures as Python's exceptions, with the same text.

use pyo3::exceptions::PyValueError;
use pyo3::{PyErr, create_exception};
use sres_cli::embedded::{Failure, Status, failure_text};

create_exception!(
    sres,
    NoSolverError,
    PyValueError,
    "The problem is well formed, but no stable solver of it was found."
);

pub fn raised(failure: impl Into<Failure>) -> PyErr {
    let failure = failure.into();
    match failure.status {
        Status::Failed => NoSolverError::new_err(failure_text(&failure)),
        _ => PyValueError::new_err(failure_text(&failure)),
    }
}
