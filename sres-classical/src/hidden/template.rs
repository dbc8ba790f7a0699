//! A hidden-variable matrix as an elimination template, which is what emitted code runs.
//!
//! A round that removes infinite eigenvalues from the pencil multiplies some combinations of its rows
//! by x, and one that removes zeros divides them by x. So the rows of xᵏ·M(x), for as many powers as
//! there are rounds, write x times the remaining entries of y in those entries.

use std::cmp::Reverse;
use std::sync::Arc;

use sres_backends::{ModularField, RankField};
use sres_lang::System;
use sres_poly::Monomial;
use sres_template::{Action, Family, Formulation, HiddenLayout, Method, Row, Template};

use crate::action::reducible_for;
use crate::draft::Draft;
use crate::elimination::Elimination;
use crate::expansion::Expansion;
use crate::saturation::Saturated;

/// The template with the same hidden unknown, rows and eigenvalues. `None` if it is too large.
pub fn hidden_template(system: &System, layout: &HiddenLayout, seed: u64) -> Option<Template> {
    let family = Family {
        formulation: Formulation::default(),
        polynomials: system.equations.clone(),
        coefficients: ModularField
            .draw(&system.graph, &system.sample, seed)
            .ok()?,
        offline: vec![false; system.equations.len()],
        own_unknowns: system.unknown_count(),
    };
    let family = Arc::new(Saturated {
        family,
        inverted: Vec::new(),
        denominators: Vec::new(),
    });
    let (matrix, hidden) = (&layout.template, layout.template.unknown);
    let mut powers: Vec<i32> =
        (-(matrix.zero.len() as i32)..=matrix.infinite.len() as i32).collect();
    powers.sort_by_key(|power| power.abs());
    let shifted = |&power: &i32| {
        matrix.rows.iter().map(move |row| Row {
            equation: row.equation,
            multiplier: row.multiplier.times_power(hidden, power),
        })
    };
    let is_entry = |monomial: &Monomial| layout.monomials.binary_search(monomial).is_ok();
    // The entries of y get pivots last, and of those the high powers of x first, which leaves chains.
    let order = |m: &Monomial| (is_entry(m), Reverse(m.exponents()[hidden]));
    let rows = powers.iter().flat_map(shifted).collect();
    let expansion = Expansion::in_order(&family, rows, &layout.monomials, order);

    let all: Vec<usize> = (0..expansion.rows.len()).collect();
    let pivots = Elimination::new(&expansion, &all, &[], &|| false)?.pivots;
    let mut basis: Vec<usize> = layout
        .monomials
        .iter()
        .filter_map(|m| expansion.place(m))
        .collect();
    basis.retain(|monomial| !pivots.contains(monomial));
    let elimination = Elimination::new(&expansion, &all, &basis, &|| false)?;
    let mut reducible = reducible_for(&expansion, &elimination, hidden).or_else(|| {
        // No entry that is left is followed by its product with some unknown, but another is.
        let products = basis
            .iter()
            .map(|&monomial| expansion.times(monomial, hidden));
        let entries = layout
            .monomials
            .iter()
            .map(|monomial| expansion.place(monomial));
        products.chain(entries).collect()
    })?;
    reducible.retain(|monomial| !basis.contains(monomial));
    reducible.sort_unstable();
    reducible.dedup();
    let rows = elimination.rows_for(&reducible);
    Draft {
        basis,
        reducible,
        rows,
    }
    .finish(&expansion, Method::Hidden, Action::Unknown(hidden))
}
