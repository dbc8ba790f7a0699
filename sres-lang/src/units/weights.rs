//! The scalings under which a system keeps its roots.
//!
//! If each input and unknown is multiplied by λ to its own weight, every node that the equations
//! read must be multiplied by a power of λ too. That is a linear condition on the weights at each
//! sum: its terms agree. A matrix under `nullspace` or `\` needs a weight for each row and column.

use sres_poly::{Function, Node, Operation};

use super::linear::{Form, Relations};
use crate::{System, Variable};

/// An input with more rows than this, and fewer columns, has a point in each row.
const MOST_COORDINATES: usize = 4;
/// A longer input has one unit for all its entries, which bounds the number of weights.
const MOST_SEPARATE_ENTRIES: usize = 16;

/// Which entries of one input must share a unit.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Sharing {
    /// The same coordinate of each point.
    Coordinate,
    /// All of them.
    Whole,
}

/// Weights as linear forms in the variables that `relations` leaves free.
pub(super) struct Weights {
    pub relations: Relations,
    /// The variables below this one are weights of inputs.
    pub input_variables: usize,
    /// Zero for a node that the equations do not read.
    pub nodes: Vec<Form>,
    pub unknowns: Vec<Form>,
    /// The weights of the columns under each `nullspace`. Its basis is poor unless they vanish.
    pub null_columns: Vec<Form>,
    /// The differences between the rows under each `\`, which loses digits unless they vanish.
    pub solved_rows: Vec<Form>,
}

impl Weights {
    /// `read` is every node that the equations read, in order.
    pub fn of(system: &System, read: &[Node], sharing: Sharing) -> Self {
        let mut relations = Relations::default();
        let inputs: Vec<Form> = (system.inputs.iter())
            .flat_map(|input| entry_weights(input, sharing, &mut relations))
            .collect();
        let mut weights = Self {
            input_variables: relations.variable_count(),
            nodes: vec![Form::default(); system.graph.nodes().len()],
            unknowns: Vec::from_iter((0..system.unknown_count()).map(|_| relations.new_variable())),
            null_columns: Vec::new(),
            solved_rows: Vec::new(),
            relations,
        };
        for &node in read {
            if let Some(weight) = weights.infer(node, system.graph.operation(node), &inputs) {
                weights.nodes[node.index()] = weights.relations.reduced(weight);
            }
        }
        for polynomial in system.equations.iter().chain(&system.nonzero) {
            let terms = polynomial.terms().iter().map(|(monomial, coefficient)| {
                let powers = monomial.exponents().iter().zip(&weights.unknowns);
                powers.fold(weights.nodes[coefficient.index()].clone(), |sum, power| {
                    sum.plus(f64::from(*power.0), power.1)
                })
            });
            weights.agree(terms.collect());
        }
        weights.fix_bases();
        weights
    }

    /// A node's weight. `None` for the entries of a block, which get theirs with the block.
    fn infer(&mut self, node: Node, operation: &Operation, inputs: &[Form]) -> Option<Form> {
        let of = |node: &Node| &self.nodes[node.index()];
        // Zero has every weight.
        let all = |nodes: &[Node]| -> Vec<Form> {
            let nonzero = nodes.iter().filter(|&&node| node != Node::ZERO);
            nonzero.map(|node| of(node).clone()).collect()
        };
        Some(match operation {
            Operation::Constant(_) | Operation::Chart | Operation::Unknown(_) => Form::default(),
            Operation::Input(index) => inputs[*index].clone(),
            Operation::Sum(terms) => {
                let terms = (terms.iter()).map(|term| of(&term.left).plus(1.0, of(&term.right)));
                self.agree(terms.collect())
            }
            Operation::Divide(a, b) => of(a).plus(-1.0, of(b)),
            Operation::Sqrt(a) => of(a).times(0.5),
            Operation::Apply(Function::Abs | Function::PowerOfTwo, a) => of(&a[0]).clone(),
            Operation::Apply(Function::Sign | Function::Atan2, arguments) => {
                self.agree(all(arguments));
                Form::default()
            }
            Operation::Apply(Function::Select, arguments) => {
                let (compared, values) = (all(&arguments[..2]), all(&arguments[2..]));
                self.agree(compared);
                self.agree(values)
            }
            Operation::Sin(_) | Operation::Cos(_) | Operation::Apply(..) => {
                self.agree([all(&operation.operands()), vec![Form::default()]].concat());
                Form::default()
            }
            Operation::NullSpace { rows, cols, matrix } => {
                let (_, columns) = self.rows_and_columns(*rows, *cols, matrix);
                let entries = columns.iter().cycle().take(cols * (cols - rows));
                self.set_entries(node, entries.map(|column| column.times(-1.0)));
                self.null_columns.extend(columns);
                return None;
            }
            Operation::Solve { size, joined } => {
                let width = joined.len().checked_div(*size)?;
                let (rows, columns) = self.rows_and_columns(*size, width, joined);
                let (left, right) = columns.split_at(*size);
                let entries = (right.iter()).flat_map(|b| left.iter().map(|a| b.plus(-1.0, a)));
                self.set_entries(node, entries);
                (self.solved_rows).extend(rows.iter().map(|row| row.plus(-1.0, &rows[0])));
                return None;
            }
            Operation::Entry(..) => return None,
        })
    }

    /// Requires these weights to be equal, and returns their value.
    fn agree(&mut self, mut weights: Vec<Form>) -> Form {
        let last = weights.pop().unwrap_or_default();
        (weights.iter()).for_each(|weight| self.relations.equate(weight, &last));
        last
    }

    /// New weights for the rows and the columns of a matrix, whose sums are those of its entries.
    fn rows_and_columns(
        &mut self,
        rows: usize,
        cols: usize,
        matrix: &[Node],
    ) -> (Vec<Form>, Vec<Form>) {
        let mut fresh = |count| Vec::from_iter((0..count).map(|_| self.relations.new_variable()));
        let (columns, rows) = (fresh(cols), fresh(rows));
        let sums = (columns.iter()).flat_map(|column| rows.iter().map(|row| row.plus(1.0, column)));
        for (sum, entry) in sums.zip(matrix).filter(|pair| *pair.1 != Node::ZERO) {
            self.relations.equate(&sum, &self.nodes[entry.index()]);
        }
        (rows, columns)
    }

    fn set_entries(&mut self, block: Node, weights: impl Iterator<Item = Form>) {
        (self.nodes[block.index() + 1..].iter_mut().zip(weights))
            .for_each(|(entry, weight)| *entry = weight);
    }

    /// The length of a null space's basis is arbitrary, which leaves weights free that belong to no
    /// input. They are spent on giving columns no weight, and any that remain are zero.
    fn fix_bases(&mut self) {
        let spare = (self.input_variables..self.relations.variable_count()).map(Form::variable);
        for weight in self.null_columns.iter().rev().cloned().chain(spare) {
            let weight = self.relations.reduced(weight);
            if (weight.0.last()).is_some_and(|term| term.0 >= self.input_variables) {
                self.relations.equate(&weight, &Form::default());
            }
        }
    }
}

/// A weight for each entry of an input.
fn entry_weights(input: &Variable, sharing: Sharing, relations: &mut Relations) -> Vec<Form> {
    let has_points_in_rows =
        input.rows > MOST_COORDINATES && (2..=MOST_COORDINATES).contains(&input.cols);
    let (coordinates, stride) = match has_points_in_rows {
        true => (input.cols, input.rows),
        false => (input.rows, 1),
    };
    let count = match sharing == Sharing::Whole || coordinates > MOST_SEPARATE_ENTRIES {
        true => 1,
        false => coordinates,
    };
    let weights = Vec::from_iter((0..count).map(|_| relations.new_variable()));
    let weight = |entry: usize| weights[entry / stride % count].clone();
    (0..input.entries()).map(weight).collect()
}
