//! Instances on which a pivot vanishes.
//!
//! A kernel eliminates in an order that was fixed offline, so each of its pivots is zero on some
//! hypersurface of instances. Random ones come near it once in a million, and tidy ones lie on it.
//! If a pivot has different signs in two scenes, bisection finds its zero between them.

use sres_lang::System;
use sres_poly::{Graph, Node, Operation, Rng, Values};
use sres_template::Layout;

use super::Scene;
use crate::Solver;

/// A walk ends after a number of halvings in this range. A pivot that has lost some of its digits
/// is as much of a test as one that has lost all.
const HALVINGS: std::ops::RangeInclusive<usize> = 12..=64;

/// A number whose sign is watched.
enum Pivot {
    /// A coefficient or a divisor.
    Node(Node),
    /// The determinant of the first matrix of `\`, with its size.
    Block(usize, Vec<Node>),
    /// The determinant of some rows and columns of the template.
    Minor(Vec<usize>, Vec<usize>),
}

/// The numbers that a solver may divide by, in groups that are chosen equally often.
pub(super) struct Pivots<'a> {
    graph: &'a Graph,
    layout: Option<&'a Layout>,
    groups: Vec<Vec<Pivot>>,
}

impl<'a> Pivots<'a> {
    pub fn of(solver: &'a Solver) -> Self {
        let (system, layout) = (
            solver.system(),
            solver.subject().map(|subject| subject.layout),
        );
        let graph = layout.map_or(&system.graph, |layout| &layout.graph);
        let terms = system.equations.iter().flat_map(|f| f.terms());
        let coefficients = terms.map(|term| term.1).filter(|&c| graph.reads_inputs(c));
        let divisor = |node| match graph.operation(node) {
            Operation::Divide(_, divisor) => Some(Pivot::Node(*divisor)),
            Operation::Solve { size, joined } => {
                Some(Pivot::Block(*size, joined[..size * size].to_vec()))
            }
            _ => None,
        };
        let fixed = graph.nodes().filter(|&node| !graph.reads_unknowns(node));
        let order = solver.subject().as_ref().and_then(sres_kernel::pivot_order);
        let (rows, columns) = order.unwrap_or_default();
        let minor = |size| Pivot::Minor(rows[..size].to_vec(), columns[..size].to_vec());
        let mut groups = vec![
            coefficients.map(Pivot::Node).collect(),
            fixed.filter_map(divisor).collect(),
            (1..rows.len()).map(minor).collect(),
            Vec::from_iter((!rows.is_empty()).then(|| minor(rows.len()))),
        ];
        groups.retain(|group: &Vec<Pivot>| !group.is_empty());
        Self {
            graph,
            layout,
            groups,
        }
    }

    /// A scene at or near a zero of some pivot, on the line from `start` to another random one.
    pub fn walk(&self, system: &System, start: Scene, rng: &mut Rng) -> Option<Scene> {
        let pivot = rng.choice(&self.groups)?;
        let pivot = rng.choice(pivot)?;
        let (mut near, mut far) = (start, Scene::random(system, rng)?);
        let side = self.is_negative(pivot, &near)?;
        (self.is_negative(pivot, &far)? != side).then_some(())?;
        for _ in 0..rng.usize(HALVINGS) {
            let ends = near.numbers.iter().zip(&far.numbers);
            let middle = Scene::new(system, ends.map(|(a, b)| 0.5 * (a + b)).collect())?;
            match self.is_negative(pivot, &middle) {
                Some(sign) if sign == side => near = middle,
                Some(_) => far = middle,
                None => return Some(middle),
            }
        }
        Some(near)
    }

    /// `None` if the pivot is zero or has no value.
    fn is_negative(&self, pivot: &Pivot, scene: &Scene) -> Option<bool> {
        let values: Values<f64> = self.graph.evaluate(&scene.inputs).ok()?;
        let matrix = match pivot {
            Pivot::Node(node) => vec![vec![values[*node]]],
            Pivot::Block(size, entries) => (entries.chunks(*size))
                .map(|column| column.iter().map(|&node| values[node]).collect())
                .collect(),
            Pivot::Minor(rows, columns) => {
                let layout = self.layout?;
                let dense = |&row: &usize| {
                    let mut entries = vec![0.0; layout.monomials.len()];
                    (layout.rows[row].iter()).for_each(|&(at, node)| entries[at] = values[node]);
                    columns.iter().map(|&column| entries[column]).collect()
                };
                rows.iter().map(dense).collect()
            }
        };
        has_negative_determinant(matrix)
    }
}

/// By elimination with partial pivoting.
fn has_negative_determinant(mut rows: Vec<Vec<f64>>) -> Option<bool> {
    let mut is_negative = false;
    for step in 0..rows.len() {
        let size = |row: &usize| rows[*row][step].abs();
        let best = (step..rows.len()).max_by(|a, b| size(a).total_cmp(&size(b)))?;
        rows.swap(step, best);
        let (pivot_row, below) = rows[step..].split_first_mut()?;
        let pivot = Some(pivot_row[step]).filter(|pivot| pivot.is_normal())?;
        is_negative ^= (best != step) ^ (pivot < 0.0);
        for row in below.iter_mut().filter(|row| row[step] != 0.0) {
            let factor = row[step] / pivot;
            (row[step..].iter_mut().zip(&pivot_row[step..])).for_each(|(a, b)| *a -= factor * b);
        }
    }
    Some(is_negative)
}
