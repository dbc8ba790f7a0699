//! A solver: generating, storing, emitting and testing it.

use std::path::PathBuf;
use std::sync::Arc;

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use sres_cli::embedded;
use sres_core::Event;

use crate::engine;
use crate::error::raised;
use crate::job::{Job, watched};
use crate::problem::Problem;

/// The object of `--json`, the complaint, the warning, the page, and each plot after its file name.
type Verdict = (
    String,
    Option<String>,
    Option<String>,
    String,
    Vec<(String, String)>,
);

#[pyclass(frozen, module = "sres._native")]
pub struct Solver(pub Arc<sres_core::Solver>);

#[pymethods]
impl Solver {
    #[staticmethod]
    fn generate(
        problem: &Problem,
        flags: Vec<String>,
        watcher: &Bound<'_, PyAny>,
    ) -> PyResult<Self> {
        let problem = problem.0.clone();
        let mut options = embedded::options(&problem, &flags).map_err(raised)?;
        Self::of(watched(watcher, move |job| {
            job.news().doing = "counting the roots".into();
            options.interrupt = job.abandoned.clone();
            let observed = job.clone();
            options.observer = Arc::new(move |event| tell(&observed, event));
            let solver = sres_core::generate(&problem, &options)?;
            let advice = embedded::constraint_advice(&solver);
            job.news().warnings.extend(advice);
            Ok(solver)
        })?)
    }

    #[staticmethod]
    fn load(py: Python<'_>, path: PathBuf) -> PyResult<Self> {
        Self::of(py.detach(|| sres_core::Solver::load(path)))
    }

    #[staticmethod]
    fn from_json(py: Python<'_>, text: &str) -> PyResult<Self> {
        Self::of(py.detach(|| sres_core::Solver::from_json(text)))
    }

    fn to_json(&self) -> String {
        self.0.to_json()
    }

    fn save(&self, py: Python<'_>, path: PathBuf) -> PyResult<()> {
        Ok(py.detach(|| sres_core::write_whole(path, self.0.to_json()))?)
    }

    fn problem(&self) -> Problem {
        Problem(self.0.problem().clone())
    }

    fn facts(&self) -> String {
        embedded::facts(&self.0).to_string()
    }

    fn emit(&self, language: &str, watcher: &Bound<'_, PyAny>) -> PyResult<String> {
        let (solver, language) = (self.0.clone(), language.parse());
        watched(watcher, move |_| sres_emit::emit(&solver, language?))?
            .map_err(|error| PyValueError::new_err(error.to_string()))
    }

    fn kernel_flags(&self) -> Vec<String> {
        engine::definitions(&self.0)
    }

    fn test(&self, flags: Vec<String>, watcher: &Bound<'_, PyAny>) -> PyResult<Verdict> {
        let solver = (*self.0).clone();
        let verdict = watched(watcher, move |job| {
            job.news().doing = "testing".into();
            embedded::test(solver, &flags, move |share| {
                job.unwind_if_abandoned();
                job.news().share = share;
            })
        })?;
        let verdict = verdict.map_err(raised)?;
        Ok((
            verdict.object.to_string(),
            verdict.complaint,
            verdict.warning,
            verdict.page,
            verdict.plots,
        ))
    }
}

impl Solver {
    fn of(result: Result<sres_core::Solver, sres_core::Error>) -> PyResult<Self> {
        result.map(|solver| Self(Arc::new(solver))).map_err(raised)
    }
}

fn tell(job: &Job, event: Event) {
    let mut news = job.news();
    match event {
        Event::Roots(count) => news.doing = format!("{count} roots, searching"),
        Event::Warning(text) => news.warnings.push(text),
        Event::Progress(share, best) => {
            news.share = share;
            if let Some(size) = best {
                news.doing = format!("best so far {size}");
            }
        }
        _ => {}
    }
}
