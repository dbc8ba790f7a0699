//! Random points of a parametrised variety, on which polynomials are interpolated.
//!
//! A change of signs that maps the variety to itself splits the monomials into classes that no
//! relation mixes, so that each linear system is small.

use std::collections::BTreeMap;

use sres_poly::{Node, Zp};

use crate::arena::{Arena, Unknown};
use crate::modular::{Dependence, dependences, lift};
use crate::poly::{Factors, Poly, degree_in, value_at};
use crate::stage::{Stage, sign_symmetries};

/// The most monomials in one class. The 10 cubics of an essential matrix need 13.
const MOST_IN_CLASS: usize = 180;

/// Points beyond the monomials, which make a false dependence as good as impossible.
const SPARE_POINTS: usize = 4;

pub struct Table {
    /// A value for each unknown at each point.
    points: Vec<Vec<Zp>>,
    /// For each unknown, a bit for each symmetry that changes its sign.
    parities: BTreeMap<Unknown, u128>,
    /// The polynomials are this times their entries.
    pub scale: Unknown,
}

impl Table {
    /// Points of the stage's constraints, with each entry its polynomial over a random scale.
    pub fn new(
        arena: &mut Arena,
        stage: &Stage,
        entries: &[Unknown],
        polynomials: &[Poly],
    ) -> Self {
        let scale = arena.add_unknown("scale");
        let mut points = stage.points(arena, MOST_IN_CLASS + SPARE_POINTS);
        for point in &mut points {
            let reciprocal = point[scale.0].inverse().unwrap_or_default();
            for (entry, polynomial) in entries.iter().zip(polynomials) {
                point[entry.0] = arena.value_at(polynomial, point) * reciprocal;
            }
        }
        let constraints = Vec::from_iter(stage.constraints.iter().flat_map(|c| c.equations(arena)));
        let symmetries =
            sign_symmetries(&stage.unknowns, &[&constraints[..], polynomials].concat());
        let parity = |monomial: &[Unknown]| {
            let bits = symmetries
                .iter()
                .map(|odd| (degree_in(monomial, odd) % 2) as u128);
            bits.fold(0, |parity, bit| parity << 1 | bit)
        };
        let own = stage
            .unknowns
            .iter()
            .map(|&unknown| (unknown, parity(&[unknown])));
        let firsts = polynomials.iter().filter_map(|f| f.support().next());
        let parities = own.chain(
            entries
                .iter()
                .copied()
                .zip(firsts.map(|monomial| parity(monomial))),
        );
        Self {
            parities: parities.chain([(scale, 0)]).collect(),
            points,
            scale,
        }
    }

    /// A new unknown that is one monomial over another.
    pub fn add_quotient(
        &mut self,
        arena: &mut Arena,
        above: &[Unknown],
        below: &[Unknown],
    ) -> Unknown {
        let new = arena.add_unknown("entry");
        for point in &mut self.points {
            let value =
                value_at(above, point) * value_at(below, point).inverse().unwrap_or_default();
            point.resize(new.0, Zp::default());
            point.push(value);
        }
        self.parities
            .insert(new, self.parity(above) ^ self.parity(below));
        new
    }

    pub fn parity(&self, monomial: &[Unknown]) -> u128 {
        monomial
            .iter()
            .fold(0, |parity, factor| parity ^ self.parities[factor])
    }

    /// For each monomial that is a combination of earlier ones: it, and that combination.
    pub fn relations(
        &self,
        arena: &mut Arena,
        monomials: &[Factors],
    ) -> Option<Vec<(Factors, Poly)>> {
        let mut classes = BTreeMap::<u128, Vec<&Factors>>::new();
        for monomial in monomials {
            classes
                .entry(self.parity(monomial))
                .or_default()
                .push(monomial);
        }
        let mut relations = Vec::new();
        for class in classes.values() {
            let points = self.points.get(..class.len() + SPARE_POINTS)?;
            let values = |monomial: &&Factors| {
                points
                    .iter()
                    .map(|point| value_at(monomial, point))
                    .collect()
            };
            for Dependence { place, weights } in
                dependences(&Vec::from_iter(class.iter().map(values)))
            {
                let mut term = |(other, weight): (usize, Zp)| -> Option<(Factors, Node)> {
                    Some((class[other].clone(), arena.builder.constant(lift(weight)?)))
                };
                let combination = weights.into_iter().map(&mut term).collect::<Option<_>>()?;
                relations.push((class[place].clone(), Poly(combination)));
            }
        }
        Some(relations)
    }

    /// A monomial as a combination of `others`.
    pub fn express(
        &self,
        arena: &mut Arena,
        target: &[Unknown],
        others: &[Factors],
    ) -> Option<Poly> {
        let alike = others
            .iter()
            .filter(|other| self.parity(other) == self.parity(target));
        let monomials = Vec::from_iter(alike.cloned().chain([target.to_vec()]));
        let (last, combination) = self.relations(arena, &monomials)?.pop()?;
        (last == target).then_some(combination)
    }
}
