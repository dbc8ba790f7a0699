//! Solving in the data's own units, whether they are pixels, millimetres or light years.
//!
//! `weights` finds the scalings that a system admits, and `measure` reads each one's size from the
//! instance, as a power of two. Dividing by those rounds nothing, and gives every node a
//! *normalised* twin, which is the same in all units. This is Hartley's normalisation ("In defense
//! of the eight-point algorithm", TPAMI 1997), found from the equations.

mod linear;
mod measure;
mod sample;
mod weights;

use sres_poly::{Graph, Node, Operation};

use crate::algebra::{Compact, copy};
use crate::{Condition, System, WayBack};
use measure::{Purpose, Reading, Unit, units};

impl System {
    /// Takes each null space of the equations from the normalised matrix, so that its basis is in
    /// general position in any units. Unknowns that are coordinates in a basis change their meaning.
    #[doc(hidden)]
    pub fn balance_null_spaces(&mut self) {
        let is_null_space =
            |graph: &Graph, node| matches!(graph.operation(node), Operation::NullSpace { .. });
        let has_any = (self.graph.nodes()).any(|node| is_null_space(&self.graph, node));
        let twins = has_any.then(|| Twins::new(self, Purpose::NullSpaces));
        let Some(mut twins) = twins.flatten() else {
            return;
        };
        let originals = twins.originals(&self.graph, |node| {
            matches!(*self.graph.operation(node),
                Operation::Entry(block, _) if is_null_space(&self.graph, block))
        });
        self.renumber(|node| originals[node.index()]);
        self.keep_needed(&twins.graph);
    }

    /// The same system with normalised coefficients and unknowns, or `None` if units do not matter
    /// to it. Its templates and its outputs are those of this one.
    #[doc(hidden)]
    pub fn normalised(&self) -> Option<Self> {
        let mut twins = Twins::new(self, Purpose::Everything)?;
        let mut system = self.clone();
        let way = system.way_back.get_or_insert_with(|| WayBack {
            unknowns: self.unknowns.clone(),
            branches: self.branches().into_owned(),
            real_branches: self.real_branches().into_owned(),
        });
        let mut own = Vec::new();
        for index in 0..self.unknown_count() {
            own.push(twins.scaled_unknown(index));
        }
        let lacks_unknowns = way.branches[0].unknowns.is_empty();
        let originals = twins.originals(&self.graph, |_| true);
        system.renumber(|node| originals[node.index()]);
        if let Some(way) = system.way_back.as_mut().filter(|_| lacks_unknowns) {
            (way.branches.iter_mut().chain(&mut way.real_branches))
                .for_each(|branch| branch.unknowns.clone_from(&own));
        }
        let polynomials = system.equations.iter_mut().chain(&mut system.nonzero);
        for (new, old) in polynomials.zip(self.equations.iter().chain(&self.nonzero)) {
            *new = old.map(|node| twins.twins[node.index()].unwrap_or(*node));
        }
        // A rule on one unknown's sign holds in any unit, and lets a kernel skip half the line.
        for (new, old) in system.keep.iter_mut().zip(&self.keep) {
            if is_sign_of_unknown(&self.graph, old) {
                *new = *old;
            }
        }
        system.keep_needed(&twins.graph);
        Some(system)
    }

    fn keep_needed(&mut self, graph: &Graph) {
        let compact = Compact::new(graph, &self.named_nodes(), |_, _| None);
        self.renumber(|node| compact.node(node));
        self.graph = compact.graph;
    }
}

fn is_sign_of_unknown(graph: &Graph, rule: &Condition) -> bool {
    let is_unknown = |node| matches!(graph.operation(node), Operation::Unknown(_));
    match graph.operation(rule.node).terms() {
        [term] => term.left == Node::ONE && is_unknown(term.right),
        _ => is_unknown(rule.node),
    }
}

/// A system's graph, with the normalised twins of the nodes that its equations read.
struct Twins {
    graph: Graph,
    /// Each unit, with the node of its size.
    units: Vec<(Unit, Node)>,
    is_linear: Vec<bool>,
    twins: Vec<Option<Node>>,
    scales_unknowns: bool,
}

impl Twins {
    fn new(system: &System, purpose: Purpose) -> Option<Self> {
        let reading = Reading::of(system);
        let units = Some(units(system, &reading, purpose)).filter(|units| !units.is_empty())?;
        let mut graph = system.graph.clone();
        let sizes: Vec<Node> = units.iter().map(|unit| unit.size(&mut graph)).collect();
        let mut twins = Self {
            units: units.into_iter().zip(sizes.iter().copied()).collect(),
            twins: vec![None; system.graph.nodes().len()],
            is_linear: reading.is_linear,
            scales_unknowns: purpose == Purpose::Everything,
            graph,
        };
        for node in reading.nodes {
            let twin = if sizes.contains(&node) {
                // The null spaces were balanced by this very unit, which need not be measured twice.
                Node::ONE
            } else if twins.is_linear[node.index()] {
                twins.scaled(node, |unit| -unit.nodes[node.index()])
            } else {
                let twin = |operand: Node| twins.twins[operand.index()].unwrap_or(operand);
                copy(system.graph.operation(node), &mut twins.graph, twin)
            };
            twins.twins[node.index()] = Some(twin);
        }
        Some(twins)
    }

    /// A node times a power of each unit.
    fn scaled(&mut self, node: Node, exponent: impl Fn(&Unit) -> i32) -> Node {
        let mut product = Node::ONE;
        for (unit, size) in &self.units {
            let factor = match exponent(unit) < 0 {
                true => self.graph.divide(Node::ONE, *size),
                false => *size,
            };
            (0..exponent(unit).abs()).for_each(|_| product = self.graph.multiply(product, factor));
        }
        self.graph.multiply(node, product)
    }

    fn scaled_unknown(&mut self, index: usize) -> Node {
        let (unknown, is_scaled) = (self.graph.unknown(index), self.scales_unknowns);
        self.scaled(unknown, |unit| unit.unknowns[index] * i32::from(is_scaled))
    }

    /// For each node of `old`, a node of the same value. Those that are `chosen` come from their
    /// twins, and the others from their operands as before.
    fn originals(&mut self, old: &Graph, chosen: impl Fn(Node) -> bool) -> Vec<Node> {
        let mut originals: Vec<Node> = Vec::new();
        for node in old.nodes() {
            let twin = self.twins[node.index()].filter(|_| !self.is_linear[node.index()]);
            let original = match (old.operation(node), twin) {
                (Operation::Unknown(index), _) => self.scaled_unknown(*index),
                (_, Some(twin)) if chosen(node) && !is_block(old.operation(node)) => {
                    self.scaled(twin, |unit| unit.nodes[node.index()])
                }
                (operation, _) => copy(operation, &mut self.graph, |a| originals[a.index()]),
            };
            originals.push(original);
        }
        originals
    }
}

fn is_block(operation: &Operation) -> bool {
    matches!(
        operation,
        Operation::NullSpace { .. } | Operation::Solve { .. }
    )
}
