//! Questions that random instances over Z_p answer: ranks, and which nodes vanish or have no value.

use sres_poly::{Graph, Node, Operation, Rng, Sample, Values, Zp};

use super::operators::division_by_zero;
use super::{Leaves, Lowering, Operand};
use crate::algebra::Compact;
use crate::error::{Fault, Span};

/// Two instances miss a non-zero value about once in 10¹⁴ times.
const INSTANCES: usize = 2;
/// A square root takes either sign, so `sqrt(a^2) − a` vanishes on half of all instances.
/// So does `abs(a) − a`.
const INSTANCES_WITH_ROOTS: usize = 24;

fn has_roots(graph: &Graph) -> bool {
    graph.nodes().any(|node| match graph.operation(node) {
        Operation::Sqrt(a) => graph.reads_inputs(*a),
        Operation::Apply(function, _) => !function.is_transcendental(),
        _ => false,
    })
}

/// Some nodes' values on random instances.
pub(super) struct Probe {
    part: Compact,
    instances: Vec<Values<Zp>>,
}

impl Probe {
    pub fn vanishes(&self, node: Node) -> bool {
        self.instances
            .iter()
            .all(|values| values[self.part.node(node)] == Zp::default())
    }
}

impl Lowering<'_> {
    /// Evaluates `nodes` on valid instances, or on any at all, at random values of the unknowns.
    /// `None` if one of them never has a value.
    pub(super) fn try_probe(&mut self, nodes: &[Node], valid: bool) -> Option<Probe> {
        let (graph, free);
        let sample = match &self.leaves {
            Leaves::Problem(sample) if valid => &**sample,
            leaves => {
                free = Sample::default().with_free_inputs(match leaves {
                    Leaves::Problem(sample) => sample.inputs.len(),
                    Leaves::Draws(draws) => draws.len(),
                });
                &free
            }
        };
        graph = &self.builder.graph;
        // The sample's last inputs stand in for the unknowns.
        let part = Compact::new(graph, nodes, |node, copy| match graph.operation(node) {
            Operation::Unknown(index) => Some(copy.input(sample.inputs.len() - 1 - index)),
            _ => None,
        });
        let count = if has_roots(&part.graph) || has_roots(&sample.graph) {
            INSTANCES_WITH_ROOTS
        } else {
            INSTANCES
        };
        let cost = 1 + (part.graph.operations() + sample.graph.operations()) / 32;
        self.builder
            .spend(graph.nodes().len() / 64 + sample.inputs.len() + part.graph.nodes().len());
        let mut rng = Rng::with_seed(1);
        let mut instances = Vec::new();
        while instances.len() < count {
            let instance = sample.draw_while(&part.graph, &mut rng, || self.builder.spend(cost))?;
            instances.push(instance.values);
        }
        Some(Probe { part, instances })
    }

    /// As [`Self::try_probe`] on valid instances, with an error at the node that has no value.
    pub(super) fn probe(&mut self, nodes: &[Node], span: Span) -> Result<Probe, Fault> {
        let probe = self.try_probe(nodes, true);
        self.settle(span)?;
        if let Some(probe) = probe {
            return Ok(probe);
        }
        let mut suspects = self.builder.graph.needed(nodes.iter().copied());
        suspects.retain(|&node| {
            !matches!(
                self.builder.graph.operation(node),
                Operation::Sum(_) | Operation::Input(_) | Operation::Entry(..)
            )
        });
        let places: Vec<usize> = (0..suspects.len()).collect();
        let first =
            places.partition_point(|&place| self.try_probe(&suspects[..=place], true).is_some());
        self.settle(span)?;
        let culprit = suspects.get(first).copied().unwrap_or(Node::ZERO);
        let origin = self.origins[culprit.index()];
        Err(match self.builder.graph.operation(culprit) {
            Operation::Divide(..) => division_by_zero(origin),
            Operation::Sqrt(_) => Fault::new("this square root never has a real value")
                .at(origin, "negative wherever the other roots are real"),
            Operation::Constant(_) if culprit != Node::ZERO => prime_multiple(origin),
            _ => Fault::new("no instance gives this a value").at(span, "undefined"),
        })
    }

    pub(super) fn generic_rank(&mut self, operand: &Operand) -> Result<usize, Fault> {
        let a = &operand.matrix;
        self.builder
            .spend(a.entries.len() * a.rows.min(a.cols) / 32);
        let probe = self.probe(&a.entries, operand.span)?;
        let rank = |values: &Values<Zp>| {
            sres_poly::rank(
                a.rows,
                a.entries
                    .iter()
                    .map(|&node| values[probe.part.node(node)])
                    .collect(),
            )
        };
        Ok(probe
            .instances
            .iter()
            .take(INSTANCES)
            .map(rank)
            .max()
            .unwrap_or(0))
    }
}

pub(super) fn prime_multiple(span: Span) -> Fault {
    Fault::new(format!(
        "a constant holds the prime {}, modulo which equations are analysed",
        Zp::PRIME
    ))
    .at(span, "here")
    .help("change its last digit, or make it an input")
}
