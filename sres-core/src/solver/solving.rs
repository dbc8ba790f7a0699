//! Running a solver on one instance.

use sres_linalg::{LinearAlgebra, Matrix};
use sres_solve::{Root, RootFinder, Solution, SolveOptions};

use super::Solver;
use crate::Error;

impl Solver {
    /// All roots of the instance with these flat inputs: in declared order, each matrix by columns.
    ///
    /// The only error is a wrong number of inputs. A degenerate instance gives a [`Solution`] with
    /// roots [`missing`](Solution::missing).
    pub fn solve(&self, inputs: &[f64]) -> Result<Solution, Error> {
        self.solve_with(inputs, &SolveOptions::default())
    }

    /// As [`solve`](Self::solve), with a choice of backend and of polishing.
    pub fn solve_with(&self, inputs: &[f64], options: &SolveOptions) -> Result<Solution, Error> {
        let wanted = self.problem.system().input_count();
        if inputs.len() != wanted {
            return Err(Error::bad_input(format!(
                "an instance of `{}` has {wanted} numbers, not {}",
                self.problem.name(),
                inputs.len()
            )));
        }
        let finder = self.root_finder(options.linalg.as_ref());
        let mut solution = finder.solve(inputs, options.polish, |_, _| {}).solution;
        if let Some(written) = &self.written {
            super::written::judge(written.problem.system(), inputs, &mut solution);
        }
        Ok(solution)
    }

    /// The derivatives of the outputs by the inputs, at roots that [`solve`](Self::solve) gave for
    /// these inputs. Each has a row for each flat output and a column for each flat input. A root
    /// that is complex or multiple has none.
    pub fn derivatives(&self, inputs: &[f64], roots: &[Root]) -> Vec<Option<Matrix>> {
        let linalg = SolveOptions::default().linalg;
        sres_solve::derivatives(self.system(), inputs, roots, linalg.as_ref())
    }

    pub(crate) fn root_finder<'a>(&'a self, linalg: &'a dyn LinearAlgebra) -> RootFinder<'a> {
        RootFinder {
            system: self.problem.system(),
            tables: &self.tables,
            expected: self.roots,
            sources: self.sources(),
            linalg,
        }
    }
}
