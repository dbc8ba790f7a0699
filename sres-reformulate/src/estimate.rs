//! A rough measure of a solver's work, before any template is known.

use sres_lang::System;
use sres_poly::Monomial;

use crate::arena::Arena;
use crate::poly::{Poly, monomial_count};
use crate::search::Candidate;

/// The work of an elimination on every monomial up to the degree that the quotient ring needs, and
/// of the eigenproblem. Templates are far smaller than that matrix, but they grow with it.
fn work(unknowns: usize, degree: usize, basis: &[Monomial], is_saturated: bool) -> f64 {
    let staircase = basis.iter().map(|monomial| monomial.degree() as usize + 1);
    let degree = staircase.fold(degree, usize::max) + usize::from(is_saturated);
    let columns = monomial_count(unknowns, degree);
    let roots = basis.len() as f64;
    columns * columns + roots * roots * roots
}

/// The estimate of a system with these standard monomials, to compare with its reformulations'.
pub fn estimate_as_written(system: &System, basis: &[Monomial]) -> f64 {
    let terms = system.equations.iter().flat_map(|f| f.terms());
    let degree = terms.clone().map(|term| term.0.degree() as usize).max();
    let coefficients = system.graph.needed(terms.map(|term| term.1));
    let operations = coefficients
        .iter()
        .map(|&node| system.graph.operation(node).operands().len() / 2);
    work(system.unknown_count(), degree.unwrap_or(0), basis, false)
        + operations.sum::<usize>() as f64
}

pub(crate) fn of_candidate(arena: &mut Arena, candidate: &Candidate) -> f64 {
    let Candidate {
        stage,
        basis,
        is_saturated,
    } = candidate;
    let equations = stage.all_equations(arena);
    let coefficients = Vec::from_iter(equations.iter().flat_map(Poly::coefficients));
    let degree = stage.degree(&equations);
    let without_square = |monomial: &Monomial| {
        Monomial::new(monomial.exponents()[..stage.chart_unknowns().len()].into())
    };
    let basis = Vec::from_iter(basis.iter().map(without_square));
    let unknowns = stage.chart_unknowns().len();
    work(unknowns, degree, &basis, *is_saturated) + arena.operations(&coefficients) as f64
}
