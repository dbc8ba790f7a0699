//! A call's arguments, checked against the declared inputs and read in place, whatever their strides.

use std::ops::Range;

use numpy::{
    PyArrayDescrMethods, PyArrayDyn, PyArrayMethods, PyUntypedArray, PyUntypedArrayMethods,
};
use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyTuple};
use sres_core::Variable;

use crate::engine::Call;

pub struct Instances<'py> {
    pub count: usize,
    reader: Reader,
    _arrays: Vec<Bound<'py, PyArrayDyn<f64>>>,
}

/// What reads [`Instances`], with or without the GIL.
pub struct Reader {
    views: Vec<View>,
    count: usize,
}

// SAFETY: it only reads, and is only lent out by the `Instances` that keep the arrays alive.
unsafe impl Sync for Reader {}

/// One input of every instance.
struct View {
    first: *const f64,
    rows: usize,
    cols: usize,
    /// In bytes: to the next instance, row and column.
    strides: [isize; 3],
}

impl<'py> Instances<'py> {
    /// In a batch, an input without a first axis is the same in every instance.
    pub fn new(
        inputs: &[Variable],
        given: &Bound<'py, PyTuple>,
        named: &Bound<'py, PyDict>,
        call: Call,
    ) -> PyResult<Self> {
        if given.len() != inputs.len() || !named.is_empty() {
            check_names(inputs, given.len(), named)?;
        }
        let (mut arrays, mut views) = (
            Vec::with_capacity(inputs.len()),
            Vec::with_capacity(inputs.len()),
        );
        let mut counted: Option<(usize, &str)> = None;
        for (place, input) in inputs.iter().enumerate() {
            let argument = match place < given.len() {
                true => given.get_item(place)?,
                false => named.as_any().get_item(&input.name)?,
            };
            let array = floats(argument, &input.name)?;
            let (view, count) =
                view(&array, input, call).ok_or_else(|| wrong_shape(&array, input, call))?;
            if let Some(count) = count {
                let (first, name) = *counted.get_or_insert((count, &input.name));
                if first != count {
                    return Err(PyValueError::new_err(format!(
                        "`{name}` holds {first} instances, but `{}` holds {count}",
                        input.name
                    )));
                }
            }
            views.push(view);
            arrays.push(array);
        }
        let count = match (call, counted) {
            (Call::Single, _) => 1,
            (Call::Batch, Some((count, _))) => count,
            (Call::Batch, None) => {
                return Err(PyValueError::new_err(
                    "no input has a first axis of instances; `solve` takes a single instance",
                ));
            }
        };
        Ok(Self {
            count,
            reader: Reader { views, count },
            _arrays: arrays,
        })
    }

    pub fn reader(&self) -> &Reader {
        &self.reader
    }
}

impl Reader {
    /// Copies these instances to the start of `flat`.
    pub fn get(&self, range: Range<usize>, mut flat: &mut [f64]) {
        assert!(range.end <= self.count);
        for index in range {
            for view in &self.views {
                let [across, down, right] = view.strides;
                for col in 0..view.cols {
                    let column = flat.split_off_mut(..view.rows).expect("there is room");
                    for (row, entry) in column.iter_mut().enumerate() {
                        let offset =
                            index as isize * across + row as isize * down + col as isize * right;
                        // SAFETY: each index is within the array's shape, or has a stride of zero.
                        *entry = unsafe { view.first.byte_offset(offset).read_unaligned() };
                    }
                }
            }
        }
    }
}

/// The view, and the length of the first axis if that counts instances.
fn view(
    array: &Bound<'_, PyArrayDyn<f64>>,
    input: &Variable,
    call: Call,
) -> Option<(View, Option<usize>)> {
    let (shape, steps) = (array.shape(), array.strides());
    let has_instances = call == Call::Batch && shape.len() > super::shape(input).len();
    let first = usize::from(has_instances);
    let own = &shape[first..];
    if !super::shape(input).eq(own.iter().copied()) && own != [input.rows, input.cols] {
        return None;
    }
    let mut strides = [0; 3];
    strides[1 - first..][..steps.len()].copy_from_slice(steps);
    let view = View {
        first: array.data(),
        rows: input.rows,
        cols: input.cols,
        strides,
    };
    Some((view, has_instances.then(|| shape[0])))
}

/// The argument as an array of doubles. Complex numbers and text are refused, not cut or parsed.
fn floats<'py>(argument: Bound<'py, PyAny>, name: &str) -> PyResult<Bound<'py, PyArrayDyn<f64>>> {
    let argument = match argument.cast_into() {
        Ok(array) => return Ok(array),
        Err(error) => error.into_inner(),
    };
    let py = argument.py();
    let convert = || {
        if argument.is_none() {
            return Err(PyValueError::new_err("it is None"));
        }
        let array = py.import("numpy")?.call_method1("asarray", (&argument,))?;
        let dtype = array.cast::<PyUntypedArray>()?.dtype();
        if !b"biufO".contains(&dtype.kind()) {
            return Err(PyValueError::new_err(format!("its type is {dtype}")));
        }
        Ok(array.call_method1("astype", ("float64",))?.cast_into()?)
    };
    convert().map_err(|error| {
        match error.is_instance_of::<PyValueError>(py) || error.is_instance_of::<PyTypeError>(py) {
            true => PyValueError::new_err(format!(
                "`{name}` is not an array of real numbers: {}",
                error.value(py)
            )),
            false => error,
        }
    })
}

fn check_names(inputs: &[Variable], given: usize, named: &Bound<'_, PyDict>) -> PyResult<()> {
    let wrong = |cause: String| {
        let names: Vec<&str> = inputs.iter().map(|input| input.name.as_str()).collect();
        let all = names.join(", ");
        Err(PyTypeError::new_err(format!(
            "{cause}; the inputs are ({all})"
        )))
    };
    if given > inputs.len() {
        return wrong(format!("{given} inputs are too many"));
    }
    for key in named.keys() {
        let key = key.to_string();
        match inputs.iter().position(|input| input.name == key) {
            None => return wrong(format!("`{key}` is no input")),
            Some(place) if place < given => return wrong(format!("`{key}` is given twice")),
            Some(_) => {}
        }
    }
    for input in &inputs[given..] {
        if !named.contains(&input.name)? {
            return wrong(format!("`{}` is missing", input.name));
        }
    }
    Ok(())
}

fn wrong_shape(array: &Bound<'_, PyArrayDyn<f64>>, input: &Variable, call: Call) -> PyErr {
    let tuple = |sizes: Vec<String>| match sizes.as_slice() {
        [only] => format!("({only},)"),
        _ => format!("({})", sizes.join(", ")),
    };
    let (found, declared) = (array.shape(), super::shape(input).collect::<Vec<_>>());
    let instances = (call == Call::Batch).then(|| "n".to_owned());
    let wanted = instances
        .into_iter()
        .chain(declared.iter().map(ToString::to_string));
    let hint = if declared.len() == 2
        && found.ends_with(&[input.cols, input.rows])
        && input.rows != input.cols
    {
        ": it seems transposed"
    } else if call == Call::Single && found.get(1..) == Some(&declared) {
        ": `solve_batch` takes a first axis of instances"
    } else {
        ""
    };
    PyValueError::new_err(format!(
        "`{}` has the shape {}, but must have {}{hint}",
        input.name,
        tuple(found.iter().map(ToString::to_string).collect()),
        tuple(wanted.collect()),
    ))
}
