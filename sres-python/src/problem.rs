//! A problem: its text, its variables, and random instances of it.

use std::path::PathBuf;

use pyo3::prelude::*;
use pyo3::types::PyDict;
use sres_cli::embedded;
use sres_core::Variable;

use crate::arrays::{self, Columns};
use crate::error::raised;

/// Names and NumPy's shapes, in declared order.
type Shapes = Vec<(String, Vec<usize>)>;

#[pyclass(frozen, module = "sres._native")]
pub struct Problem(pub sres_core::Problem);

#[pymethods]
impl Problem {
    #[staticmethod]
    fn parse(py: Python<'_>, name: &str, text: &str) -> PyResult<Self> {
        let parsed = py.detach(|| sres_core::Problem::parse(name, text));
        parsed.map(Self).map_err(raised)
    }

    #[staticmethod]
    fn find(py: Python<'_>, argument: PathBuf) -> PyResult<Self> {
        let found = py.detach(|| embedded::problem(&argument));
        found.map(Self).map_err(raised)
    }

    fn name(&self) -> &str {
        self.0.name()
    }

    fn about(&self) -> &str {
        self.0.about()
    }

    fn source(&self) -> &str {
        self.0.source()
    }

    fn inputs(&self) -> Shapes {
        shapes(&self.0.system().inputs)
    }

    fn unknowns(&self) -> Shapes {
        shapes(self.0.system().declared_unknowns())
    }

    fn outputs(&self) -> Shapes {
        shapes(&embedded::outputs(&self.0))
    }

    fn check_options(&self, flags: Vec<String>) -> PyResult<()> {
        embedded::options(&self.0, &flags).map(drop).map_err(raised)
    }

    fn sample<'py>(
        &self,
        py: Python<'py>,
        count: usize,
        seed: u64,
    ) -> PyResult<Bound<'py, PyDict>> {
        let system = self.0.system();
        let columns = Columns::new(py, &system.inputs, &[count])?;
        for index in 0..count {
            py.check_signals()?;
            let instance = sres_core::draw(system, seed, index).map_err(raised)?;
            columns.writer().put(index, &instance.inputs);
        }
        columns.into_dict(&arrays::keys(py, &system.inputs))
    }
}

fn shapes(variables: &[Variable]) -> Shapes {
    let shaped = |it: &Variable| (it.name.clone(), arrays::shape(it).collect());
    variables.iter().map(shaped).collect()
}
