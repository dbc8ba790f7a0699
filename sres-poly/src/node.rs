//! A graph's nodes, and the operations that compute them.

use malachite::Rational;

use crate::Function;

/// A value in a [`Graph`](crate::Graph). A node's operands come before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Node(pub(crate) u32);

impl Node {
    /// The constant 0, in every graph.
    pub const ZERO: Self = Self(0);
    /// The constant 1, in every graph.
    pub const ONE: Self = Self(1);

    /// The node's place in its graph.
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// One term of a sum: ± left · right. In a graph, a lone factor has `left` equal to [`Node::ONE`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Product {
    /// The earlier factor.
    pub left: Node,
    /// The later factor.
    pub right: Node,
    /// Whether the term is subtracted.
    pub negative: bool,
}

impl Product {
    /// `left · right`.
    pub fn plus(left: Node, right: Node) -> Self {
        Self {
            left: left.min(right),
            right: left.max(right),
            negative: false,
        }
    }

    /// `−left · right`.
    pub fn minus(left: Node, right: Node) -> Self {
        Self {
            negative: true,
            ..Self::plus(left, right)
        }
    }
}

/// How a node is computed. Matrices are column-major.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Operation {
    /// An exact number.
    Constant(Rational),
    /// An entry of the flat inputs.
    Input(usize),
    /// An unknown's value at a root. Only outputs and conditions on roots use it.
    Unknown(usize),
    /// A sum of products, which covers negation, addition and multiplication.
    Sum(Vec<Product>),
    /// A quotient.
    Divide(Node, Node),
    /// A square root.
    Sqrt(Node),
    /// A sine.
    Sin(Node),
    /// A cosine.
    Cos(Node),
    /// The null space of a matrix of full row rank: a block of `cols × (cols − rows)` entries.
    NullSpace {
        /// The matrix's rows.
        rows: usize,
        /// The matrix's columns.
        cols: usize,
        /// The matrix.
        matrix: Vec<Node>,
    },
    /// `A \ B`: a block with the shape of B.
    Solve {
        /// The rows of A and B, and the columns of A.
        size: usize,
        /// `[A, B]`.
        joined: Vec<Node>,
    },
    /// An entry of a block. A block's entries are the nodes that follow it, in order.
    Entry(Node, usize),
    /// A function of its arguments.
    Apply(Function, Vec<Node>),
    /// Which of two charts an instance is solved in: 0 or 1. It counts as reading the inputs.
    Chart,
}

impl Operation {
    /// The terms of a sum. Anything else has none.
    pub fn terms(&self) -> &[Product] {
        match self {
            Self::Sum(terms) => terms,
            _ => &[],
        }
    }

    /// The nodes that this one reads.
    pub fn operands(&self) -> Vec<Node> {
        match self {
            Self::Constant(_) | Self::Input(_) | Self::Unknown(_) | Self::Chart => Vec::new(),
            Self::Sum(terms) => terms
                .iter()
                .flat_map(|term| [term.left, term.right])
                .collect(),
            Self::Divide(a, b) => vec![*a, *b],
            Self::Sqrt(a) | Self::Sin(a) | Self::Cos(a) | Self::Entry(a, _) => vec![*a],
            Self::NullSpace { matrix: nodes, .. }
            | Self::Solve { joined: nodes, .. }
            | Self::Apply(_, nodes) => nodes.clone(),
        }
    }
}
