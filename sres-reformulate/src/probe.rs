//! One random instance over Z_p, on which a growing graph is evaluated as far as it is asked.

use rustc_hash::FxHashSet;
use sres_poly::{Graph, Node, Operation, Scalar, Values, Zp};

/// The nodes that `wanted` depend on, in order, not looking behind those that are `known`.
pub fn cone(graph: &Graph, wanted: &[Node], known: impl Fn(Node) -> bool) -> Vec<Node> {
    let (mut open, mut seen) = (wanted.to_vec(), FxHashSet::default());
    while let Some(node) = open.pop() {
        if !known(node) && seen.insert(node) {
            open.extend(graph.operation(node).operands());
        }
    }
    let mut nodes = Vec::from_iter(seen);
    nodes.sort_unstable();
    nodes
}

pub struct Probe {
    pub inputs: Vec<Zp>,
    values: Values<Zp>,
    /// Which nodes that read no unknown have their value.
    is_computed: Vec<bool>,
    /// Whether every such node had one. A square root has none on half of all instances.
    pub is_sound: bool,
}

impl Probe {
    pub fn new(inputs: Vec<Zp>) -> Self {
        Self {
            inputs,
            values: Values::new(&Graph::default()),
            is_computed: Vec::new(),
            is_sound: true,
        }
    }

    /// The values of nodes, at these values of the unknowns. A missing square root is replaced by
    /// that of the negative, which is as good for finding identities between functions.
    pub fn evaluate(&mut self, graph: &Graph, nodes: &[Node], unknowns: &[Zp]) -> Vec<Zp> {
        self.values.extend_to(graph);
        self.is_computed.resize(graph.nodes().len(), false);
        for node in cone(graph, nodes, |node| self.is_computed[node.index()]) {
            let is_coefficient = !graph.reads_unknowns(node);
            if (self.values.compute(graph, [node], &self.inputs, unknowns)).is_err() {
                self.is_sound &= !is_coefficient;
                if let Operation::Sqrt(square) = *graph.operation(node) {
                    self.values[node] = (-self.values[square]).square_root().unwrap_or_default();
                }
            }
            self.is_computed[node.index()] = is_coefficient;
        }
        nodes.iter().map(|&node| self.values[node]).collect()
    }

    /// The value of a node that reads no unknown.
    pub fn value(&mut self, graph: &Graph, node: Node) -> Zp {
        match self.is_computed.get(node.index()) {
            Some(true) => self.values[node],
            _ => self.evaluate(graph, &[node], &[])[0],
        }
    }
}
