//! The coefficient graph as branch-free arithmetic.
//!
//! Polishing cannot mend an error in the coefficients, so `\` and `nullspace` use Householder
//! reflections, which are stable without pivoting.

use rustc_hash::{FxHashMap, FxHashSet};
use sres_poly::{Graph, Node, Operation, null_space_mixer};

use super::program::{Function, ONE, Program, Term, Value, ZERO, minus, plus};

/// The squared share of a column that is rounding alone: about (15 ε)².
const DEPENDENT: f64 = 1e-29;
/// The same with twice the digits, of which ten are left for what follows.
const DD_DEPENDENT: f64 = 1e-44;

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
    /// `dependent` is the squared share of the column that counts as zero.
    fn new(
        program: &mut Program,
        column: &[Value],
        first: usize,
        bias: Value,
        dependent: Value,
    ) -> Self {
        let (above, column) = column.split_at(first);
        let square = program.dot(column, column);
        let root = program.call(Function::Sqrt, &[square]);
        let sign = biased_sign(program, column[0], bias);
        let length = program.multiply(sign, root);
        let mut vector = column.to_vec();
        vector[0] = program.add(column[0], length);
        let product = program.sum([plus(ONE, square), plus(length, column[0])]);
        let product = unless_dependent(program, product, square, above, dependent);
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

fn biased_sign(program: &mut Program, value: Value, bias: Value) -> Value {
    let (biased, negative) = (program.add(value, bias), program.constant(-1.0));
    program.pick(biased, ZERO, negative, ONE)
}

/// A divisor, or zero if only rounding tells its column from a sum of earlier ones. The instance
/// then has no finite coefficients, and no roots. `square` is the squared length of the new part.
fn unless_dependent(
    program: &mut Program,
    divisor: Value,
    square: Value,
    above: &[Value],
    dependent: Value,
) -> Value {
    let explained = program.dot(above, above);
    let least = program.multiply(dependent, explained);
    program.pick(square, least, ZERO, divisor)
}

/// What lets the safe path compute an instance that is near another. Its unknowns must mean the
/// same, so it takes each *decision* as the other did: the sign of a reflection, or a comparison.
#[derive(Clone, Copy)]
pub(crate) struct Nearby {
    /// The first slot of the decisions' biases, which are zero on the instance itself.
    pub biases: usize,
    /// Positive on a nearby instance, which has twice the digits.
    pub distance: Value,
    /// How many nodes are the problem's. A later `\` is the template's Gauss-Jordan step.
    pub own_nodes: usize,
}

/// Traces nodes of a graph.
pub(crate) struct Lowering<'a> {
    graph: &'a Graph,
    /// Nodes that were traced, or that the caller supplies.
    pub values: FxHashMap<Node, Value>,
    nearby: Option<Nearby>,
    /// The sign that each decision took.
    pub signs: Vec<Value>,
    /// Those of the comparisons among them.
    comparisons: FxHashMap<[Node; 2], Value>,
    /// The chart, 0 or 1. It is 0 unless the caller sets it.
    pub chart: Value,
    /// What is added to some nodes.
    pub disturbances: FxHashMap<Node, Term>,
}

/// How many decisions there are behind `nodes`.
pub(crate) fn decision_count(graph: &Graph, nodes: &[Node]) -> usize {
    let needed = graph.needed(nodes.iter().copied());
    let reflections = |&node: &Node| match graph.operation(node) {
        Operation::NullSpace { rows, .. } => *rows,
        _ => 0,
    };
    let comparisons = needed.iter().filter_map(|&node| comparison(graph, node));
    needed.iter().map(reflections).sum::<usize>() + FxHashSet::from_iter(comparisons).len()
}

/// The two sides of a node's question whether a < b, unless that only asks for the chart.
fn comparison(graph: &Graph, node: Node) -> Option<[Node; 2]> {
    match graph.operation(node) {
        Operation::Apply(sres_poly::Function::Sign, of) => Some([of[0], Node::ZERO]),
        Operation::Apply(sres_poly::Function::Select, of) => Some([of[0], of[1]]),
        _ => None,
    }
    .filter(|&[a, _]| *graph.operation(a) != Operation::Chart)
}

impl<'a> Lowering<'a> {
    pub fn new(graph: &'a Graph, nearby: Option<Nearby>) -> Self {
        Self {
            graph,
            values: FxHashMap::default(),
            nearby,
            signs: Vec::new(),
            comparisons: FxHashMap::default(),
            chart: ZERO,
            disturbances: FxHashMap::default(),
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
                Operation::Constant(exact) => program.precise(exact.into()),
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
                    let dependent = self.dependent(program, node);
                    blocks.insert(node, solve(program, *size, &operands, dependent));
                    ZERO
                }
                Operation::Apply(function, _) => (self.decided(program, node, &operands))
                    .unwrap_or_else(|| apply(program, *function, &operands)),
                Operation::Chart => self.chart,
                Operation::Entry(block, place) => blocks[block][*place],
            };
            let disturbance = self.disturbances.get(&node);
            let value = disturbance.map_or(value, |&term| program.sum([plus(ONE, value), term]));
            self.values.insert(node, value);
        }
    }

    /// The bias of the next decision.
    fn bias(&self, program: &mut Program) -> Value {
        let slot = |nearby: Nearby| program.item(nearby.biases + self.signs.len());
        self.nearby.map_or(ZERO, slot)
    }

    /// The value of a node that compares, if nearby instances must agree with it.
    fn decided(&mut self, program: &mut Program, node: Node, operands: &[Value]) -> Option<Value> {
        let sides = self.nearby.and(comparison(self.graph, node))?;
        if !self.comparisons.contains_key(&sides) {
            let excess = program.subtract(operands[0], *operands.get(1).unwrap_or(&ZERO));
            let bias = self.bias(program);
            let sign = biased_sign(program, excess, bias);
            self.signs.push(sign);
            self.comparisons.insert(sides, sign);
        }
        let sign = self.comparisons[&sides];
        Some(match *operands {
            [_, _, less, other] => program.pick(sign, ZERO, less, other),
            _ => sign,
        })
    }

    /// The squared share of a column that counts as zero in a `\`.
    fn dependent(&self, program: &mut Program, node: Node) -> Value {
        let [plain, precise] = [DEPENDENT, DD_DEPENDENT].map(|share| program.constant(share));
        match self.nearby {
            Some(nearby) if node.index() >= nearby.own_nodes => {
                program.pick(ZERO, nearby.distance, precise, plain)
            }
            _ => plain,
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
            let (bias, dependent) = (self.bias(program), program.constant(DEPENDENT));
            reflections.push(Householder::new(program, &column, row, bias, dependent));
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
        Written::Sign => return biased_sign(program, arguments[0], ZERO),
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
fn solve(program: &mut Program, size: usize, joined: &[Value], dependent: Value) -> Vec<Value> {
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
            let reflection = Householder::new(program, column, place, ZERO, dependent);
            column[place] = program.sum([minus(ONE, reflection.length)]);
            reflections.push(reflection);
        } else {
            let square = program.multiply(column[place], column[place]);
            let above = &column[..place];
            column[place] = unless_dependent(program, column[place], square, above, dependent);
        }
        reciprocals.push(program.reciprocal(column[place]));
    }
    columns[size..].concat()
}
