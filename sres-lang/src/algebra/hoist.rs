//! Moves constant weights to where they are applied least often.
//!
//! `2·(a·b + c·d)` takes one more multiplication than `(2a)·b + (2c)·d` once `2a` and `2c` exist.
//! In a product of polynomials, few factors feed many such sums, so scaling the factors is cheaper.

use rustc_hash::FxHashMap;
use sres_poly::{Graph, Node, Operation, Product};

use super::compact::{Compact, copy, use_counts};
use crate::System;

/// A sum whose only use is to be multiplied by a constant.
struct Weighted<'g> {
    weight: Node,
    sum: Node,
    terms: &'g [Product],
}

/// How many terms would use each (weight, factor).
type Demand = FxHashMap<(Node, Node), usize>;

fn demand(pairs: impl Iterator<Item = (Node, Node)>) -> Demand {
    let mut demand = Demand::default();
    pairs.for_each(|pair| *demand.entry(pair).or_default() += 1);
    demand
}

fn weighted_sums<'g>(graph: &'g Graph, wanted: &[Node]) -> Vec<Weighted<'g>> {
    let needed = graph.needed(wanted.iter().copied());
    let uses = use_counts(graph, &needed, wanted);
    let is_product = |term: &Product| {
        graph
            .as_constant(term.left)
            .or(graph.as_constant(term.right))
            .is_none()
    };
    let mut found = Vec::new();
    for term in needed
        .iter()
        .flat_map(|&node| graph.operation(node).terms())
    {
        for (weight, sum) in [(term.left, term.right), (term.right, term.left)] {
            let terms = graph.operation(sum).terms();
            let is_weight = weight != Node::ONE && graph.as_constant(weight).is_some();
            if is_weight
                && uses[sum.index()] == 1
                && !terms.is_empty()
                && terms.iter().all(is_product)
            {
                found.push(Weighted { weight, sum, terms });
            }
        }
    }
    found
}

/// For each sum that gains by it, its weight and the factor of each term that takes the weight.
fn plan(graph: &Graph, wanted: &[Node]) -> FxHashMap<Node, (Node, Vec<Node>)> {
    let sums = weighted_sums(graph, wanted);
    let offered = demand(sums.iter().flat_map(|sum| {
        (sum.terms.iter()).flat_map(|term| [(sum.weight, term.left), (sum.weight, term.right)])
    }));
    let mut plan: FxHashMap<Node, (Node, Vec<Node>)> = FxHashMap::default();
    for Weighted { weight, sum, terms } in sums {
        let busier = |term: &Product| {
            std::cmp::max_by_key(term.left, term.right, |&factor| offered[&(weight, factor)])
        };
        plan.insert(sum, (weight, terms.iter().map(busier).collect()));
    }
    // A sum saves one multiplication, and pays its share of each scaled factor.
    for _ in 0..8 {
        let taken = demand(
            plan.values()
                .flat_map(|(weight, factors)| factors.iter().map(|&factor| (*weight, factor))),
        );
        plan.retain(|_, (weight, factors)| {
            factors
                .iter()
                .map(|&factor| 1.0 / taken[&(*weight, factor)] as f64)
                .sum::<f64>()
                < 0.99
        });
    }
    plan
}

/// A copy of `from` in which `wanted` have the same values.
fn hoist_weights(from: &Graph, wanted: &[Node]) -> Compact {
    let plan = plan(from, wanted);
    let mut to = Compact::empty(from);
    for node in from.needed(wanted.iter().copied()) {
        let Compact { graph, map } = &mut to;
        let Operation::Sum(terms) = from.operation(node) else {
            map[node.index()] = copy(from.operation(node), graph, |a| map[a.index()]);
            continue;
        };
        let mut products = Vec::new();
        for (
            place,
            &Product {
                left,
                right,
                negative,
            },
        ) in terms.iter().enumerate()
        {
            let (a, b) = (map[left.index()], map[right.index()]);
            let product = match plan.get(&node) {
                Some((weight, factors)) => {
                    let weight = copy(from.operation(*weight), graph, |a| a);
                    let (scaled, other) = if factors[place] == left {
                        (a, b)
                    } else {
                        (b, a)
                    };
                    Product::plus(graph.multiply(weight, scaled), other)
                }
                None if plan.contains_key(&left) => Product::plus(Node::ONE, a),
                None if plan.contains_key(&right) => Product::plus(Node::ONE, b),
                None => Product::plus(a, b),
            };
            products.push(Product {
                negative,
                ..product
            });
        }
        map[node.index()] = graph.sum(products);
    }
    to
}

/// Gives a system whose nodes are of `graph` a graph of its own, with as few operations as can be.
pub fn tighten(system: &mut System, graph: &Graph) {
    let hoisted = hoist_weights(graph, &system.named_nodes());
    system.renumber(|node| hoisted.node(node));
    let compact = Compact::new(&hoisted.graph, &system.named_nodes(), |_, _| None);
    system.renumber(|node| compact.node(node));
    system.graph = compact.graph;
}
