//! The graph that computes coefficients from inputs. Equal subexpressions are one node.

use std::hash::BuildHasher;
use std::sync::OnceLock;

use hashbrown::HashTable;
use malachite::Rational;
use rustc_hash::FxBuildHasher;

use crate::scalar::nearest_float;
use crate::{Function, Node, Op, Operation, Product};

#[derive(Clone, Debug)]
struct Slot {
    op: Operation,
    /// Made when it is first asked for.
    view: OnceLock<Box<Op>>,
    /// The nearest float, for a constant.
    nearest: f64,
    reads_inputs: bool,
    reads_unknowns: bool,
}

/// A list of nodes, each computed from earlier ones. Rational constants are folded as it is built.
#[derive(Clone, Debug)]
pub struct Graph {
    slots: Vec<Slot>,
    /// Each node by the hash of its operation, of which a template's graph has no room for a second copy.
    known: HashTable<(u64, Node)>,
    /// The value of [`Operation::Chart`].
    chart: u8,
}

impl Default for Graph {
    fn default() -> Self {
        let mut graph = Self {
            slots: Vec::new(),
            known: HashTable::new(),
            chart: 0,
        };
        graph.constant(0);
        graph.constant(1);
        graph
    }
}

impl Graph {
    /// Every node, in order.
    pub fn nodes(&self) -> impl ExactSizeIterator<Item = Node> + DoubleEndedIterator + use<> {
        (0..self.slots.len() as u32).map(Node)
    }

    /// How a node is computed.
    pub fn op(&self, node: Node) -> &Op {
        let slot = &self.slots[node.index()];
        slot.view.get_or_init(|| Box::new(slot.op.clone().into()))
    }

    /// How a node is computed, with functions and the chart.
    #[doc(hidden)]
    pub fn operation(&self, node: Node) -> &Operation {
        &self.slots[node.index()].op
    }

    /// The node's value, if it is a rational constant.
    pub fn as_constant(&self, node: Node) -> Option<&Rational> {
        match self.operation(node) {
            Operation::Constant(value) => Some(value),
            _ => None,
        }
    }

    /// The float nearest to the node, if it is a rational constant.
    pub fn as_float(&self, node: Node) -> Option<f64> {
        self.as_constant(node)
            .map(|_| self.slots[node.index()].nearest)
    }

    /// Whether the node depends on an input.
    pub fn reads_inputs(&self, node: Node) -> bool {
        self.slots[node.index()].reads_inputs
    }

    /// Whether the node depends on an unknown.
    pub fn reads_unknowns(&self, node: Node) -> bool {
        self.slots[node.index()].reads_unknowns
    }

    /// The nodes that `wanted` depend on, themselves included, in order.
    pub fn needed(&self, wanted: impl IntoIterator<Item = Node>) -> Vec<Node> {
        let mut live = vec![false; self.slots.len()];
        wanted
            .into_iter()
            .for_each(|node| live[node.index()] = true);
        for node in self.nodes().rev() {
            if live[node.index()] {
                self.operation(node)
                    .operands()
                    .iter()
                    .for_each(|operand| live[operand.index()] = true);
            }
        }
        self.nodes().filter(|node| live[node.index()]).collect()
    }

    /// About how many arithmetic operations one evaluation of every node takes.
    pub fn operations(&self) -> usize {
        let each = self.slots.iter().map(|slot| match &slot.op {
            Operation::Sum(terms) => terms.len(),
            Operation::NullSpace { rows, cols, .. } => rows * cols * cols,
            Operation::Solve { size, joined } => size * joined.len(),
            Operation::Divide(..)
            | Operation::Sqrt(_)
            | Operation::Sin(_)
            | Operation::Cos(_)
            | Operation::Apply(..) => 16,
            _ => 1,
        });
        each.sum()
    }

    /// The node that is an entry of the same block as `first`, `offset` places after it.
    #[doc(hidden)]
    pub fn later_entry(first: Node, offset: usize) -> Node {
        Node(first.0 + offset as u32)
    }

    fn find(&self, hash: u64, op: &Operation) -> Option<Node> {
        let is_equal = |&(other, node): &(u64, Node)| other == hash && self.operation(node) == op;
        Some(self.known.find(hash, is_equal)?.1)
    }

    fn intern(&mut self, op: Operation) -> Node {
        let hash = FxBuildHasher.hash_one(&op);
        if let Some(node) = self.find(hash, &op) {
            return node;
        }
        let operands = op.operands();
        let node = Node(self.slots.len() as u32);
        self.slots.push(Slot {
            nearest: if let Operation::Constant(value) = &op {
                nearest_float(value)
            } else {
                f64::NAN
            },
            reads_inputs: matches!(op, Operation::Input(_) | Operation::Chart)
                || operands.iter().any(|&a| self.reads_inputs(a)),
            reads_unknowns: matches!(op, Operation::Unknown(_))
                || operands.iter().any(|&a| self.reads_unknowns(a)),
            op,
            view: OnceLock::new(),
        });
        self.known
            .insert_unique(hash, (hash, node), |entry| entry.0);
        node
    }

    /// An exact number.
    pub fn constant(&mut self, value: impl Into<Rational>) -> Node {
        self.intern(Operation::Constant(value.into()))
    }

    /// An entry of the flat inputs.
    pub fn input(&mut self, index: usize) -> Node {
        self.intern(Operation::Input(index))
    }

    /// An unknown's value at a root.
    pub fn unknown(&mut self, index: usize) -> Node {
        self.intern(Operation::Unknown(index))
    }

    /// A sum of products.
    pub fn sum(&mut self, terms: impl IntoIterator<Item = Product>) -> Node {
        let mut constant = Rational::from(0);
        let mut kept = Vec::new();
        for term in terms.into_iter().filter(|term| term.left != Node::ZERO) {
            match (self.as_constant(term.left), self.as_constant(term.right)) {
                (Some(a), Some(b)) if term.negative => constant -= a * b,
                (Some(a), Some(b)) => constant += a * b,
                _ => kept.push(term),
            }
        }
        if constant != 0 {
            kept.push(Product::plus(Node::ONE, self.constant(constant)));
        }
        kept.sort_unstable();
        kept.shrink_to_fit();
        match kept[..] {
            [] => Node::ZERO,
            [
                Product {
                    left: Node::ONE,
                    right,
                    negative: false,
                },
            ] => right,
            _ => self.intern(Operation::Sum(kept)),
        }
    }

    /// `a + b`.
    pub fn add(&mut self, a: Node, b: Node) -> Node {
        self.sum([Product::plus(Node::ONE, a), Product::plus(Node::ONE, b)])
    }

    /// `a − b`.
    pub fn subtract(&mut self, a: Node, b: Node) -> Node {
        self.sum([Product::plus(Node::ONE, a), Product::minus(Node::ONE, b)])
    }

    /// `a · b`.
    pub fn multiply(&mut self, a: Node, b: Node) -> Node {
        self.sum([Product::plus(a, b)])
    }

    /// `a / b`.
    pub fn divide(&mut self, a: Node, b: Node) -> Node {
        match self.as_constant(b).filter(|&divisor| *divisor != 0) {
            Some(divisor) => {
                let reciprocal = self.constant(Rational::from(1) / divisor);
                self.multiply(a, reciprocal)
            }
            None => self.intern(Operation::Divide(a, b)),
        }
    }

    /// The square root.
    pub fn sqrt(&mut self, a: Node) -> Node {
        match self.as_constant(a).and_then(crate::Scalar::square_root) {
            Some(root) => self.constant(root),
            None => self.intern(Operation::Sqrt(a)),
        }
    }

    /// The sine.
    pub fn sin(&mut self, a: Node) -> Node {
        if a == Node::ZERO {
            a
        } else {
            self.intern(Operation::Sin(a))
        }
    }

    /// The cosine.
    pub fn cos(&mut self, a: Node) -> Node {
        if a == Node::ZERO {
            Node::ONE
        } else {
            self.intern(Operation::Cos(a))
        }
    }

    /// A function of [`Function::arity`] arguments. It is folded where its value is rational.
    #[doc(hidden)]
    pub fn apply(&mut self, function: Function, arguments: &[Node]) -> Node {
        assert_eq!(arguments.len(), function.arity());
        let constants: Option<Vec<Rational>> = (arguments.iter())
            .map(|&node| self.as_constant(node).cloned())
            .collect();
        let exact = constants.filter(|_| !function.is_transcendental());
        if let Some(value) = exact.and_then(|constants| function.evaluate(&constants)) {
            return self.constant(value);
        }
        if let (Function::Select, &[a, b, below, otherwise]) = (function, arguments)
            && let (Some(a), Some(b)) = (self.as_constant(a), self.as_constant(b))
        {
            return if a < b { below } else { otherwise };
        }
        match (function, arguments) {
            (Function::Select, &[_, _, below, otherwise]) if below == otherwise => below,
            (Function::Asin, [Node::ZERO]) | (Function::Acos | Function::Log, [Node::ONE]) => {
                Node::ZERO
            }
            (Function::Exp, [Node::ZERO]) | (Function::Power, [Node::ONE, _]) => Node::ONE,
            _ => self.intern(Operation::Apply(function, arguments.to_vec())),
        }
    }

    /// The number of the chart that an instance is solved in, 0 or 1.
    #[doc(hidden)]
    pub fn chart(&mut self) -> Node {
        self.intern(Operation::Chart)
    }

    /// Whether the graph has a [`Graph::chart`] node, and so a second chart.
    #[doc(hidden)]
    pub fn has_chart(&self) -> bool {
        let hash = FxBuildHasher.hash_one(&Operation::Chart);
        self.find(hash, &Operation::Chart).is_some()
    }

    /// The value of the [`Graph::chart`] node: 0, unless [`Graph::in_chart`] made this graph.
    #[doc(hidden)]
    pub fn chart_number(&self) -> u8 {
        self.chart
    }

    /// A copy with the same nodes, in which [`Graph::chart`] has this value.
    #[doc(hidden)]
    #[must_use]
    pub fn in_chart(&self, chart: u8) -> Self {
        Self {
            chart,
            ..self.clone()
        }
    }

    /// The entries of a basis of the null space of a `rows × cols` matrix of full row rank.
    pub fn null_space(&mut self, rows: usize, cols: usize, matrix: Vec<Node>) -> Vec<Node> {
        self.block(
            Operation::NullSpace { rows, cols, matrix },
            cols * (cols - rows),
        )
    }

    /// The entries of `A \ B`, for an invertible `size × size` A.
    pub fn solve(&mut self, size: usize, a: &[Node], b: &[Node]) -> Vec<Node> {
        self.block(
            Operation::Solve {
                size,
                joined: [a, b].concat(),
            },
            b.len(),
        )
    }

    fn block(&mut self, op: Operation, entries: usize) -> Vec<Node> {
        let block = self.intern(op);
        (0..entries)
            .map(|index| self.intern(Operation::Entry(block, index)))
            .collect()
    }
}
