//! Part of a graph as a few steps on whole arrays, for languages that are slow at single numbers.
//!
//! Nodes of one depth and one kind form a step. Every value has a slot: the constants first, then
//! the values that are given, then each step's results in order.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;
use sres_poly::{DoubleDouble, Graph, Node, Operation, null_space_mixer};

use super::Value;

/// Nodes that can be computed together: their depth, kind, and terms or rows. A block stands alone.
type Group = (usize, &'static str, usize, Option<Node>);

pub(super) struct Tape {
    /// The nodes that it takes as they are, in the order of their slots.
    pub given: Vec<Node>,
    /// The most values that an instance has in memory at once.
    pub width: usize,
    constants: Vec<f64>,
    /// What rounding took from each constant.
    low_parts: Vec<f64>,
    steps: Vec<Value>,
    places: FxHashMap<Node, usize>,
    slots: usize,
}

impl Tape {
    /// Computes `wanted` from the given nodes and from the unknowns, whose slots follow theirs.
    pub fn new(
        graph: &Graph,
        wanted: impl IntoIterator<Item = Node>,
        is_given: impl Fn(Node) -> bool,
        unknowns: usize,
    ) -> Self {
        let is_leaf = |node| is_given(node) || graph.operation(node).operands().is_empty();
        let mut live = vec![false; graph.nodes().len()];
        // Zero takes slot 0. It is in no product, so a slot's sign can be that of its term.
        (wanted.into_iter().chain([Node::ZERO])).for_each(|node| live[node.index()] = true);
        for node in graph.nodes().rev() {
            if live[node.index()] && !is_leaf(node) {
                (graph.operation(node).operands().iter())
                    .for_each(|operand| live[operand.index()] = true);
            }
        }
        let (leaves, inner): (Vec<Node>, Vec<Node>) = (graph.nodes())
            .filter(|node| live[node.index()])
            .partition(|&node| is_leaf(node));

        let mut tape = Self {
            given: Vec::new(),
            width: 0,
            constants: Vec::new(),
            low_parts: Vec::new(),
            steps: Vec::new(),
            places: FxHashMap::default(),
            slots: 0,
        };
        let mixers = tape.place_constants(graph, &leaves, &inner);
        tape.place_given(graph, &leaves, unknowns);
        for ((_, kind, rows, _), nodes) in groups(graph, &inner) {
            tape.add_step(graph, kind, rows, &nodes, &mixers);
        }
        tape.width += tape.slots;
        tape
    }

    /// Returns the first slot of the mixer of each size of null space.
    fn place_constants(
        &mut self,
        graph: &Graph,
        leaves: &[Node],
        inner: &[Node],
    ) -> BTreeMap<usize, usize> {
        for &node in leaves {
            if let Some(constant) = graph.as_constant(node).map(DoubleDouble::from) {
                self.places.insert(node, self.constants.len());
                self.constants.push(constant.high());
                self.low_parts.push(constant.low());
            }
        }
        let mut mixers = BTreeMap::new();
        for &node in inner {
            if let Operation::NullSpace { rows, cols, .. } = graph.operation(node) {
                mixers.entry(cols - rows).or_insert_with(|| {
                    let first = self.constants.len();
                    self.constants.extend(null_space_mixer(cols - rows));
                    first
                });
            }
        }
        self.slots = self.constants.len();
        self.low_parts.resize(self.slots, 0.0);
        mixers
    }

    fn place_given(&mut self, graph: &Graph, leaves: &[Node], unknowns: usize) {
        let is_given = |node: &Node| {
            !matches!(
                graph.operation(*node),
                Operation::Constant(_) | Operation::Unknown(_)
            )
        };
        self.given = leaves.iter().copied().filter(is_given).collect();
        self.places
            .extend(self.given.iter().copied().zip(self.slots..));
        self.slots += self.given.len();
        for &node in leaves {
            if let Operation::Unknown(index) = graph.operation(node) {
                self.places.insert(node, self.slots + index);
            }
        }
        self.slots += unknowns;
    }

    fn add_step(
        &mut self,
        graph: &Graph,
        kind: &'static str,
        rows: usize,
        nodes: &[Node],
        mixers: &BTreeMap<usize, usize>,
    ) {
        let (mut first, mut second) = (Vec::new(), Vec::new());
        let mut results = nodes.to_vec();
        let slot = |node: &Node| self.slot(*node) as i64;
        for &node in nodes {
            match graph.operation(node) {
                Operation::Sum(terms) => {
                    for term in terms {
                        first.push(if term.negative { -1 } else { 1 } * slot(&term.left));
                        second.push(slot(&term.right));
                    }
                }
                Operation::NullSpace { cols, matrix, .. } => {
                    let nullity = cols - rows;
                    first.extend(matrix.iter().map(slot));
                    second.extend((mixers[&nullity] as i64..).take(nullity * nullity));
                    results = entries(graph, node, cols * nullity);
                }
                Operation::Solve { joined, .. } => {
                    let (left, right) = joined.split_at(rows * rows);
                    first.extend(left.iter().map(slot));
                    second.extend(right.iter().map(slot));
                    results = entries(graph, node, right.len());
                }
                Operation::Apply(_, arguments) => first.extend(arguments.iter().map(slot)),
                other => {
                    let operands = other.operands();
                    first.extend(operands.first().map(slot));
                    second.extend(operands.get(1).map(slot));
                }
            }
        }
        if results.is_empty() {
            return;
        }
        self.width = self.width.max(first.len() + second.len());
        self.places
            .extend(results.iter().copied().zip(self.slots..));
        self.slots += results.len();
        let fields = vec![
            ("kind", Value::Word(kind.into())),
            ("rows", Value::Count(rows)),
            ("slot", Value::Count(self.slots - results.len())),
            ("first", Value::list(first)),
            ("second", Value::list(second)),
        ];
        self.steps.push(Value::Record("Step", fields));
    }

    /// The slot of a node that was wanted.
    pub fn slot(&self, node: Node) -> usize {
        self.places[&node]
    }

    /// The tape as data. `source` tells where in its caller's values a given node is.
    pub fn value(&self, source: impl Fn(Node) -> usize) -> Value {
        let given = self.given.iter().map(|&node| source(node));
        let fields = vec![
            ("constants", Value::floats(0, self.constants.clone())),
            ("low_parts", Value::floats(0, self.low_parts.clone())),
            ("given", Value::list(given)),
            ("steps", Value::List(self.steps.clone())),
            ("slots", Value::Count(self.slots)),
        ];
        Value::Record("Tape", fields)
    }
}

fn entries(graph: &Graph, block: Node, count: usize) -> Vec<Node> {
    graph.nodes().skip(block.index() + 1).take(count).collect()
}

/// The groups, in an order in which each reads only earlier ones.
fn groups(graph: &Graph, inner: &[Node]) -> BTreeMap<Group, Vec<Node>> {
    let mut depths = vec![0; graph.nodes().len()];
    let mut groups: BTreeMap<Group, Vec<Node>> = BTreeMap::new();
    for &node in inner {
        let operands = graph.operation(node).operands();
        let below = operands.iter().map(|operand| depths[operand.index()]).max();
        let depth = below.unwrap_or(0) + 1;
        depths[node.index()] = depth;
        let group = match graph.operation(node) {
            Operation::Sum(terms) => (depth, "sum", terms.len(), None),
            Operation::Divide(..) => (depth, "divide", 1, None),
            Operation::Sqrt(_) => (depth, "sqrt", 1, None),
            Operation::Sin(_) => (depth, "sin", 1, None),
            Operation::Cos(_) => (depth, "cos", 1, None),
            Operation::NullSpace { rows, .. } => (depth, "null", *rows, Some(node)),
            Operation::Solve { size, .. } => (depth, "solve", *size, Some(node)),
            Operation::Apply(function, _) => (depth, function.name(), function.arity(), None),
            Operation::Chart
            | Operation::Entry(..)
            | Operation::Constant(_)
            | Operation::Input(_)
            | Operation::Unknown(_) => continue,
        };
        groups.entry(group).or_default().push(node);
    }
    groups
}
