//! New arrays, one for each variable, that are filled a row of flat numbers at a time.

use std::ops::Range;
use std::ptr::null_mut;

use numpy::npyffi::{NpyTypes, PY_ARRAY_API, get_type_object, npy_intp};
use numpy::{Element, PyArrayDescrMethods, PyArrayDyn, PyArrayMethods};
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyString};
use sres_core::Variable;

/// Two leading axes, and two of a matrix.
const MOST_AXES: usize = 4;

/// Arrays in C order that Python has not seen yet. Every row must be written.
pub struct Columns<'py> {
    py: Python<'py>,
    arrays: Vec<Bound<'py, PyArrayDyn<f64>>>,
    writer: Writer,
}

/// What fills [`Columns`], with or without the GIL. One thread uses it at a time.
pub struct Writer {
    /// Each array's first entry, and its variable's rows and columns.
    targets: Vec<(*mut f64, usize, usize)>,
    rows: usize,
}

// SAFETY: it is only lent out by the `Columns` that own the memory, to the thread that made them.
unsafe impl Sync for Writer {}

impl<'py> Columns<'py> {
    /// Each array has the `leading` axes, which count the rows, and then its variable's.
    pub fn new(py: Python<'py>, variables: &[Variable], leading: &[usize]) -> PyResult<Self> {
        let arrays: Vec<_> = (variables.iter())
            .map(|variable| empty(py, leading.iter().copied().chain(super::shape(variable))))
            .collect::<PyResult<_>>()?;
        let targets = arrays.iter().zip(variables);
        let writer = Writer {
            targets: targets
                .map(|(array, it)| (array.data(), it.rows, it.cols))
                .collect(),
            rows: leading.iter().product(),
        };
        Ok(Self { py, arrays, writer })
    }

    pub fn writer(&self) -> &Writer {
        &self.writer
    }

    pub fn into_dict(self, keys: &[Py<PyString>]) -> PyResult<Bound<'py, PyDict>> {
        let dict = PyDict::new(self.py);
        (keys.iter().zip(self.arrays)).try_for_each(|(key, array)| dict.set_item(key, array))?;
        Ok(dict)
    }
}

impl Writer {
    pub fn put(&self, row: usize, mut flat: &[f64]) {
        assert!(row < self.rows);
        for &(first, rows, cols) in &self.targets {
            let entries = flat.split_off(..rows * cols).expect("a row is whole");
            for (j, column) in entries.chunks_exact(rows).enumerate() {
                for (i, &entry) in column.iter().enumerate() {
                    // SAFETY: the array has `self.rows` blocks of `rows` × `cols` entries.
                    unsafe { first.add((row * rows + i) * cols + j).write(entry) };
                }
            }
        }
    }

    pub fn fill(&self, range: Range<usize>, value: f64) {
        assert!(range.end <= self.rows);
        for &(first, rows, cols) in &self.targets {
            for place in range.start * rows * cols..range.end * rows * cols {
                // SAFETY: as in `put`.
                unsafe { first.add(place).write(value) };
            }
        }
    }
}

/// `numpy.empty`. rust-numpy's constructors panic where this raises `MemoryError`.
fn empty(
    py: Python<'_>,
    shape: impl Iterator<Item = usize>,
) -> PyResult<Bound<'_, PyArrayDyn<f64>>> {
    let (mut sizes, mut axes) = ([0; MOST_AXES], 0);
    for size in shape {
        sizes[axes] = npy_intp::try_from(size)?;
        axes += 1;
    }
    // SAFETY: the call takes over the reference to the type of the entries, and returns a new array
    // of that type, or null with an exception set.
    unsafe {
        let array = PY_ARRAY_API.PyArray_NewFromDescr(
            py,
            get_type_object(py, NpyTypes::PyArray_Type),
            f64::get_dtype(py).into_dtype_ptr(),
            axes as _,
            sizes.as_mut_ptr(),
            null_mut(),
            null_mut(),
            0,
            null_mut(),
        );
        Ok(Bound::from_owned_ptr_or_err(py, array)?.cast_into_unchecked())
    }
}
