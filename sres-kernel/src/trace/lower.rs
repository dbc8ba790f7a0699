//! The coefficient graph as branch-free arithmetic.
//!
//! Polishing cannot mend an error in the coefficients, so `\` and `nullspace` use Householder
//! reflections, which are stable without pivoting.

use rustc_hash::FxHashMap;
use sres_poly::{Graph, Node, Operation, null_space_mixer};

use super::program::{Function, ONE, Program, Term, Value, ZERO, minus, plus};

/// The squared share of a column that is rounding alone: about (15 ε)².
const DEPENDENT: f64 = 1e-29;

/// I − weight·v·vᵀ on the last entries of a vector.
struct Householder {
    vector: Vec<Value>,
    weight: Value,
    sign: Value,
    /// Minus the first entry of the image of the column that it was made from.
    length: Value,
}

impl Householder {
    /// The reflection that clears a column below the entry `first`. A large `bias` dictates its sign.
    fn new(program: &mut Program, column: &[Value], first: usize, bias: Value) -> Self {
        let (above, column) = column.split_at(first);
        let square = program.dot(column, column);
        let root = program.call(Function::Sqrt, &[square]);
        let (biased, negative) = (program.add(column[0], bias), program.constant(-1.0));
        let sign = program.pick(biased, ZERO, negative, ONE);
        let length = program.multiply(sign, root);
        let mut vector = column.to_vec();
        vector[0] = program.add(column[0], length);
        let product = program.sum([plus(ONE, square), plus(length, column[0])]);
        let product = unless_dependent(program, product, square, above);
        Self {
            weight: program.reciprocal(product),
            vector,
            sign,
            length,
        }
    }

    fn reflect(&self, program: &mut Program, column: &mut [Value]) {
        let start = column.len() - self.vector.len();
        let overlap = program.dot(&self.vector, &column[start..]);
        let overlap = program.multiply(overlap, self.weight);
        for (entry, &part) in column[start..].iter_mut().zip(&self.vector) {
            *entry = program.less_dot(*entry, [(overlap, part)]);
        }
    }
}

/// A divisor, or zero if only rounding tells its column from a sum of earlier ones. The instance
/// then has no finite coefficients, and no roots. `square` is the squared length of the new part.
fn unless_dependent(
    program: &mut Program,
    divisor: Value,
    square: Value,
    above: &[Value],
) -> Value {
    let explained = program.dot(above, above);
    let least = program.scale(DEPENDENT, explained);
    program.pick(square, least, ZERO, divisor)
}

/// Traces nodes of a graph.
pub(crate) struct Lowering<'a> {
    graph: &'a Graph,
    /// Nodes that were traced, or that the caller supplies.
    pub values: FxHashMap<Node, Value>,
    /// The first slot of the biases of the null spaces' reflections, if they have any.
    biases: Option<usize>,
    /// The sign that each of those reflections took.
    pub signs: Vec<Value>,
    /// The chart, 0 or 1. It is 0 unless the caller sets it.
    pub chart: Value,
}

/// How many reflections the null spaces behind `nodes` have.
pub(crate) fn reflection_count(graph: &Graph, nodes: &[Node]) -> usize {
    let reflections = |node: Node| match graph.operation(node) {
        Operation::NullSpace { rows, .. } => *rows,
        _ => 0,
    };
    graph
        .needed(nodes.iter().copied())
        .into_iter()
        .map(reflections)
        .sum()
}

impl<'a> Lowering<'a> {
    pub fn new(graph: &'a Graph, biases: Option<usize>) -> Self {
        Self {
            graph,
            values: FxHashMap::default(),
            biases,
            signs: Vec::new(),
            chart: ZERO,
        }
    }

    /// Traces `nodes` in order. `leaves` are the inputs or unknowns.
    pub fn trace(&mut self, program: &mut Program, nodes: &[Node], leaves: &[Value]) {
        let mut blocks: FxHashMap<Node, Vec<Value>> = FxHashMap::default();
        for &node in nodes {
            let operands = self.graph.operation(node).operands();
            let operands: Vec<Value> = operands
                .iter()
                .map(|operand| self.values[operand])
                .collect();
            let value = match self.graph.operation(node) {
                Operation::Constant(_) => {
                    program.constant(self.graph.as_float(node).unwrap_or_default())
                }
                Operation::Input(place) | Operation::Unknown(place) => leaves[*place],
                Operation::Sum(terms) => program.sum(terms.iter().zip(operands.chunks(2)).map(
                    |(term, factors)| Term {
                        negative: term.negative,
                        ..plus(factors[0], factors[1])
                    },
                )),
                Operation::Divide(..) => {
                    // Quotients tend to share their divisors.
                    let reciprocal = program.reciprocal(operands[1]);
                    program.multiply(operands[0], reciprocal)
                }
                Operation::Sqrt(_) => program.call(Function::Sqrt, &operands),
                Operation::Sin(_) => program.call(Function::Sin, &operands),
                Operation::Cos(_) => program.call(Function::Cos, &operands),
                Operation::NullSpace { rows, cols, .. } => {
                    blocks.insert(node, self.null_space(program, *rows, *cols, &operands));
                    ZERO
                }
                Operation::Solve { size, .. } => {
                    blocks.insert(node, solve(program, *size, &operands));
                    ZERO
                }
                Operation::Apply(function, _) => apply(program, *function, &operands),
                Operation::Chart => self.chart,
                Operation::Entry(block, place) => blocks[block][*place],
            };
            self.values.insert(node, value);
        }
    }

    /// The basis that [`null_space_mixer`] describes.
    fn null_space(
        &mut self,
        program: &mut Program,
        rows: usize,
        cols: usize,
        matrix: &[Value],
    ) -> Vec<Value> {
        let mut reflections: Vec<Householder> = Vec::new();
        for row in 0..rows {
            let mut column: Vec<Value> = matrix.iter().copied().skip(row).step_by(rows).collect();
            reflections
                .iter()
                .for_each(|reflection| reflection.reflect(program, &mut column));
            let bias = self
                .biases
                .map_or(ZERO, |first| program.item(first + self.signs.len()));
            reflections.push(Householder::new(program, &column, row, bias));
            self.signs.push(reflections[row].sign);
        }
        let mut basis = Vec::new();
        for weights in null_space_mixer(cols - rows).chunks((cols - rows).max(1)) {
            let mut column = vec![ZERO; rows];
            column.extend(weights.iter().map(|&weight| program.constant(weight)));
            reflections
                .iter()
                .rev()
                .for_each(|reflection| reflection.reflect(program, &mut column));
            basis.extend(column);
        }
        basis
    }
}

fn apply(program: &mut Program, function: sres_poly::Function, arguments: &[Value]) -> Value {
    use sres_poly::Function as Written;
    let function = match function {
        Written::Abs => return program.abs(arguments[0]),
        Written::Sign => {
            let negative = program.constant(-1.0);
            return program.pick(arguments[0], ZERO, negative, ONE);
        }
        Written::Select => {
            return program.pick(arguments[0], arguments[1], arguments[2], arguments[3]);
        }
        Written::PowerOfTwo => Function::PowerOfTwo,
        Written::Atan2 => Function::Atan2,
        Written::Asin => Function::Asin,
        Written::Acos => Function::Acos,
        Written::Exp => Function::Exp,
        Written::Log => Function::Log,
        Written::Power => Function::Pow,
    };
    program.call(function, arguments)
}

/// `A \ B`, given `[A, B]`.
fn solve(program: &mut Program, size: usize, joined: &[Value]) -> Vec<Value> {
    let mut columns: Vec<Vec<Value>> = joined.chunks(size.max(1)).map(<[Value]>::to_vec).collect();
    let mut reflections: Vec<Householder> = Vec::new();
    let mut reciprocals = Vec::new();
    for place in 0..columns.len() {
        let (earlier, later) = columns.split_at_mut(place);
        let column = &mut later[0];
        reflections
            .iter()
            .for_each(|reflection| reflection.reflect(program, column));
        if place >= size {
            for row in (0..size).rev() {
                let known = (row + 1..size)
                    .rev()
                    .map(|other| (earlier[other][row], column[other]));
                let rest = program.less_dot(column[row], known);
                column[row] = program.multiply(rest, reciprocals[row]);
            }
            continue;
        }
        if column[place + 1..].iter().any(|&entry| entry != ZERO) {
            let reflection = Householder::new(program, column, place, ZERO);
            column[place] = program.sum([minus(ONE, reflection.length)]);
            reflections.push(reflection);
        } else {
            let square = program.multiply(column[place], column[place]);
            column[place] = unless_dependent(program, column[place], square, &column[..place]);
        }
        reciprocals.push(program.reciprocal(column[place]));
    }
    columns[size..].concat()
}
