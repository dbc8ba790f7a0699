//! Instances on which the file's own coefficients have no value, or no digits left.
//!
//! A `\` of a singular matrix or a `nullspace` of one with a zero row is the file's limit. The
//! run-time solver gets closer to it than a kernel, in 256 bits, but neither is at fault there.

use sres_lang::System;
use sres_poly::{Complex64, Graph, Node, Operation, Polynomial, Values};

use crate::stability::truth::{Comparison, TRUTH_TOLERANCE};

/// How far a determined value may move when the inputs do in their thirteenth digit. The margin to
/// the tolerance is for the run-time solver's own rounding.
pub(super) const STEADY: f64 = 0.1 * TRUTH_TOLERANCE;

/// Whether some `\` of the inputs changes in its seventh digit, on each of the `moved` inputs.
pub(super) fn has_singular_block(system: &System, inputs: &[f64], moved: &[Vec<f64>]) -> bool {
    let graph = &system.graph;
    let evaluate = |inputs: &[f64]| graph.evaluate(inputs).ok();
    let (Some(here), there) = (evaluate(inputs), moved.iter().map(|it| evaluate(it))) else {
        return true;
    };
    let there: Vec<Values<f64>> = there.flatten().collect();
    fixed_nodes(graph).any(|node| {
        let Operation::Solve { size, joined } = graph.operation(node) else {
            return false;
        };
        let entries = |values: &Values<f64>| -> Vec<Complex64> {
            let nodes = graph.nodes().skip(node.index() + 1);
            let nodes = nodes.take(joined.len() - size * size);
            nodes.map(|entry| values[entry].into()).collect()
        };
        let change = |there| Comparison::Exact.error(&entries(there), &entries(&here), 0.0);
        there.iter().all(|there| change(there) > STEADY)
    })
}

/// Whether an equation is 0 = 0, or a row under some `nullspace` is, as from a ray of no length.
pub(super) fn has_zero_row(system: &System, inputs: &[f64]) -> bool {
    let Ok(values) = system.graph.evaluate(inputs) else {
        return true;
    };
    let is_void =
        |equation: &Polynomial<Node>| equation.terms().iter().all(|it| values[it.1] == 0.0);
    system.equations.iter().any(is_void)
        || fixed_nodes(&system.graph).any(|node| match system.graph.operation(node) {
            Operation::NullSpace { rows, matrix, .. } => (0..*rows).any(|row| {
                let mut entries = matrix.iter().skip(row).step_by(*rows);
                entries.all(|&entry| values[entry] == 0.0)
            }),
            _ => false,
        })
}

fn fixed_nodes(graph: &Graph) -> impl Iterator<Item = Node> {
    graph.nodes().filter(|&node| !graph.reads_unknowns(node))
}
