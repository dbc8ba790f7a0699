//! The public view of how a node is computed.

use malachite::Rational;

use crate::{Node, Operation, Product};

/// How a node is computed. Matrices are column-major.
///
/// A function that has no variant here, such as `atan2`, reads as the undefined quotient 0/0.
/// [`Values::compute`](crate::Values::compute) evaluates those too.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Op {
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
}

impl Op {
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
            Self::Constant(_) | Self::Input(_) | Self::Unknown(_) => Vec::new(),
            Self::Sum(terms) => terms
                .iter()
                .flat_map(|term| [term.left, term.right])
                .collect(),
            Self::Divide(a, b) => vec![*a, *b],
            Self::Sqrt(a) | Self::Sin(a) | Self::Cos(a) | Self::Entry(a, _) => vec![*a],
            Self::NullSpace { matrix: nodes, .. } | Self::Solve { joined: nodes, .. } => {
                nodes.clone()
            }
        }
    }
}

impl From<Operation> for Op {
    fn from(operation: Operation) -> Self {
        match operation {
            Operation::Constant(value) => Self::Constant(value),
            Operation::Input(index) => Self::Input(index),
            Operation::Unknown(index) => Self::Unknown(index),
            Operation::Sum(terms) => Self::Sum(terms),
            Operation::Divide(a, b) => Self::Divide(a, b),
            Operation::Sqrt(a) => Self::Sqrt(a),
            Operation::Sin(a) => Self::Sin(a),
            Operation::Cos(a) => Self::Cos(a),
            Operation::NullSpace { rows, cols, matrix } => Self::NullSpace { rows, cols, matrix },
            Operation::Solve { size, joined } => Self::Solve { size, joined },
            Operation::Entry(block, index) => Self::Entry(block, index),
            Operation::Apply(..) => Self::Divide(Node::ZERO, Node::ZERO),
            Operation::Chart => Self::Constant(0.into()),
        }
    }
}
