//! An emitted kernel, compiled as its users would and loaded into this process.
//!
//! `kernel.c` and `kernel.rs` are no part of this program. They are compiled with the kernel, and
//! give it the same three calls in both languages.

mod compiler;

use std::ffi::{c_int, c_void};

use libloading::Library;
use sres_core::checks::Answers;
use sres_emit::Language;

use crate::failure::Failure;

use compiler::Built;
pub use compiler::Compiler;

type Open = unsafe extern "C" fn(shape: &mut [usize; 3]);
type Solve =
    unsafe extern "C" fn(count: usize, inputs: *const f64, outputs: *mut f64, found: *mut c_void);

#[derive(Clone, Copy)]
pub enum Call {
    /// One instance at a time.
    Single,
    Batch,
}

/// How many real roots each instance has, in the kernel's own type.
enum Found {
    C(Vec<c_int>),
    Rust(Vec<usize>),
}

/// A kernel with some instances, and the room for their roots.
pub struct Kernel {
    calls: [Solve; 2],
    /// The lengths of the inputs and of the outputs, and the most roots.
    shape: [usize; 3],
    count: usize,
    inputs: Vec<f64>,
    outputs: Vec<f64>,
    found: Found,
    // In this order, since Windows cannot remove a library that is loaded.
    _library: Library,
    _built: Built,
}

impl Kernel {
    /// `inputs` holds `count` instances, flat.
    pub fn load(built: Built, count: usize, inputs: Vec<f64>) -> Result<Self, Failure> {
        let unloadable = |error| Failure::cannot("load", &built.path, error);
        let mut shape = [0; 3];
        // SAFETY: the library was just built from the wrapper, whose calls have these types.
        let (calls, library) = unsafe {
            let library = Library::new(&built.path).map_err(unloadable)?;
            library.get::<Open>("bench_open").map_err(unloadable)?(&mut shape);
            let call = |name| {
                library
                    .get::<Solve>(name)
                    .map(|call| *call)
                    .map_err(unloadable)
            };
            ([call("bench_single")?, call("bench_batch")?], library)
        };
        let mut kernel = Self {
            calls,
            shape,
            count: 0,
            inputs: Vec::new(),
            outputs: Vec::new(),
            found: match built.language {
                Language::Rust => Found::Rust(Vec::new()),
                _ => Found::C(Vec::new()),
            },
            _library: library,
            _built: built,
        };
        kernel.set_instances(count, inputs);
        Ok(kernel)
    }

    fn set_instances(&mut self, count: usize, inputs: Vec<f64>) {
        let [input_len, output_len, max_roots] = self.shape;
        assert_eq!(
            inputs.len(),
            count * input_len,
            "the kernel is that of this problem"
        );
        (self.count, self.inputs) = (count, inputs);
        // What a call fails to write must not pass for a root.
        self.outputs = vec![f64::NAN; count * max_roots * output_len];
        match &mut self.found {
            Found::C(counts) => *counts = vec![0; count],
            Found::Rust(counts) => *counts = vec![0; count],
        }
    }

    /// The roots that the single call gives for these instances, and those of the batch call.
    pub fn answers(&mut self, instances: &[Vec<f64>]) -> [Answers; 2] {
        let [_, output_len, max_roots] = self.shape;
        [Call::Single, Call::Batch].map(|call| {
            self.set_instances(instances.len(), instances.concat());
            self.run(call);
            let rooms = self.outputs.chunks(max_roots * output_len);
            let roots = |(room, found): (&[f64], usize)| {
                Vec::from_iter(room.chunks(output_len).take(found).map(<[f64]>::to_vec))
            };
            rooms.zip(self.counts()).map(roots).collect()
        })
    }

    /// Solves every instance.
    pub fn run(&mut self, call: Call) {
        let found = match &mut self.found {
            Found::C(counts) => counts.as_mut_ptr().cast(),
            Found::Rust(counts) => counts.as_mut_ptr().cast(),
        };
        // SAFETY: each buffer has the size that the kernel stated, and the library is still loaded.
        unsafe {
            self.calls[call as usize](
                self.count,
                self.inputs.as_ptr(),
                self.outputs.as_mut_ptr(),
                found,
            )
        }
    }

    /// How many real roots the last run found in all.
    pub fn roots_found(&self) -> usize {
        self.counts().iter().sum()
    }

    fn counts(&self) -> Vec<usize> {
        match &self.found {
            Found::C(counts) => counts.iter().map(|&count| count as usize).collect(),
            Found::Rust(counts) => counts.clone(),
        }
    }
}
