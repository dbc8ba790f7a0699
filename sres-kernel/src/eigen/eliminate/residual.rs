//! The backward error of a traced elimination.
//!
//! In a fixed order of elimination, a pivot can be tiny without any cancellation. The factors then
//! grow and swamp the template's entries, and real roots turn complex, so that no failed polishing
//! gives it away. The residual of one combination of the solved columns does.

use super::Elimination;
use crate::memory::Coefficients;
use crate::trace::program::{Function, Program, Term, Value, ZERO, minus, plus};

/// The weight of each further column in the combination. No tidy instance cancels it.
const GENERIC_RATIO: f64 = 0.8391;

impl Elimination {
    /// The residual's share of the right side, in units of rounding. `matrix` has the factors by
    /// columns, and then the basis columns, which are solved from the row `first_wanted` on.
    pub(super) fn backward_error(
        &self,
        program: &mut Program,
        coefficients: &Coefficients,
        matrix: &[Vec<Value>],
        reciprocals: &[Value],
    ) -> Value {
        let (mut weights, mut weight) = (vec![ZERO; matrix.len()], 1.0);
        for column in self.probed_columns() {
            weights[column] = program.constant(weight);
            weight *= GENERIC_RATIO;
        }
        let combined = |row: usize| {
            program.sum(
                weights
                    .iter()
                    .zip(matrix)
                    .map(|(&weight, column)| plus(weight, column[row])),
            )
        };
        let mut solution: Vec<Value> = (0..self.rows).map(combined).collect();
        for row in (0..self.first_wanted).rev() {
            let known = (row + 1..self.rows)
                .rev()
                .map(|other| (matrix[other][row], solution[other]));
            let rest = program.less_dot(solution[row], known);
            solution[row] = program.multiply(rest, reciprocals[row]);
        }
        let mut sides: Vec<[Vec<Term>; 2]> = vec![Default::default(); self.rows];
        for &(row, column, node) in &self.entries {
            let entry = coefficients.load(program, node);
            match solution.get(column) {
                Some(&x) => sides[row][0].push(minus(entry, x)),
                None => sides[row][1].push(plus(entry, weights[column])),
            }
        }
        let (mut errors, mut sizes) = (Vec::new(), Vec::new());
        for ([left, right], size) in sides.into_iter().zip(&self.row_sizes) {
            let (left, right, unit) = (
                program.sum(left),
                program.sum(right),
                program.constant(1.0 / size),
            );
            let residual = program.add(left, right);
            errors.push(plus(unit, program.abs(residual)));
            sizes.push(plus(unit, program.abs(right)));
        }
        let (error, size, least) = (
            program.sum(errors),
            program.sum(sizes),
            program.constant(1e-290),
        );
        let quotient = [
            program.scale(1.0 / f64::EPSILON, error),
            program.add(size, least),
        ];
        program.call(Function::Divide, &quotient)
    }

    /// Few basis columns, but two at least, that reach every row that any does.
    fn probed_columns(&self) -> Vec<usize> {
        let (mut chosen, mut is_reached) = (Vec::new(), vec![false; self.rows]);
        let rows = |column: usize| {
            self.entries
                .iter()
                .filter(move |entry| entry.1 == column)
                .map(|entry| entry.0)
        };
        loop {
            let gain = |column: usize| {
                (
                    rows(column).filter(|&row| !is_reached[row]).count(),
                    rows(column).count(),
                )
            };
            let open =
                (self.rows..self.rows + self.basis).filter(|column| !chosen.contains(column));
            match open.max_by_key(|&column| gain(column)) {
                Some(column) if gain(column).0 > 0 || chosen.len() < 2 => {
                    rows(column).for_each(|row| is_reached[row] = true);
                    chosen.push(column);
                }
                _ => return chosen,
            }
        }
    }
}
