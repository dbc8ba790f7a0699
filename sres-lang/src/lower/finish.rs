//! The system's own graph: the least that computes what the system names.

use rustc_hash::FxHashMap;
use sres_poly::{Node, Operation};

use super::Lowering;
use super::support::coefficients;
use super::unknowns::Length;
use crate::System;
use crate::algebra::{Compact, copy, tighten};
use crate::error::{Fault, Span};

impl Lowering<'_> {
    /// Gives the system its graph: only what it needs, without what vanishes identically.
    pub(super) fn finish(
        &mut self,
        system: &mut System,
        lengths: &[Length],
        span: Span,
    ) -> Result<(), Fault> {
        let roots = lengths.iter().map(|length| length.0);
        let solved = roots.zip(self.length_unknowns(lengths)).collect();
        let at_roots = self.reuse_solutions(&system.named_nodes(), solved);
        system.renumber(|node| at_roots.get(&node).copied().unwrap_or(node));
        self.settle(span)?;
        let wanted = system.named_nodes();
        self.check_constants(&wanted)?;
        self.probe(&wanted, span)?;
        let graph = &self.builder.graph;
        let mut sums = graph.needed(wanted.iter().copied());
        sums.retain(|&node| {
            !graph.reads_unknowns(node)
                && matches!(
                    graph.operation(node),
                    Operation::Sum(_) | Operation::Entry(..)
                )
        });
        // Not on valid instances: what only `[sample]` makes zero must still count in other data.
        let probe = self.try_probe(&sums, false);
        self.settle(span)?;
        let kept: rustc_hash::FxHashSet<Node> =
            coefficients(system.equations.iter().chain(&system.nonzero))
                .into_iter()
                .collect();
        sums.retain(|&node| {
            !kept.contains(&node) && probe.as_ref().is_some_and(|probe| probe.vanishes(node))
        });
        let pruned = Compact::new(&self.builder.graph, &wanted, |node, _| {
            sums.binary_search(&node).ok().map(|_| Node::ZERO)
        });
        system.renumber(|node| pruned.node(node));
        tighten(system, &pruned.graph);
        Ok(())
    }

    /// Where the equations have solved `A \ B` for each monomial of B, an output evaluates those
    /// polynomials and does not solve again at each root. Returns the nodes that change,
    /// with those that `changed` already replaces.
    fn reuse_solutions(
        &mut self,
        wanted: &[Node],
        mut changed: FxHashMap<Node, Node>,
    ) -> FxHashMap<Node, Node> {
        for node in self.builder.graph.needed(wanted.iter().copied()) {
            let op = self.builder.graph.operation(node).clone();
            if changed.contains_key(&node) {
                continue;
            }
            if let Some(solved) = self
                .expander
                .solved(&op)
                .filter(|solved| solved.denominator.is_empty())
            {
                changed.insert(node, self.builder.value_of(solved.numerator.terms()));
            } else if op
                .operands()
                .iter()
                .any(|operand| changed.contains_key(operand))
            {
                let copied = copy(&op, &mut self.builder.graph, |a| {
                    changed.get(&a).copied().unwrap_or(a)
                });
                changed.insert(node, copied);
            }
        }
        changed
    }
}
