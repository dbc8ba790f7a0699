//! A graph, as a solver file stores it: a list of operations on the places of earlier ones.

use serde::{Deserialize, Serialize};
use sres_poly::{Function, Graph, Node, Operation, Product, Rational};

/// Far above the constants and blocks that any rule makes, and small enough to be read quickly.
const MOST_DIGITS: usize = 5000;
const MOST_COLUMNS: usize = 256;

const FUNCTIONS: [Function; 10] = [
    Function::Abs,
    Function::Sign,
    Function::Select,
    Function::PowerOfTwo,
    Function::Atan2,
    Function::Asin,
    Function::Acos,
    Function::Exp,
    Function::Log,
    Function::Power,
];

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(super) enum StoredNode {
    /// A fraction, such as `-1/3`.
    Constant(String),
    Input(usize),
    Unknown(usize),
    /// Pairs of factors. The second is negative if the product is subtracted.
    Sum(Vec<(usize, isize)>),
    Divide(usize, usize),
    Sqrt(usize),
    Sin(usize),
    Cos(usize),
    Apply(String, Vec<usize>),
    Chart(()),
    /// The rows, and the matrix by columns.
    NullSpace(usize, Vec<usize>),
    /// The rows, and `[A, B]` by columns.
    Solve(usize, Vec<usize>),
    /// A block, and a place in it.
    Entry(usize, usize),
}

pub(super) fn write_graph(graph: &Graph) -> Vec<StoredNode> {
    let places = |nodes: &[Node]| nodes.iter().map(|node| node.index()).collect();
    let pair = |term: &Product| {
        let right = term.right.index() as isize;
        (
            term.left.index(),
            if term.negative { -right } else { right },
        )
    };
    let stored = |node| match graph.operation(node) {
        Operation::Constant(value) => StoredNode::Constant(value.to_string()),
        Operation::Input(index) => StoredNode::Input(*index),
        Operation::Unknown(index) => StoredNode::Unknown(*index),
        Operation::Sum(terms) => StoredNode::Sum(terms.iter().map(pair).collect()),
        Operation::Divide(a, b) => StoredNode::Divide(a.index(), b.index()),
        Operation::Sqrt(a) => StoredNode::Sqrt(a.index()),
        Operation::Sin(a) => StoredNode::Sin(a.index()),
        Operation::Cos(a) => StoredNode::Cos(a.index()),
        Operation::Apply(function, arguments) => {
            StoredNode::Apply(function.name().into(), places(arguments))
        }
        Operation::Chart => StoredNode::Chart(()),
        Operation::NullSpace { rows, matrix, .. } => StoredNode::NullSpace(*rows, places(matrix)),
        Operation::Solve { size, joined } => StoredNode::Solve(*size, places(joined)),
        Operation::Entry(block, index) => StoredNode::Entry(block.index(), *index),
    };
    graph.nodes().map(stored).collect()
}

/// The graph, and the node at each place that is no block. `None` if something is out of range.
pub(super) fn read_graph(
    stored: &[StoredNode],
    inputs: usize,
    unknowns: usize,
) -> Option<(Graph, Vec<Option<Node>>)> {
    let (mut graph, mut nodes) = (Graph::default(), Vec::<Option<Node>>::new());
    let (mut blocks, mut entries) = (std::collections::BTreeMap::<usize, Vec<Node>>::new(), 0);
    for operation in stored {
        let at = |place: usize| *nodes.get(place)?;
        let all = |places: &[usize]| {
            places
                .iter()
                .map(|&place| at(place))
                .collect::<Option<Vec<Node>>>()
        };
        let mut block = |block: Vec<Node>| {
            entries += block.len();
            blocks.insert(nodes.len(), block);
            (entries <= stored.len()).then_some(None)
        };
        let node = match operation {
            StoredNode::Constant(text) if text.len() <= MOST_DIGITS => {
                Some(graph.constant(text.parse::<Rational>().ok()?))
            }
            StoredNode::Input(index) if *index < inputs => Some(graph.input(*index)),
            StoredNode::Unknown(index) if *index < unknowns => Some(graph.unknown(*index)),
            StoredNode::Sum(pairs) => {
                let term = |&(left, right): &(usize, isize)| {
                    let product = Product::plus(at(left)?, at(right.unsigned_abs())?);
                    // No stored graph multiplies two constants, which could square their digits.
                    let is_folded = product.left == Node::ONE
                        || [product.left, product.right]
                            .iter()
                            .any(|&factor| graph.as_constant(factor).is_none());
                    is_folded.then_some(Product {
                        negative: right < 0,
                        ..product
                    })
                };
                let terms = pairs.iter().map(term).collect::<Option<Vec<_>>>()?;
                Some(graph.sum(terms))
            }
            StoredNode::Divide(a, b)
                if graph.as_constant(at(*a)?).is_none() || graph.as_constant(at(*b)?).is_none() =>
            {
                Some(graph.divide(at(*a)?, at(*b)?))
            }
            StoredNode::Sqrt(a) => Some(graph.sqrt(at(*a)?)),
            StoredNode::Sin(a) => Some(graph.sin(at(*a)?)),
            StoredNode::Cos(a) => Some(graph.cos(at(*a)?)),
            StoredNode::Apply(name, arguments) => {
                let is_meant = |function: &Function| {
                    function.name() == name && function.arity() == arguments.len()
                };
                Some(graph.apply(FUNCTIONS.into_iter().find(is_meant)?, &all(arguments)?))
            }
            StoredNode::Chart(()) => Some(graph.chart()),
            StoredNode::NullSpace(rows, matrix) => {
                block(graph.null_space(*rows, wider(*rows, matrix)?, all(matrix)?))?
            }
            StoredNode::Solve(rows, joined) => {
                let joined = all(wider(*rows, joined).map(|_| joined)?)?;
                let (a, b) = joined.split_at(rows * rows);
                block(graph.solve(*rows, a, b))?
            }
            StoredNode::Entry(block, index) => Some(*blocks.get(block)?.get(*index)?),
            _ => return None,
        };
        nodes.push(node);
    }
    Some((graph, nodes))
}

/// The columns of a matrix, if it has more of them than rows.
fn wider(rows: usize, entries: &[usize]) -> Option<usize> {
    let cols = entries.len().checked_div(rows)?;
    (rows * cols == entries.len() && rows < cols && cols <= MOST_COLUMNS).then_some(cols)
}
