//! Substitution: of polynomials for unknowns in a polynomial, and of nodes for nodes in the graph.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;
use sres_lang::algebra::copy;
use sres_poly::{Node, Operation, Product, Zp};

use crate::arena::{Arena, Unknown};
use crate::modular::ratio;
use crate::poly::{Factors, Poly};

/// What takes the place of each of some unknowns.
pub type Images = BTreeMap<Unknown, Poly>;

/// Two functions that differ agree, up to a small fraction, at this many random points about once
/// in 10²⁷ times.
pub const POINTS: usize = 4;

impl Arena {
    /// The polynomial with the images in place of their unknowns.
    pub fn substitute(&mut self, polynomial: &Poly, images: &Images) -> Poly {
        let replaced = Vec::from_iter(images.keys().copied());
        match polynomial.holds(&replaced) {
            false => polynomial.clone(),
            true if self.has_constant_coefficients(polynomial) => {
                self.by_horner(polynomial.clone(), images, &replaced)
            }
            true => self.by_monomials(polynomial, images, &replaced),
        }
    }

    /// Multiplies out the image of each monomial, which all equations then share.
    fn by_monomials(&mut self, polynomial: &Poly, images: &Images, replaced: &[Unknown]) -> Poly {
        let mut pairs = Vec::new();
        for (monomial, cofactor) in polynomial.collected(replaced) {
            let image = (monomial.iter()).fold(Poly::constant(Node::ONE), |image, factor| {
                self.product(&image, &images[factor])
            });
            pairs.push((cofactor, image));
        }
        self.sum_of_products(&pairs)
    }

    /// The greedy multivariate Horner scheme: takes out the unknown that most terms hold.
    fn by_horner(&mut self, mut rest: Poly, images: &Images, replaced: &[Unknown]) -> Poly {
        let mut pairs = Vec::new();
        while rest.holds(replaced) {
            let holders =
                |unknown: &&Unknown| rest.support().filter(|m| m.contains(unknown)).count();
            let Some(&commonest) = replaced.iter().rev().max_by_key(holders) else {
                break;
            };
            let cofactor = self.by_horner(rest.cofactor(commonest), images, replaced);
            pairs.push((cofactor, images[&commonest].clone()));
            rest = rest.without(&[commonest]);
        }
        pairs.push((rest, Poly::constant(Node::ONE)));
        self.sum_of_products(&pairs)
    }

    /// The value of a polynomial with constant coefficients, where each unknown is a node.
    pub fn evaluate(&mut self, polynomial: &Poly, values: &BTreeMap<Unknown, Node>) -> Node {
        let (mut rest, mut products) = (polynomial.clone(), Vec::new());
        while rest.degree() > 0 {
            let holders =
                |unknown: &&Unknown| rest.support().filter(|m| m.contains(unknown)).count();
            let Some(&commonest) = rest.support().flatten().max_by_key(holders) else {
                break;
            };
            let cofactor = self.evaluate(&rest.cofactor(commonest), values);
            products.push(Product::plus(cofactor, values[&commonest]));
            rest = rest.without(&[commonest]);
        }
        products.push(Product::plus(Node::ONE, rest.coefficient(&Factors::new())));
        self.builder.sum(products)
    }

    /// The nodes, computed with the new nodes of `changes` in place of the old.
    pub fn rebuilt(&mut self, nodes: &[Node], changes: &FxHashMap<Node, Node>) -> Vec<Node> {
        let mut new = changes.clone();
        let graph = &self.builder.graph;
        for node in crate::probe::cone(graph, nodes, |node| changes.contains_key(&node)) {
            let operation = self.builder.graph.operation(node).clone();
            if !(operation.operands().iter()).any(|operand| new.contains_key(operand)) {
                continue;
            }
            let map = |operand: Node| new.get(&operand).copied().unwrap_or(operand);
            let rebuilt = match &operation {
                Operation::Sum(terms) => self.builder.sum(terms.iter().map(|term| Product {
                    negative: term.negative,
                    ..Product::plus(map(term.left), map(term.right))
                })),
                Operation::Divide(a, b) => self.divide(map(*a), map(*b)),
                _ => copy(&operation, &mut self.builder.graph, map),
            };
            new.insert(node, rebuilt);
        }
        (nodes.iter().map(|node| *new.get(node).unwrap_or(node))).collect()
    }

    /// Finds, among all that `nodes` depend on, the constant multiples of the first of each pair,
    /// and maps them to that multiple of the second. They are compared at `points`.
    pub fn lookalikes(
        &mut self,
        nodes: &[Node],
        pairs: &[(Node, Node)],
        points: &[Vec<Zp>],
    ) -> FxHashMap<Node, Node> {
        let mut candidates = self.cone(nodes);
        candidates.retain(|&node| self.builder.graph.reads_unknowns(node));
        let prints = self.fingerprints_at(&candidates, points);
        let olds = Vec::from_iter(pairs.iter().map(|pair| pair.0));
        let wanted = self.fingerprints_at(&olds, points);
        let mut changes = FxHashMap::default();
        for (&node, print) in candidates.iter().zip(&prints) {
            let mut matches = wanted.iter().zip(pairs);
            if let Some((weight, new)) =
                matches.find_map(|(old, pair)| Some((ratio(print, old)?, pair.1)))
            {
                changes.insert(node, self.builder.scaled(weight, new));
            }
        }
        changes
    }
}
