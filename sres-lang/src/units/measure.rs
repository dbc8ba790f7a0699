//! Which numbers of an instance tell its units.
//!
//! A *quantity* is a linear combination of inputs that the equations go on to multiply. If they
//! read only differences of points, those are the quantities, so a far origin is no large unit.
//! Quantities of one weight form a class, and each unit is the mean size of one class.

use sres_poly::{Function, Graph, Node, Operation, Product, Rational};

use super::linear::{Form, NEGLIGIBLE};
use super::weights::{Sharing, Weights};
use crate::System;

/// More quantities of one class would cost time, and tell its size no better.
const MOST_MEASURED: usize = 24;
/// A size is multiplied by this fraction, so that tidy data is not on the edge between two units.
const OFF_THE_EDGE: (usize, usize) = (137, 100);

/// What a unit is wanted for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Purpose {
    NullSpaces,
    Everything,
}

/// Quantities whose weights are equal.
struct Class {
    weight: Form,
    members: Vec<Node>,
}

/// One scaling, and the quantities that have no weight under any other.
pub(super) struct Unit {
    /// Each node's weight.
    pub nodes: Vec<i32>,
    /// Each unknown's weight.
    pub unknowns: Vec<i32>,
    /// Classes, each with how many square roots bring its weight to 1.
    measures: Vec<(u32, Vec<Node>)>,
}

/// The nodes that the equations read, and which nodes are linear in the inputs.
pub(super) struct Reading {
    pub nodes: Vec<Node>,
    pub is_linear: Vec<bool>,
    pub quantities: Vec<Node>,
}

impl Reading {
    pub fn of(system: &System) -> Self {
        let graph = &system.graph;
        let polynomials = system.equations.iter().chain(&system.nonzero);
        let mut used = Vec::from_iter(polynomials.flat_map(|f| f.terms()).map(|term| term.1));
        let nodes = graph.needed(used.iter().copied());
        let mut is_linear = vec![false; graph.nodes().len()];
        for node in graph.nodes() {
            let is_scaled = |a, b: Node| graph.as_constant(a).is_some() && is_linear[b.index()];
            is_linear[node.index()] = match graph.operation(node) {
                Operation::Constant(_) | Operation::Input(_) => true,
                Operation::Sum(terms) => (terms.iter()).all(|term| {
                    is_scaled(term.left, term.right) || is_scaled(term.right, term.left)
                }),
                _ => false,
            };
        }
        let others = nodes.iter().filter(|node| !is_linear[node.index()]);
        used.extend(others.flat_map(|&node| graph.operation(node).operands()));
        used.retain(|&node| is_linear[node.index()] && graph.reads_inputs(node));
        used.sort_unstable();
        used.dedup();
        // A multiple of another quantity says nothing new.
        let is_multiple = |node: Node| match graph.operation(node).terms() {
            [term] => [term.left, term.right]
                .iter()
                .any(|factor| used.binary_search(factor).is_ok()),
            _ => false,
        };
        let quantities = used.iter().copied().filter(|&node| !is_multiple(node));
        Self {
            quantities: quantities.collect(),
            nodes,
            is_linear,
        }
    }
}

/// The units that are worth their cost: those that scale an unknown or unbalance a matrix.
///
/// If the classes can be scaled independently, giving each the size 1 can do no harm. Otherwise one
/// that happens to be rounding noise would blow up the others, so inputs then share their units.
pub(super) fn units(system: &System, reading: &Reading, purpose: Purpose) -> Vec<Unit> {
    let choose = |sharing| {
        let mut weights = Weights::of(system, &reading.nodes, sharing);
        let classes = classes(&weights, &reading.quantities);
        let variables = rebase(&mut weights, &classes);
        let weight = |class: &Class| weights.relations.reduced(class.weight.clone());
        let is_independent = (classes.iter())
            .all(|class| matches!(weight(class).0[..], [(_, factor)] if factor > 0.0));
        let units = (variables.into_iter())
            .filter(|&variable| matters(&weights, variable, purpose))
            .filter_map(|variable| Unit::new(&weights, variable, &classes))
            .filter(|unit| is_independent || unit.measured_count() > 1);
        (is_independent || sharing == Sharing::Whole).then(|| units.collect())
    };
    let choices = [Sharing::Coordinate, Sharing::Whole];
    choices.into_iter().find_map(choose).unwrap_or_default()
}

/// The classes that have a weight, the largest first.
fn classes(weights: &Weights, quantities: &[Node]) -> Vec<Class> {
    let mut classes: Vec<Class> = Vec::new();
    for &node in quantities {
        let weight = (weights.relations).reduced(weights.nodes[node.index()].clone());
        let is_same = |class: &&mut Class| class.weight.plus(-1.0, &weight).is_zero();
        match classes.iter_mut().find(is_same) {
            Some(class) => class.members.push(node),
            None => classes.push(Class {
                weight,
                members: vec![node],
            }),
        }
    }
    classes.retain(|class| !class.weight.is_zero());
    classes.sort_by_key(|class| std::cmp::Reverse(class.members.len()));
    classes
}

/// Changes variables, so that the free ones are the weights of as many classes as are independent.
fn rebase(weights: &mut Weights, classes: &[Class]) -> std::ops::Range<usize> {
    let relations = &mut weights.relations;
    let first = relations.variable_count();
    for class in classes {
        let mut old = relations.reduced(class.weight.clone());
        let chosen = Form(
            old.0
                .split_off(old.0.partition_point(|term| term.0 < first)),
        );
        if !old.is_zero() {
            let value = relations.new_variable().plus(-1.0, &chosen);
            relations.solve_for_last(old, &value);
        }
    }
    first..relations.variable_count()
}

fn matters(weights: &Weights, variable: usize, purpose: Purpose) -> bool {
    let is_scaled = |form: &Form| weights.relations.reduced(form.clone()).factor(variable) != 0.0;
    let mut others = weights.unknowns.iter().chain(&weights.solved_rows);
    weights.null_columns.iter().any(is_scaled)
        || (purpose == Purpose::Everything && others.any(is_scaled))
}

impl Unit {
    /// `None` if some weight is no whole number even in the square root of the unit.
    fn new(weights: &Weights, variable: usize, classes: &[Class]) -> Option<Self> {
        let reduced = |form: &Form| weights.relations.reduced(form.clone());
        let factors = |forms: &[Form]| -> Vec<f64> {
            let factor = |form| reduced(form).factor(variable);
            forms.iter().map(factor).collect()
        };
        let (nodes, unknowns) = (factors(&weights.nodes), factors(&weights.unknowns));
        let is_whole = |x: f64| (x - x.round()).abs() < NEGLIGIBLE;
        let multiple = [1.0, 2.0]
            .into_iter()
            .find(|multiple| (nodes.iter().chain(&unknowns)).all(|x| is_whole(multiple * x)))?;
        let whole = |x: f64| (multiple * x).round() as i32;
        let measures = classes.iter().filter_map(|class| {
            let weight = whole(reduced(&class.weight).ratio(&Form::variable(variable))?);
            let members = class.members.iter().copied().take(MOST_MEASURED);
            [1, 2, 4]
                .contains(&weight)
                .then(|| (weight.ilog2(), members.collect()))
        });
        Some(Self {
            measures: measures.collect(),
            nodes: nodes.into_iter().map(whole).collect(),
            unknowns: unknowns.into_iter().map(whole).collect(),
        })
    }

    fn measured_count(&self) -> usize {
        self.measures.iter().map(|measure| measure.1.len()).sum()
    }

    /// The node of the power of two that an instance has for this unit.
    pub fn size(&self, graph: &mut Graph) -> Node {
        let (above, below) = OFF_THE_EDGE;
        let mut terms = Vec::new();
        for (square_roots, members) in &self.measures {
            let size = |&node| Product::plus(Node::ONE, graph.apply(Function::Abs, &[node]));
            let sizes: Vec<_> = members.iter().map(size).collect();
            let sum = graph.sum(sizes);
            let share = Rational::from(above) / Rational::from(below * members.len());
            let share = graph.constant(share);
            let mut mean = graph.multiply(share, sum);
            for _ in 0..*square_roots {
                // In Z_p a sum of squares may have no square root, unlike its absolute value.
                let square = graph.apply(Function::Abs, &[mean]);
                mean = graph.sqrt(square);
            }
            terms.push(Product::plus(Node::ONE, mean));
        }
        let total = graph.sum(terms);
        graph.apply(Function::PowerOfTwo, &[total])
    }
}
