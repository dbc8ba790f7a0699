//! The graph on inputs near an instance's own.
//!
//! A null space's basis can jump when the inputs move, most of all at tidy data, and the unknowns
//! then change their meaning. Here each basis is the instance's own, projected on the moved space.

use sres_lang::System;
use sres_poly::{Complex64, Graph, Node, Operation, Rng, Scalar, Values};

use super::scales::largest;
use super::wide::Real;

/// An entry below this share of its variable's largest is a zero that was computed in floats.
const ROUNDED_ZERO: f64 = 1e-12;
/// A block that moves by this share when the inputs change in their last digits has no digits.
const LOST: f64 = 0.01;
/// A solution below √ε may be a zero that is all noise, of a matrix that is regular.
const NEGLIGIBLE: f64 = 1e-8;

/// The scalars that inputs move in.
pub(super) trait Moving: Scalar + Copy + From<f64> {
    fn conjugate(self) -> Self {
        self
    }
}

impl Moving for f64 {}
impl<const N: usize> Moving for Real<N> {}

impl Moving for Complex64 {
    fn conjugate(self) -> Self {
        self.conj()
    }
}

/// The entries of a block node, or none for any other node.
fn entries(graph: &Graph, block: Node) -> Vec<Node> {
    let count = match graph.operation(block) {
        Operation::NullSpace { rows, cols, .. } => cols * (cols - rows),
        Operation::Solve { size, joined } => joined.len() - size * size,
        _ => return Vec::new(),
    };
    graph.nodes().skip(block.index() + 1).take(count).collect()
}

fn compute<S: Moving>(
    graph: &Graph,
    node: Node,
    inputs: &[S],
    anchor: &Values<f64>,
    values: &mut Values<S>,
) -> Option<()> {
    values.compute(graph, [node], inputs, &[]).ok()?;
    if let Operation::NullSpace { cols, .. } = *graph.operation(node) {
        let nodes = entries(graph, node);
        let basis: Vec<S> = nodes.iter().map(|&entry| values[entry]).collect();
        nodes.iter().for_each(|&entry| values[entry] = 0.0.into());
        for (column, direction) in
            (nodes.chunks(cols)).flat_map(|c| basis.chunks(cols).map(move |d| (c, d)))
        {
            let parts = || column.iter().copied().zip(direction);
            let overlap = parts().fold(S::from(0.0), |sum, (entry, part)| {
                sum + part.conjugate() * S::from(anchor[entry])
            });
            parts().for_each(|(entry, &part)| values[entry] = values[entry] + overlap * part);
        }
    }
    Some(())
}

fn fixed_nodes(graph: &Graph) -> impl Iterator<Item = Node> {
    graph.nodes().filter(|&node| !graph.reads_unknowns(node))
}

/// The graph on moved inputs, with the null spaces in line with those of `anchor`. The anchor needs
/// only the system's own nodes, since templates add no null space.
pub(super) fn evaluate<S: Moving>(
    graph: &Graph,
    inputs: &[S],
    anchor: &Values<f64>,
) -> Option<Values<S>> {
    evaluate_some(graph, fixed_nodes(graph), inputs, anchor)
}

/// As [`evaluate`], for some nodes whose operands are among them.
pub(super) fn evaluate_some<S: Moving>(
    graph: &Graph,
    nodes: impl IntoIterator<Item = Node>,
    inputs: &[S],
    anchor: &Values<f64>,
) -> Option<Values<S>> {
    let mut values = Values::new(graph);
    nodes
        .into_iter()
        .try_for_each(|node| compute(graph, node, inputs, anchor, &mut values))?;
    Some(values)
}

/// The inputs, each moved at random by up to `share` of its size. A zero goes by its variable's.
pub(super) fn moved(system: &System, inputs: &[f64], share: f64, rng: &mut Rng) -> Vec<f64> {
    let mut moved = Vec::with_capacity(inputs.len());
    for variable in &system.inputs {
        let entries = &inputs[moved.len()..][..variable.entries()];
        let sizes = entries.iter().map(|x| x.abs());
        let most = Some(largest(sizes.clone()))
            .filter(|&most| most > 0.0)
            .unwrap_or(1.0);
        let is_zero = |size: f64| size < ROUNDED_ZERO * most;
        let least = sizes
            .clone()
            .filter(|&size| !is_zero(size))
            .fold(most, f64::min);
        moved.extend(entries.iter().zip(sizes).map(|(x, size)| {
            let size = if is_zero(size) {
                (least * most).sqrt()
            } else {
                size
            };
            x + share * size * (2.0 * rng.f64() - 1.0)
        }));
    }
    moved
}

/// The graph with zero for every node that is only rounding noise, which shows in that it changes
/// by its own size when the inputs change in their last digits. `None` if a whole block does: its
/// matrix has lost rank.
pub(super) fn denoised(graph: &Graph, inputs: &[f64]) -> Option<Values<f64>> {
    let mut rng = Rng::with_seed(0);
    let mut jitter = |x: &f64| x * (1.0 + f64::EPSILON * f64::from(rng.i32(-4..=4)));
    let mut twins: [(Vec<f64>, Values<f64>); 4] =
        std::array::from_fn(|_| (inputs.iter().map(&mut jitter).collect(), Values::new(graph)));
    let mut values = Values::new(graph);
    for node in fixed_nodes(graph) {
        values.compute(graph, [node], inputs, &[]).ok()?;
        for (inputs, twin) in &mut twins {
            compute(graph, node, inputs, &values, twin)?;
        }
        let noise = |node: Node| largest(twins.iter().map(|(_, twin)| twin[node] - values[node]));
        let block = entries(graph, node);
        let size = largest(block.iter().map(|&entry| values[entry]));
        let is_null_space = matches!(graph.operation(node), Operation::NullSpace { .. });
        let is_lost = largest(block.iter().map(|&entry| noise(entry))) > LOST * size;
        if is_lost && (is_null_space || size > NEGLIGIBLE) {
            return None;
        }
        if values[node].abs() < noise(node) {
            values[node] = 0.0;
            twins.iter_mut().for_each(|(_, twin)| twin[node] = 0.0);
        }
    }
    Some(values)
}
