//! One evaluator for every scalar.

use std::ops::{Index, IndexMut};

use crate::{Graph, Node, Operation, Scalar, dense};

/// A node that has no value in an exact field: a division by zero, or a missing square root.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Undefined(pub Node);

/// A value for each node of a graph. Nodes that were not computed are zero.
#[derive(Clone, Debug)]
pub struct Values<S>(Vec<S>);

impl<S> Index<Node> for Values<S> {
    type Output = S;
    fn index(&self, node: Node) -> &S {
        &self.0[node.index()]
    }
}

impl<S> IndexMut<Node> for Values<S> {
    fn index_mut(&mut self, node: Node) -> &mut S {
        &mut self.0[node.index()]
    }
}

impl<S: Scalar> Values<S> {
    /// Zero for every node.
    pub fn new(graph: &Graph) -> Self {
        Self(vec![S::whole(0); graph.nodes().len()])
    }

    /// Makes room for the nodes that the graph has gained.
    #[doc(hidden)]
    pub fn extend_to(&mut self, graph: &Graph) {
        self.0.resize(graph.nodes().len(), S::whole(0));
    }

    /// The same values as another scalar.
    pub fn map<T>(&self, convert: impl FnMut(&S) -> T) -> Values<T> {
        Values(self.0.iter().map(convert).collect())
    }

    /// Computes `nodes` in order. Their operands must be among them or already computed.
    pub fn compute(
        &mut self,
        graph: &Graph,
        nodes: impl IntoIterator<Item = Node>,
        inputs: &[S],
        unknowns: &[S],
    ) -> Result<(), Undefined> {
        nodes.into_iter().try_for_each(|node| {
            self.compute_one(graph, node, inputs, unknowns)
                .ok_or(Undefined(node))
        })
    }

    fn compute_one(
        &mut self,
        graph: &Graph,
        node: Node,
        inputs: &[S],
        unknowns: &[S],
    ) -> Option<()> {
        let gather =
            |nodes: &[Node]| -> Vec<S> { nodes.iter().map(|&a| self[a].clone()).collect() };
        self.0[node.index()] = match graph.operation(node) {
            Operation::Constant(exact) => S::constant(exact, graph.as_float(node)?)?,
            Operation::Input(index) => inputs.get(*index)?.clone(),
            Operation::Unknown(index) => unknowns.get(*index)?.clone(),
            Operation::Sum(terms) => terms.iter().fold(S::whole(0), |sum, term| {
                let product = self[term.left].clone() * self[term.right].clone();
                if term.negative {
                    sum - product
                } else {
                    sum + product
                }
            }),
            Operation::Divide(a, b) => self[*a].divide(&self[*b])?,
            Operation::Sqrt(a) => match self[*a].square_root() {
                // No redraw gives a constant its root in Z_p. That of its negative is as generic.
                None if !graph.reads_inputs(*a) => (-self[*a].clone()).square_root()?,
                root => root?,
            },
            Operation::Sin(a) => self[*a].sine_cosine()?.0,
            Operation::Cos(a) => self[*a].sine_cosine()?.1,
            Operation::NullSpace { rows, cols, matrix } => {
                let basis = S::null_space(*rows, *cols, &gather(matrix))?;
                return self.store_block(node, &basis);
            }
            Operation::Solve { size, joined } => {
                let solution = dense::solve(*size, gather(joined))?;
                return self.store_block(node, &solution);
            }
            Operation::Apply(function, arguments) => function.evaluate(&gather(arguments))?,
            Operation::Chart => S::whole(graph.chart_number().into()),
            Operation::Entry(..) => return Some(()),
        };
        Some(())
    }

    fn store_block(&mut self, block: Node, entries: &[S]) -> Option<()> {
        let first = block.index() + 1;
        self.0
            .get_mut(first..first + entries.len())?
            .clone_from_slice(entries);
        Some(())
    }
}

impl Graph {
    /// The value of every node that does not depend on an unknown.
    pub fn evaluate<S: Scalar>(&self, inputs: &[S]) -> Result<Values<S>, Undefined> {
        let mut values = Values::new(self);
        let nodes = self.nodes().filter(|&node| !self.reads_unknowns(node));
        values.compute(self, nodes, inputs, &[])?;
        Ok(values)
    }
}
