//! What a method must supply for refinement: points near the roots.

use sres_linalg::LinearAlgebra;
use sres_poly::{Complex64, Graph, Values};
use sres_template::Layout;

use super::cluster::Centre;

/// One attempt at one instance.
#[derive(Clone, Copy)]
pub struct Attempt<'a> {
    /// The values of the source's own graph.
    pub values: &'a Values<f64>,
    /// The binary logarithm of each unknown's expected size: a whole number.
    pub exponents: &'a [f64],
    /// Zero at first. Any other number may seed a different way to the same roots.
    pub variant: u64,
    pub linalg: &'a dyn LinearAlgebra,
}

/// Turns an instance into an eigenproblem, and that into points.
pub trait Source: Sync {
    /// The system's graph, with any more nodes at its end.
    fn graph(&self) -> &Graph;

    /// Points, one after another, among which are all the roots. Of a conjugate pair only one is
    /// listed. Spurious points and NaN are welcome. `None` if the linear algebra failed.
    fn candidates(&self, attempt: Attempt) -> Option<Vec<Complex64>>;

    /// The template, if it is one. Only that can be run in more precision.
    fn layout(&self) -> Option<&Layout> {
        None
    }

    /// Guesses at multiple roots that are better than the means of candidates, largest first.
    fn centres(&self, _attempt: Attempt) -> Option<Vec<Centre>> {
        None
    }
}
