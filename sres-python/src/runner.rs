//! The calls that take instances. None holds the GIL while it solves.

use std::ops::Range;
use std::path::PathBuf;
use std::time::Instant;

use numpy::PyArray1;
use pyo3::exceptions::PyOSError;
use pyo3::intern;
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyString, PyTuple, PyType};
use sres_core::{Complex64, Root, Variable};

use crate::arrays::{self, Columns, Instances};
use crate::engine::{Call, Chunk, Engine};
use crate::error::raised;
use crate::job::PATIENCE;
use crate::solver::Solver;

/// How many instances are solved at once: many SIMD groups, whose roots still fit the cache.
const CHUNK: usize = 128;
/// How far, relative to its size, a kernel's root may lie from the run-time solver's and be the same.
const SAME_ROOT: f64 = 1e-3;

type Keywords<'py> = Bound<'py, PyDict>;
type Counts<'py> = Bound<'py, PyArray1<i64>>;

#[pyclass(frozen, module = "sres._native")]
pub struct Runner {
    engine: Engine,
    inputs: Vec<Variable>,
    outputs: Vec<Variable>,
    keys: Vec<Py<PyString>>,
    /// The class of what `solve` returns.
    roots: Py<PyType>,
}

#[pymethods]
impl Runner {
    #[new]
    fn new(solver: &Solver, library: Option<PathBuf>, roots: Bound<'_, PyType>) -> PyResult<Self> {
        let problem = solver.0.problem();
        let outputs = sres_cli::embedded::outputs(problem);
        Ok(Self {
            engine: match library {
                Some(path) => {
                    Engine::compiled(solver.0.clone(), &path).map_err(PyOSError::new_err)?
                }
                None => Engine::run_time(solver.0.clone()),
            },
            inputs: problem.system().inputs.clone(),
            keys: arrays::keys(roots.py(), &outputs),
            outputs,
            roots: roots.unbind(),
        })
    }

    fn is_compiled(&self) -> bool {
        self.engine.is_compiled()
    }

    fn solve<'py>(
        &self,
        given: &Bound<'py, PyTuple>,
        named: &Keywords<'py>,
    ) -> PyResult<Bound<'py, PyAny>> {
        let (py, engine) = (given.py(), &self.engine);
        let mut chunk = engine.chunk(1);
        let instances = Instances::new(&self.inputs, given, named, Call::Single)?;
        instances.reader().get(0..1, &mut chunk.inputs);
        py.detach(|| engine.solve(Call::Single, 1, &mut chunk));
        let roots = engine.roots(&chunk, 0);
        let columns = Columns::new(py, &self.outputs, &[roots.len()])?;
        let writer = columns.writer();
        roots
            .enumerate()
            .for_each(|(row, root)| writer.put(row, root));
        let roots = self.roots.bind(py).call0()?;
        roots.setattr(intern!(py, "__dict__"), columns.into_dict(&self.keys)?)?;
        Ok(roots)
    }

    fn solve_batch<'py>(
        &self,
        given: &Bound<'py, PyTuple>,
        named: &Keywords<'py>,
    ) -> PyResult<(Counts<'py>, Bound<'py, PyDict>)> {
        let instances = Instances::new(&self.inputs, given, named, Call::Batch)?;
        let most = self.engine.solver.root_count();
        let columns = Columns::new(given.py(), &self.outputs, &[instances.count, most])?;
        let writer = columns.writer();
        let found = self.each_solved(
            given.py(),
            &instances,
            Call::Batch,
            |chunk, place, index| {
                let roots = self.engine.roots(chunk, place);
                writer.fill(index * most + roots.len()..(index + 1) * most, f64::NAN);
                (roots.enumerate()).for_each(|(root, flat)| writer.put(index * most + root, flat));
            },
        )?;
        Ok((found, columns.into_dict(&self.keys)?))
    }

    /// The number of roots of each instance, and for each root in turn a matrix with a row for each
    /// flat input and a column for each flat output.
    fn derivatives<'py>(
        &self,
        given: &Bound<'py, PyTuple>,
        named: &Keywords<'py>,
        is_batch: bool,
    ) -> PyResult<(Counts<'py>, Bound<'py, PyArray1<f64>>)> {
        let (engine, call) = (
            &self.engine,
            if is_batch { Call::Batch } else { Call::Single },
        );
        let instances = Instances::new(&self.inputs, given, named, call)?;
        let mut flat = Vec::new();
        let found = self.each_solved(given.py(), &instances, call, |chunk, place, _| {
            if engine.roots(chunk, place).len() == 0 {
                return;
            }
            // A kernel gives only outputs, so the run-time solver locates the same roots again.
            let inputs = &chunk.inputs[place * engine.input_len..][..engine.input_len];
            let solution = engine.solver.solve(inputs).expect("the length is right");
            let matrices = engine.solver.derivatives(inputs, &solution.roots);
            for outputs in engine.roots(chunk, place) {
                let end = flat.len() + engine.input_len * engine.output_len;
                let matrix =
                    same_root(&solution.roots, outputs).and_then(|it| matrices[it].as_ref());
                flat.extend(matrix.into_iter().flat_map(|it| it.as_slice()));
                flat.resize(end, f64::NAN);
            }
        })?;
        Ok((found, PyArray1::from_vec(given.py(), flat)))
    }

    /// The flat outputs and unknowns, and the facts, of all complex roots.
    fn solve_complex<'py>(
        &self,
        given: &Bound<'py, PyTuple>,
        named: &Keywords<'py>,
    ) -> PyResult<Bound<'py, PyDict>> {
        let (py, mut inputs) = (given.py(), vec![0.0; self.engine.input_len]);
        let instances = Instances::new(&self.inputs, given, named, Call::Single)?;
        instances.reader().get(0..1, &mut inputs);
        let solution = py.detach(|| self.engine.solver.solve(&inputs));
        let solution = solution.map_err(raised)?;
        let (roots, answer) = (|| solution.roots.iter(), PyDict::new(py));
        let flat = |part: fn(&Root) -> &[Complex64]| {
            PyArray1::from_iter(py, roots().flat_map(part).copied())
        };
        answer.set_item("outputs", flat(|root| &root.outputs))?;
        answer.set_item("unknowns", flat(|root| &root.unknowns))?;
        answer.set_item(
            "residual",
            PyArray1::from_iter(py, roots().map(|it| it.residual)),
        )?;
        answer.set_item("real", PyArray1::from_iter(py, roots().map(|it| it.real)))?;
        let multiplicities = roots().map(|it| it.multiplicity as i64);
        answer.set_item("multiplicity", PyArray1::from_iter(py, multiplicities))?;
        answer.set_item("missing", solution.missing)?;
        answer.set_item("shortfall", solution.shortfall.map(|it| it.to_string()))?;
        Ok(answer)
    }
}

impl Runner {
    /// Solves every instance, and gives `take` its chunk, its place there and its index. Returns
    /// how many roots each has.
    fn each_solved<'py>(
        &self,
        py: Python<'py>,
        instances: &Instances,
        call: Call,
        mut take: impl FnMut(&Chunk, usize, usize) + Send,
    ) -> PyResult<Counts<'py>> {
        let (engine, reader, count) = (&self.engine, instances.reader(), instances.count);
        let (mut chunk, mut found) = (engine.chunk(count.min(CHUNK)), Vec::with_capacity(count));
        let mut solve = |range: Range<usize>, found: &mut Vec<i64>| {
            reader.get(range.clone(), &mut chunk.inputs);
            engine.solve(call, range.len(), &mut chunk);
            for (place, index) in range.enumerate() {
                take(&chunk, place, index);
                found.push(engine.roots(&chunk, place).len() as i64);
            }
        };
        while found.len() < count {
            py.detach(|| {
                let started = Instant::now();
                while found.len() < count && started.elapsed() < PATIENCE {
                    solve(found.len()..count.min(found.len() + CHUNK), &mut found);
                }
            });
            py.check_signals()?;
        }
        Ok(PyArray1::from_vec(py, found))
    }
}

/// The place of the real root that has these outputs.
fn same_root(roots: &[Root], outputs: &[f64]) -> Option<usize> {
    let size = outputs
        .iter()
        .map(|x| x.abs())
        .sum::<f64>()
        .max(f64::EPSILON);
    let distance = |root: &Root| -> f64 {
        let pairs = root.outputs.iter().zip(outputs);
        pairs.map(|(theirs, ours)| (theirs - ours).l1_norm()).sum()
    };
    (roots.iter().enumerate().filter(|(_, root)| root.real))
        .map(|(place, root)| (place, distance(root)))
        .filter(|&(_, distance)| distance <= SAME_ROOT * size)
        .min_by(|a, b| a.1.total_cmp(&b.1))
        .map(|(place, _)| place)
}
