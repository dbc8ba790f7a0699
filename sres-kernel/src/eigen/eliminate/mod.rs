//! The template's elimination: traced where it is short, and as tables for loops where it is long.

mod residual;
mod tables;

use sres_poly::{Node, Scalar, Zp};
use sres_template::Layout;

use super::chains::Chains;
use super::pivots::{Pivots, Sampled};
use crate::memory::{Coefficients, Reduced};
use crate::samples::{Sample, Samples, typical_size};
use crate::trace::program::{ONE, Program, Slot, Value, ZERO, minus, plus};

/// The template in the order of its pivots, with the basis in the order of its chains.
pub(crate) struct Elimination {
    pub rows: usize,
    basis: usize,
    pivots: Pivots,
    /// Row, column and coefficient. Those of the square block come first.
    entries: Vec<(usize, usize, Node)>,
    /// The same for the wanted rows, whose coefficients are constants.
    wanted: Vec<(usize, usize, Node)>,
    minus_one: Node,
    /// The typical size of each row.
    row_sizes: Vec<f64>,
    /// The first column that a wanted row reads.
    first_wanted: usize,
    /// Over Z_p, each column from that one on in the basis.
    solved: Vec<Vec<Zp>>,
    /// Over Z_p, the wanted rows in the basis.
    pub exact: Vec<Vec<Zp>>,
}

impl Elimination {
    pub fn new(
        layout: &Layout,
        chains: &Chains,
        samples: &Samples,
        coefficients: &mut Coefficients,
    ) -> Self {
        let (rows, basis) = (layout.rows.len(), chains.order.len());
        let mut phases = vec![0; rows];
        for &(column, _) in chains
            .wanted
            .iter()
            .flatten()
            .filter(|(column, _)| *column < rows)
        {
            phases[column] = 1;
        }
        let columns: Vec<usize> = (0..rows)
            .chain(chains.order.iter().map(|member| rows + member))
            .collect();
        let pivots = sampled(layout, &columns, samples).pivots(&phases, rows);
        let mut place: Vec<usize> = vec![0; rows + basis];
        for index in 0..rows + basis {
            place[columns[pivots.columns.get(index).copied().unwrap_or(index)]] = index;
        }

        let mut entries = Vec::new();
        for (row, &original) in pivots.rows.iter().enumerate() {
            let filled = layout.rows[original]
                .iter()
                .filter(|&&(_, node)| samples.exact[node].value() != 0);
            entries.extend(filled.map(|&(column, node)| (row, place[column], node)));
        }
        entries.sort_by_key(|&(row, column, _)| (column >= rows, row, column));
        let (mut wanted, exact_weight) = (Vec::new(), layout.exact_weights());
        for (row, combination) in chains.wanted.iter().enumerate() {
            for &(column, weight) in combination {
                wanted.push((row, place[column], exact_weight(weight)));
            }
        }
        let minus_one = coefficients.graph.constant(-1);
        coefficients.extend(
            entries
                .iter()
                .chain(&wanted)
                .map(|&(_, _, node)| node)
                .chain([Node::ONE, minus_one]),
        );

        let first_wanted = phases.iter().filter(|&&phase| phase == 0).count();
        let solved = solve_exactly(&pivots, first_wanted, basis);
        let mut exact = vec![vec![Zp::new(0); basis]; chains.wanted.len()];
        for &(row, column, node) in &wanted {
            let weight = coefficients
                .graph
                .as_constant(node)
                .and_then(|weight| Zp::constant(weight, 0.0));
            for (entry, &part) in exact[row].iter_mut().zip(&solved[column]) {
                *entry = *entry + weight.unwrap_or(Zp::new(1)) * part;
            }
        }
        let row_size = |&row: &usize| {
            let size = |sample: &Sample| {
                layout.rows[row]
                    .iter()
                    .map(|&(_, node)| sample.values[node].abs())
                    .sum()
            };
            typical_size(samples.floats.iter().map(size).collect())
        };
        Self {
            row_sizes: pivots.rows.iter().map(row_size).collect(),
            rows,
            basis,
            pivots,
            entries,
            wanted,
            minus_one,
            first_wanted,
            solved,
            exact,
        }
    }

    /// The rows and the columns of the square block, in the order of the pivots.
    pub fn order(&self) -> (Vec<usize>, Vec<usize>) {
        let Pivots { rows, columns, .. } = &self.pivots;
        (rows.clone(), columns[..self.rows].to_vec())
    }

    /// Doolittle's form of LU, and back substitution. `doubt` is about the factor by which
    /// cancellation has shrunk the worst pivot, which no scaling of rows or columns changes, plus the
    /// backward error in units of rounding.
    pub fn trace(&self, coefficients: &Coefficients, reduced: &Reduced, doubt: usize) -> Program {
        let (mut program, rows) = (Program::new(), self.rows);
        let mut matrix = vec![vec![ZERO; rows]; rows + self.basis];
        for &(row, column, node) in &self.entries {
            matrix[column][row] = coefficients.load(&mut program, node);
        }
        let (mut reciprocals, mut doubts) = (Vec::new(), Vec::new());
        let mut results = Vec::new();
        for column in 0..rows + self.basis {
            let (lower, rest) = matrix.split_at_mut(column);
            let entries = &mut rest[0];
            for row in 0..rows {
                let products = (0..row.min(column)).map(|step| (lower[step][row], entries[step]));
                let products: Vec<(Value, Value)> = products.collect();
                let start = entries[row];
                entries[row] = match self.pivots.is_filled(row, column) {
                    true => program.less_dot(start, products.iter().copied()),
                    false => ZERO,
                };
                if row == column {
                    reciprocals.push(program.reciprocal(entries[row]));
                    doubts.push(cancellation(
                        &mut program,
                        start,
                        &products,
                        reciprocals[row],
                    ));
                } else if row > column {
                    entries[row] = program.multiply(entries[row], reciprocals[column]);
                }
            }
            let Some(monomial) = column.checked_sub(rows) else {
                continue;
            };
            for row in (self.first_wanted..rows).rev() {
                let known = (row + 1..rows)
                    .rev()
                    .map(|other| (lower[other][row], entries[other]));
                let rest = program.less_dot(entries[row], known);
                let is_filled = self.solved[row][monomial].value() != 0;
                entries[row] = if is_filled {
                    program.multiply(rest, reciprocals[row])
                } else {
                    ZERO
                };
            }
            let mut sums = vec![Vec::new(); self.exact.len()];
            for &(row, source, node) in &self.wanted {
                let weight = coefficients.load(&mut program, node);
                sums[row].push(match entries.get(source) {
                    Some(&entry) => minus(weight, entry),
                    None => plus(weight, if source == column { ONE } else { ZERO }),
                });
            }
            for (row, terms) in sums.into_iter().enumerate() {
                results.push((reduced.slot(row, monomial), program.sum(terms)));
            }
        }
        doubts.push(self.backward_error(&mut program, coefficients, &matrix, &reciprocals));
        results.push((
            doubt,
            program.sum(doubts.into_iter().map(|doubt| plus(ONE, doubt))),
        ));
        results
            .into_iter()
            .for_each(|(slot, value)| program.store(Slot::Item(slot), value));
        program
    }
}

fn sampled(layout: &Layout, columns: &[usize], samples: &Samples) -> Sampled {
    let dense = |entries: &Vec<(usize, Node)>| -> Vec<Node> {
        let node = |column| {
            entries
                .iter()
                .find(|entry| entry.0 == column)
                .map_or(Node::ZERO, |entry| entry.1)
        };
        columns.iter().copied().map(node).collect()
    };
    let nodes: Vec<Vec<Node>> = layout.rows.iter().map(dense).collect();
    let floats = |&node: &Node| {
        samples
            .floats
            .iter()
            .map(|sample| sample.values[node])
            .collect()
    };
    Sampled {
        exact: nodes
            .iter()
            .map(|row| row.iter().map(|&node| samples.exact[node]).collect())
            .collect(),
        floats: nodes
            .iter()
            .map(|row| row.iter().map(floats).collect())
            .collect(),
    }
}

fn solve_exactly(pivots: &Pivots, first: usize, basis: usize) -> Vec<Vec<Zp>> {
    let rows = pivots.rows.len();
    let unit = |column: usize| {
        (rows..rows + basis)
            .map(|other| Zp::new((other == column).into()))
            .collect()
    };
    let mut solved: Vec<Vec<Zp>> = (0..rows + basis).map(unit).collect();
    for row in (first..rows).rev() {
        let upper = &pivots.factors[row];
        let scale = -upper[row].inverse().unwrap_or(Zp::new(0));
        for monomial in 0..basis {
            let terms = upper
                .iter()
                .zip(&solved)
                .skip(row + 1)
                .map(|(&entry, later)| entry * later[monomial]);
            solved[row][monomial] = scale * terms.fold(Zp::new(0), |sum, term| sum + term);
        }
    }
    solved
}

/// The sum of the sizes of a pivot's terms, over its own size.
fn cancellation(
    program: &mut Program,
    start: Value,
    products: &[(Value, Value)],
    reciprocal: Value,
) -> Value {
    let mut terms = vec![plus(ONE, program.abs(start))];
    for &(a, b) in products {
        let product = program.multiply(a, b);
        terms.push(plus(ONE, program.abs(product)));
    }
    let size = program.sum(terms);
    let ratio = program.multiply(size, reciprocal);
    program.abs(ratio)
}
