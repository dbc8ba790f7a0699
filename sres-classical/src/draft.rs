//! A template in an expansion's numbers.

use sres_template::{Action, Method, Template};

use super::elimination::Elimination;
use super::expansion::Expansion;

#[derive(Clone)]
pub struct Draft {
    /// B_a.
    pub basis: Vec<usize>,
    /// B_r, and what else is needed to read the unknowns.
    pub reducible: Vec<usize>,
    /// Sorted.
    pub rows: Vec<usize>,
}

impl Draft {
    /// Finds the excess monomials, without the dependent ones. `None` if the rows are dependent
    /// or do not reduce what they should.
    pub fn finish(
        &self,
        expansion: &Expansion,
        method: Method,
        action: Action,
    ) -> Option<Template> {
        let all_rows = expansion.with_reduced_equations(&self.rows);
        let elimination = Elimination::new(expansion, &all_rows, &self.basis, &|| false)?;
        let complete = self
            .reducible
            .iter()
            .all(|&monomial| elimination.knows(monomial));
        if !complete || elimination.pivots.len() != all_rows.len() {
            return None;
        }
        let mut excess = elimination.pivots;
        excess.retain(|monomial| !self.reducible.contains(monomial));
        let monomials = |places: &[usize]| {
            let mut places = places.to_vec();
            places.sort_unstable();
            places
                .iter()
                .map(|&place| expansion.monomials[place].clone())
                .collect()
        };
        let rows = |offline: bool| {
            let multiples = all_rows.iter().map(|&row| &expansion.rows[row]);
            let multiples = multiples.filter(|multiple| multiple.offline == offline);
            multiples.map(|multiple| multiple.row.clone()).collect()
        };
        Some(Template {
            method,
            formulation: expansion.family.formulation.clone(),
            action,
            rows: rows(false),
            offline_rows: rows(true),
            excess: monomials(&excess),
            reducible: monomials(&self.reducible),
            basis: monomials(&self.basis),
            back_substitutions: Vec::new(),
        })
    }
}
