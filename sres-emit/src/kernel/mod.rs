//! The printers of a kernel's [`Plan`], for C and for Rust.
//!
//! Each has one case for each node of the plan's tree. What the plan takes as given, such as vectors
//! and the public calls, is in `runtime/`.

mod c;
mod c_code;
mod c_names;
mod rust;
mod rust_code;
mod syntax;

use sres_core::Solver;
use sres_kernel::Plan;

use crate::EmitError;

/// A solver's kernel, ready to be printed.
pub(crate) struct Kernel<'a> {
    solver: &'a Solver,
    plan: Plan,
}

impl<'a> Kernel<'a> {
    pub fn new(solver: &'a Solver) -> Result<Self, EmitError> {
        let plan = solver.plan().ok_or(EmitError::NoInstance)?;
        Ok(Self { solver, plan })
    }

    /// The public constants, with what each means.
    fn lengths(&self) -> [(&'static str, usize, &'static str); 4] {
        let system = self.solver.system();
        let outputs = system.outputs.iter().map(|output| output.nodes.len());
        [
            (
                "INPUT_LEN",
                system.input_count(),
                "How many numbers an instance has.",
            ),
            (
                "OUTPUT_LEN",
                outputs.sum(),
                "How many numbers are written for each root.",
            ),
            (
                "MAX_ROOTS",
                self.solver.root_count().max(1),
                "The most roots that an instance can have.",
            ),
            (
                "WORK_LEN",
                self.plan.work,
                "How many numbers of scratch memory a call needs.",
            ),
        ]
    }
}
