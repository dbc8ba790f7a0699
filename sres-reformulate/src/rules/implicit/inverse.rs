//! The way back from the entries to the old unknowns, as a tower of closed forms.
//!
//! The scale comes first. After it, each step finds an unknown as a polynomial in what is known, or
//! else takes one square root, of an unknown's square or of a vector's outer product. Each square
//! root has a sign, which doubles the roots. The formulas are found by interpolation.

use std::collections::BTreeMap;

use sres_lang::Condition;
use sres_poly::{Node, Product, Rational};

use super::table::Table;
use crate::arena::{Arena, Unknown};
use crate::poly::{Factors, Poly, monomials, product, quotient};
use crate::stage::Stage;

/// The highest degree of a formula in what is known.
const DEGREE: usize = 2;

/// Entries whose squares are this many times smaller than the others' are rounding errors. A ratio of
/// 2⁻²⁶, half the digits of a float, is far beyond a focal length in any pixels.
const NEGLIGIBLE_SQUARE: u64 = 1 << 52;

struct Tower<'a> {
    arena: &'a mut Arena,
    table: &'a mut Table,
    stage: &'a mut Stage,
    /// The node of each quantity that is known.
    known: BTreeMap<Unknown, Node>,
    /// Known quantities, each with the polynomial in the old unknowns that it is, up to the scale.
    entries: Vec<(Unknown, Poly)>,
}

/// A node for each old unknown that is not kept. The stage gains the signs.
pub fn way_back(
    arena: &mut Arena,
    stage: &mut Stage,
    table: &mut Table,
    entries: &[Unknown],
    polynomials: &[Poly],
    kept: &[Unknown],
) -> Option<Vec<(Unknown, Node)>> {
    let mut open = stage.unknowns.clone();
    open.retain(|unknown| !kept.contains(unknown));
    let old = open.clone();
    let mut tower = Tower {
        known: entries
            .iter()
            .chain(kept)
            .map(|&unknown| (unknown, arena.node(unknown)))
            .collect(),
        entries: entries
            .iter()
            .copied()
            .zip(polynomials.iter().cloned())
            .collect(),
        arena,
        table,
        stage,
    };
    tower.divide_out_known();
    tower.keep_factors_finite();
    tower.find_scale()?;
    while !open.is_empty() {
        tower.divide_out_known();
        if !tower.find_polynomials(&open) {
            tower.take_square_root(&open)?;
        }
        open.retain(|unknown| !tower.known.contains_key(unknown));
    }
    Some(
        old.into_iter()
            .map(|unknown| (unknown, tower.known[&unknown]))
            .collect(),
    )
}

impl Tower<'_> {
    /// Puts `new` in the place of an entry.
    fn replace_entry(&mut self, place: usize, new: Unknown, factor: Node) {
        let old = std::mem::replace(&mut self.entries[place].0, new);
        let node = self.known.remove(&old).unwrap_or(Node::ZERO);
        self.known
            .insert(new, self.arena.builder.multiply(node, factor));
    }

    /// Divides each entry by the known nonzero unknowns that are factors of its polynomial.
    fn divide_out_known(&mut self) {
        for place in 0..self.entries.len() {
            let (entry, polynomial) = self.entries[place].clone();
            let mut factors = polynomial.content();
            factors.retain(|&factor| {
                self.known.contains_key(&factor) && self.stage.may_divide_by(factor)
            });
            if factors.is_empty() {
                continue;
            }
            let mut reciprocal = Node::ONE;
            for factor in &factors {
                let one = self.arena.reciprocal(self.known[factor]);
                reciprocal = self.arena.builder.multiply(reciprocal, one);
            }
            let new = self.table.add_quotient(self.arena, &[entry], &factors);
            self.replace_entry(place, new, reciprocal);
            self.entries[place].1 =
                polynomial.map_monomials(|monomial| quotient(monomial, &factors));
        }
    }

    /// The relations also hold where a nonzero factor, such as a focal length, is zero or infinite,
    /// and tidy data has roots there. In them, all entries with one factor vanish beside the others.
    fn keep_factors_finite(&mut self) {
        let mut groups = BTreeMap::<Factors, Vec<Node>>::new();
        for (entry, polynomial) in &self.entries {
            let mut factors = polynomial.content();
            factors.retain(|&factor| self.stage.may_divide_by(factor));
            groups.entry(factors).or_default().push(self.known[entry]);
        }
        let squares = Vec::from_iter(groups.values().map(|group| self.arena.dot(group, group)));
        let total = self.arena.builder.add_all(squares.iter().copied());
        let share = (self.arena.builder).constant(Rational::from_unsigneds(1, NEGLIGIBLE_SQUARE));
        for &square in squares.iter().filter(|_| squares.len() > 1) {
            let margin = [
                Product::plus(Node::ONE, square),
                Product::minus(share, total),
            ];
            let node = self.arena.builder.sum(margin);
            self.stage.way_back.keep.push(Condition {
                node,
                or_equal: false,
            });
        }
    }

    fn find_scale(&mut self) -> Option<()> {
        let scale = self
            .rational_scale()
            .or_else(|| self.scale_of_either_sign())?;
        for place in 0..self.entries.len() {
            let new = self.table.add_quotient(
                self.arena,
                &[self.entries[place].0, self.table.scale],
                &[],
            );
            self.replace_entry(place, new, scale);
        }
        Some(())
    }

    fn entry_monomials(&self, degree: usize, power_of_scale: usize) -> Vec<Factors> {
        let mut entries = Vec::from_iter(self.entries.iter().map(|entry| entry.0));
        entries.sort_unstable();
        let scale = vec![self.table.scale; power_of_scale];
        monomials(&entries, degree)
            .iter()
            .map(|monomial| product(monomial, &scale))
            .collect()
    }

    /// The forms (a, b) with σᵏ·a = b, where b has this degree and a is not zero.
    fn quotients(&mut self, power: usize, degree: usize) -> Option<Vec<[Node; 2]>> {
        let plain = self.entry_monomials(degree, 0);
        let all = [self.entry_monomials(degree + power, power), plain.clone()].concat();
        let scale = vec![self.table.scale; power];
        let mut found = Vec::new();
        for (lead, rest) in self.table.relations(self.arena, &all)? {
            let a = rest.map_monomials(|monomial| quotient(monomial, &scale));
            if plain.contains(&lead) && !a.is_zero() {
                let b = self
                    .arena
                    .difference(&Poly::term(lead, Node::ONE), &rest.without(&scale));
                found.push([a, b].map(|form| self.arena.evaluate(&form, &self.known)));
            }
        }
        Some(found).filter(|found| !found.is_empty())
    }

    /// The scale by least squares from all equations σ·a = b of the lowest degree, since tidy data
    /// may make any one of them 0 = 0.
    fn rational_scale(&mut self) -> Option<Node> {
        let pairs = (0..=DEGREE).find_map(|degree| self.quotients(1, degree))?;
        if let [[a, b]] = pairs[..] {
            return Some(self.arena.divide(b, a));
        }
        let above = self
            .arena
            .builder
            .sum(pairs.iter().map(|&[a, b]| Product::plus(a, b)));
        let below = self
            .arena
            .builder
            .sum(pairs.iter().map(|&[a, _]| Product::plus(a, a)));
        Some(self.arena.divide(above, below))
    }

    fn scale_of_either_sign(&mut self) -> Option<Node> {
        let [a, b] = self.quotients(2, 0)?[0];
        let square = self.arena.divide(b, a);
        let (size, sign) = (
            self.arena.builder.graph.sqrt(square),
            self.stage.add_sign(self.arena),
        );
        Some(self.arena.builder.multiply(sign, size))
    }

    /// A monomial in the old unknowns as a polynomial in what is known.
    fn formula(&mut self, target: &[Unknown], degree: usize) -> Option<Node> {
        let known = Vec::from_iter(self.known.keys().copied());
        let others = Vec::from_iter((0..=degree).flat_map(|degree| monomials(&known, degree)));
        let polynomial = self.table.express(self.arena, target, &others)?;
        Some(self.arena.evaluate(&polynomial, &self.known))
    }

    /// Finds the unknowns that are polynomials of the lowest degree that any is.
    fn find_polynomials(&mut self, open: &[Unknown]) -> bool {
        (1..=DEGREE).any(|degree| {
            let formula = |&unknown: &Unknown| Some((unknown, self.formula(&[unknown], degree)?));
            let found = Vec::from_iter(open.iter().filter_map(formula));
            self.known.extend(found.iter().copied());
            !found.is_empty()
        })
    }

    /// Finds a vector of unknowns, which may be one, whose products in pairs are all polynomials.
    fn take_square_root(&mut self, open: &[Unknown]) -> Option<()> {
        let first = *open
            .iter()
            .find(|&&unknown| self.formula(&[unknown, unknown], DEGREE).is_some())?;
        let mut vector = open.to_vec();
        vector.retain(|&other| {
            [product(&[first], &[other]), vec![other, other]]
                .iter()
                .all(|target| self.formula(target, DEGREE).is_some())
        });
        let mut row = |&a: &Unknown| {
            vector
                .iter()
                .map(|&b| self.formula(&product(&[a], &[b]), DEGREE))
                .collect()
        };
        let rows: Vec<Vec<Node>> = vector.iter().map(&mut row).collect::<Option<_>>()?;
        let (root, sign) = (
            self.arena.vector_of_outer_product(&rows),
            self.stage.add_sign(self.arena),
        );
        self.known
            .extend(vector.into_iter().zip(self.arena.times(sign, &root)));
        Some(())
    }
}
