//! Cheaper formulas for coefficients in which much cancels.
//!
//! A change of monomials mixes coefficients, and the mix may be a single product in disguise. Such
//! a coefficient is multiplied out over the inputs and factored again.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;
use sres_poly::{Node, Operation};

use crate::arena::{Arena, Unknown};
use crate::poly::Poly;

/// A node with more terms than this is left as it is, and is one factor in what reads it.
const MOST_TERMS: usize = 48;

impl Arena {
    /// The same polynomials, with their coefficients factored again if that saves operations.
    pub fn tidied(&mut self, polynomials: Vec<Poly>) -> Vec<Poly> {
        let old = Vec::from_iter(polynomials.iter().flat_map(Poly::coefficients));
        let mut atoms = BTreeMap::new();
        let mut expanded = FxHashMap::<Node, Poly>::default();
        for node in self.cone(&old) {
            let polynomial = self.expanded(node, &expanded).unwrap_or_else(|| {
                atoms.insert(Unknown(node.index()), node);
                Poly::unknown(Unknown(node.index()))
            });
            expanded.insert(node, polynomial);
        }
        let new = Vec::from_iter(
            old.iter()
                .map(|node| self.evaluate(&expanded[node], &atoms)),
        );
        if self.operations(&new) >= self.operations(&old) {
            return polynomials;
        }
        let mut new = new.into_iter();
        let renew = |f: &Poly| Poly(f.support().cloned().zip(new.by_ref()).collect());
        polynomials.iter().map(renew).collect()
    }

    /// The node as a polynomial with constant coefficients, in which nodes stand as unknowns. A sum
    /// of inputs stays whole, since it may be an exact difference of large numbers.
    fn expanded(&mut self, node: Node, known: &FxHashMap<Node, Poly>) -> Option<Poly> {
        let terms = match self.builder.graph.operation(node).clone() {
            Operation::Constant(_) => return Some(Poly::constant(node)),
            Operation::Sum(terms) => terms,
            _ => return None,
        };
        let is_input = |node| matches!(self.builder.graph.operation(node), Operation::Input(_));
        if terms.len() > 1
            && (terms.iter()).all(|term| term.left == Node::ONE && is_input(term.right))
        {
            return None;
        }
        let mut pairs = Vec::new();
        for term in terms {
            let sign = self.builder.constant(if term.negative { -1 } else { 1 });
            let left = self.combination([(sign, &known[&term.left])]);
            pairs.push((left, known[&term.right].clone()));
        }
        Some(self.sum_of_products(&pairs)).filter(|sum| sum.0.len() <= MOST_TERMS)
    }
}
