//! The kernel that C and Rust share: from raw inputs to the outputs at the real roots.
//!
//! [`plan`] traces each stage that depends on the problem as a branch-free [`program`], and joins
//! those with the hand-written parts in `source/` into one [`text`]. The printers only wrap it.

mod at_root;
mod c;
mod chains;
mod characteristic;
mod determinant;
mod eigenvector;
mod eliminate;
mod first_cells;
mod fixed_parts;
mod horner;
mod lower;
mod memory;
mod pivots;
mod plan;
mod polish;
mod program;
mod report;
mod rust;
mod samples;
mod spectrum;
mod stages;
mod straight;
mod tabulate;
mod text;
mod translate;

use sres_core::Solver;

use crate::EmitError;

/// A solver's kernel, ready to be printed.
pub(crate) struct Kernel<'a> {
    solver: &'a Solver,
    text: text::Text,
}

impl<'a> Kernel<'a> {
    pub fn new(solver: &'a Solver) -> Result<Self, EmitError> {
        let text = match solver.templates().iter().zip(solver.layouts()).next() {
            Some((template, layout)) if solver.problem().system().input_count() > 0 => {
                plan::plan(solver, template, layout).ok_or(EmitError::NoInstance)?
            }
            _ => fixed_parts::constant_kernel(solver),
        };
        Ok(Self { solver, text })
    }

    /// The public constants, with what each means.
    fn lengths(&self) -> [(&'static str, usize, &'static str); 4] {
        let system = self.solver.problem().system();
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
            // The rest is room to align it.
            (
                "WORK_LEN",
                self.text.work + memory::MOST_LANES,
                "How many numbers of scratch memory a call needs.",
            ),
        ]
    }
}
