//! What finds the real roots: the compiled kernel, or else the run-time solver.

use std::cell::RefCell;
use std::ffi::c_int;
use std::path::Path;
use std::sync::Arc;

use libloading::Library;
use sres_core::Solver;

type Shape = unsafe extern "C" fn(shape: &mut [usize; 4]);
type Single = unsafe extern "C" fn(*const f64, *mut f64, *mut f64) -> c_int;
type Batch = unsafe extern "C" fn(usize, *const f64, *mut f64, *mut c_int, *mut f64);

thread_local! {
    /// The work memory of every kernel that this thread runs.
    static WORK: RefCell<Vec<f64>> = const { RefCell::new(Vec::new()) };
}

/// The definitions that `python/sres/kernel.c` needs.
pub fn definitions(solver: &Solver) -> Vec<String> {
    let name = sres_emit::identifier(solver.problem().name());
    vec![
        format!("-DSRES_NAME={name}_"),
        format!("-DSRES_CAPITALS={}_", name.to_uppercase()),
    ]
}

/// Which of a kernel's two calls is used. They may list the roots in different orders.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Call {
    Single,
    Batch,
}

struct Kernel {
    single: Single,
    batch: Batch,
    work_len: usize,
    _library: Library,
}

pub struct Engine {
    pub solver: Arc<Solver>,
    kernel: Option<Kernel>,
    pub input_len: usize,
    pub output_len: usize,
    pub max_roots: usize,
}

/// Flat instances, and the room for their roots.
pub struct Chunk {
    pub inputs: Vec<f64>,
    outputs: Vec<f64>,
    found: Vec<c_int>,
}

impl Engine {
    pub fn run_time(solver: Arc<Solver>) -> Self {
        let system = solver.problem().system();
        Self {
            input_len: system.input_count(),
            output_len: system.outputs.iter().map(|it| it.variable.entries()).sum(),
            max_roots: solver.root_count(),
            kernel: None,
            solver,
        }
    }

    /// Loads a library that was built from `kernel.c` and this solver's header.
    pub fn compiled(solver: Arc<Solver>, path: &Path) -> Result<Self, String> {
        let mut shape = [0; 4];
        // SAFETY: these are the types of the calls in `kernel.c`.
        let mut open = || unsafe {
            let library = Library::new(path)?;
            library.get::<Shape>("sres_shape")?(&mut shape);
            Ok(Kernel {
                single: *library.get("sres_single")?,
                batch: *library.get("sres_batch")?,
                work_len: shape[3],
                _library: library,
            })
        };
        let kernel = open().map_err(|error: libloading::Error| {
            let cause = std::error::Error::source(&error).map(ToString::to_string);
            cause.unwrap_or_else(|| error.to_string())
        })?;
        let engine = Self::run_time(solver);
        if shape[..2] != [engine.input_len, engine.output_len] || shape[2] > engine.max_roots.max(1)
        {
            return Err(format!(
                "{} is the kernel of another solver",
                path.display()
            ));
        }
        Ok(Self {
            kernel: Some(kernel),
            max_roots: shape[2],
            ..engine
        })
    }

    pub fn is_compiled(&self) -> bool {
        self.kernel.is_some()
    }

    pub fn chunk(&self, capacity: usize) -> Chunk {
        Chunk {
            inputs: vec![0.0; capacity * self.input_len],
            outputs: vec![0.0; capacity * self.max_roots * self.output_len],
            found: vec![0; capacity],
        }
    }

    /// Solves the first `count` instances of one of this engine's chunks.
    pub fn solve(&self, call: Call, count: usize, chunk: &mut Chunk) {
        let room = self.max_roots * self.output_len;
        let inputs = &chunk.inputs[..count * self.input_len];
        let (outputs, found) = (
            &mut chunk.outputs[..count * room],
            &mut chunk.found[..count],
        );
        let Some(kernel) = &self.kernel else {
            for (index, found) in found.iter_mut().enumerate() {
                let inputs = &inputs[index * self.input_len..][..self.input_len];
                *found = self.solve_at_run_time(inputs, &mut outputs[index * room..][..room]);
            }
            return;
        };
        WORK.with_borrow_mut(|work| {
            work.resize(work.len().max(kernel.work_len), 0.0);
            let (from, to, work) = (inputs.as_ptr(), outputs.as_mut_ptr(), work.as_mut_ptr());
            // SAFETY: each buffer has the size that the kernel stated, and the library is loaded.
            unsafe {
                match (call, &mut *found) {
                    (Call::Single, [only]) => *only = (kernel.single)(from, to, work),
                    _ => (kernel.batch)(count, from, to, found.as_mut_ptr(), work),
                }
            }
        });
    }

    /// The flat outputs at each root of one solved instance.
    pub fn roots<'a>(&self, chunk: &'a Chunk, index: usize) -> std::slice::ChunksExact<'a, f64> {
        let outputs = &chunk.outputs[index * self.max_roots * self.output_len..];
        outputs[..chunk.found[index] as usize * self.output_len].chunks_exact(self.output_len)
    }

    fn solve_at_run_time(&self, inputs: &[f64], outputs: &mut [f64]) -> c_int {
        let solution = self.solver.solve(inputs).expect("the length is right");
        let roots = solution.real_roots();
        let real = roots.filter(|root| root.outputs.iter().all(|x| x.im == 0.0));
        let mut found = 0;
        for (root, room) in real.zip(outputs.chunks_mut(self.output_len)) {
            (room.iter_mut().zip(&root.outputs)).for_each(|(entry, x)| *entry = x.re);
            found += 1;
        }
        found
    }
}
