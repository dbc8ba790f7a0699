//! The generators, degree by degree, of the ideal of relations among the entries.

use sres_poly::{Node, Zp};

use super::table::Table;
use crate::arena::{Arena, Unknown};
use crate::modular::independent;
use crate::poly::{Factors, Poly, degree_in, joint_support, monomials, product};

/// The highest degree in the kept unknowns: that of a squared parameter on both sides of a matrix.
const KEPT_DEGREE: usize = 4;

pub struct Relations<'a> {
    /// Every relation is homogeneous in these.
    entries: &'a [Unknown],
    kept: &'a [Unknown],
    generators: Vec<Poly>,
}

impl<'a> Relations<'a> {
    pub fn new(entries: &'a [Unknown], kept: &'a [Unknown]) -> Self {
        Self {
            entries,
            kept,
            generators: Vec::new(),
        }
    }

    /// The monomials of this degree in the entries, by rising degree in the kept unknowns.
    fn monomials(&self, degree: usize, kept_degree: usize) -> Vec<Factors> {
        let own = monomials(self.entries, degree);
        let parameters = (0..=kept_degree).flat_map(|degree| monomials(self.kept, degree));
        parameters
            .flat_map(|parameter| Vec::from_iter(own.iter().map(|m| product(m, &parameter))))
            .collect()
    }

    /// The relations of this degree that do not follow from those found so far.
    pub fn of_degree(
        &mut self,
        arena: &mut Arena,
        table: &Table,
        degree: usize,
    ) -> Option<Vec<Poly>> {
        let mut relations = Vec::new();
        for (lead, rest) in table.relations(arena, &self.monomials(degree, KEPT_DEGREE))? {
            relations.push(arena.difference(&Poly::term(lead, Node::ONE), &rest));
        }
        relations.sort_by_key(|f| (f.degree_in(self.kept), f.0.len()));
        let first = self.generators.len();
        for relation in relations {
            if !self.follows(arena, table, &relation, degree) {
                self.generators.push(relation);
            }
        }
        Some(self.generators[first..].to_vec())
    }

    /// Whether the relation is a combination of multiples of the generators.
    fn follows(&self, arena: &mut Arena, table: &Table, relation: &Poly, degree: usize) -> bool {
        let class = |f: &Poly| {
            f.support()
                .next()
                .map_or(0, |monomial| table.parity(monomial))
        };
        let mut all = Vec::new();
        for generator in &self.generators {
            let own = generator
                .support()
                .next()
                .map_or(0, |m| degree_in(m, self.entries));
            let room = KEPT_DEGREE - generator.degree_in(self.kept);
            for multiplier in self.monomials(degree - own, room) {
                if table.parity(&multiplier) ^ class(generator) == class(relation) {
                    all.push(
                        generator.map_monomials(|monomial| Some(product(monomial, &multiplier))),
                    );
                }
            }
        }
        all.push(relation.clone());
        let support = joint_support(&all);
        let mut vector = |f: &Poly| -> Vec<Zp> {
            support
                .iter()
                .map(|m| arena.fingerprint(f.coefficient(m), 1)[0])
                .collect()
        };
        independent(&Vec::from_iter(all.iter().map(&mut vector))).last() != Some(&(all.len() - 1))
    }
}
