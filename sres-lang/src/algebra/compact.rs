//! The last pass over a graph: only what is needed is kept, and a sum that just one other sum adds
//! becomes part of it.

use sres_poly::{Graph, Node, Operation, Product};

/// Copies one node of `from` into `to`, with its operands replaced. A block becomes its first
/// entry, which is all that an `Entry` needs to find its place.
pub fn copy(op: &Operation, to: &mut Graph, map: impl Fn(Node) -> Node) -> Node {
    let all = |nodes: &[Node]| -> Vec<Node> { nodes.iter().map(|&node| map(node)).collect() };
    let first = |entries: Vec<Node>| entries.first().copied().unwrap_or(Node::ZERO);
    match op {
        Operation::Constant(value) => to.constant(value.clone()),
        Operation::Input(index) => to.input(*index),
        Operation::Unknown(index) => to.unknown(*index),
        Operation::Sum(terms) => to.sum(terms.iter().map(|term| Product {
            negative: term.negative,
            ..Product::plus(map(term.left), map(term.right))
        })),
        Operation::Divide(a, b) => to.divide(map(*a), map(*b)),
        Operation::Sqrt(a) => to.sqrt(map(*a)),
        Operation::Sin(a) => to.sin(map(*a)),
        Operation::Cos(a) => to.cos(map(*a)),
        Operation::NullSpace { rows, cols, matrix } => {
            first(to.null_space(*rows, *cols, all(matrix)))
        }
        Operation::Solve { size, joined } => {
            let (a, b) = joined.split_at(size * size);
            first(to.solve(*size, &all(a), &all(b)))
        }
        Operation::Apply(function, arguments) => to.apply(*function, &all(arguments)),
        Operation::Chart => to.chart(),
        Operation::Entry(block, index) => Graph::later_entry(map(*block), *index),
    }
}

/// A copy of part of a graph.
pub(crate) struct Compact {
    pub graph: Graph,
    pub(super) map: Vec<Node>,
}

impl Compact {
    /// A copy of nothing but 0 and 1.
    pub(super) fn empty(from: &Graph) -> Self {
        let mut map = vec![Node::ZERO; from.nodes().len()];
        map[Node::ONE.index()] = Node::ONE;
        Self {
            graph: Graph::default(),
            map,
        }
    }

    /// Copies what `wanted` need. `replace` may give a node of the new graph in place of a copy.
    pub fn new(
        from: &Graph,
        wanted: &[Node],
        mut replace: impl FnMut(Node, &mut Graph) -> Option<Node>,
    ) -> Self {
        let needed = from.needed(wanted.iter().copied());
        let absorbed = absorbed(from, &needed, wanted);
        let Self { mut graph, mut map } = Self::empty(from);
        for &node in needed.iter().filter(|node| !absorbed[node.index()]) {
            map[node.index()] =
                replace(node, &mut graph).unwrap_or_else(|| match from.operation(node) {
                    Operation::Sum(terms) => {
                        copy(&flattened(from, terms, &absorbed), &mut graph, |a| {
                            map[a.index()]
                        })
                    }
                    op => copy(op, &mut graph, |a| map[a.index()]),
                });
        }
        Self { graph, map }
    }

    /// The copy of a wanted node.
    pub fn node(&self, old: Node) -> Node {
        self.map[old.index()]
    }
}

/// How often each node is an operand or wanted.
pub(super) fn use_counts(graph: &Graph, needed: &[Node], wanted: &[Node]) -> Vec<usize> {
    let mut uses = vec![0_usize; graph.nodes().len()];
    let operands = needed
        .iter()
        .flat_map(|&node| graph.operation(node).operands());
    operands
        .chain(wanted.iter().copied())
        .for_each(|node| uses[node.index()] += 1);
    uses
}

/// Which nodes are sums whose only use is as a term of another. Work that is done once an
/// instance is not moved into a sum that is computed at each root.
fn absorbed(graph: &Graph, needed: &[Node], wanted: &[Node]) -> Vec<bool> {
    let uses = use_counts(graph, needed, wanted);
    let mut absorbed = vec![false; uses.len()];
    for &node in needed {
        let Operation::Sum(terms) = graph.operation(node) else {
            continue;
        };
        for Product { right, .. } in terms.iter().filter(|term| term.left == Node::ONE) {
            absorbed[right.index()] = uses[right.index()] == 1
                && matches!(graph.operation(*right), Operation::Sum(_))
                && graph.reads_unknowns(*right) == graph.reads_unknowns(node);
        }
    }
    absorbed
}

fn flattened(graph: &Graph, terms: &[Product], absorbed: &[bool]) -> Operation {
    let (mut open, mut flat) = (terms.to_vec(), Vec::new());
    while let Some(term) = open.pop() {
        match graph.operation(term.right) {
            Operation::Sum(inner) if absorbed[term.right.index()] => {
                open.extend(inner.iter().map(|part| Product {
                    negative: part.negative != term.negative,
                    ..*part
                }));
            }
            _ => flat.push(term),
        }
    }
    Operation::Sum(flat)
}
