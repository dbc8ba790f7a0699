//! Root counts over Z_p, by which every step is checked.

use std::time::{Duration, Instant};

use sres_backends::{Algebra, Ideal, Quotient, TermOrder};
use sres_poly::Monomial;

use crate::arena::{Arena, Unknown};
use crate::poly::Poly;
use crate::stage::Stage;

/// A formulation whose roots take longer than this to count is of no use: those that win take
/// hundredths of a second.
const PATIENCE: Duration = Duration::from_secs(5);

pub struct Counter<'a> {
    pub algebra: &'a dyn Algebra,
    pub stop: &'a (dyn Fn() -> bool + Sync),
    /// The written system's standard monomials, one for each root.
    pub written: Vec<Monomial>,
}

impl Counter<'_> {
    /// The standard monomials of a generic instance, if they are finitely many.
    pub fn basis(
        &self,
        arena: &mut Arena,
        unknowns: &[Unknown],
        equations: &[Poly],
        nonzero: &[Poly],
    ) -> Option<Vec<Monomial>> {
        let nodes = Vec::from_iter(equations.iter().chain(nonzero).flat_map(Poly::coefficients));
        let values: rustc_hash::FxHashMap<_, _> =
            (nodes.iter().copied().zip(arena.on_valid_instance(&nodes)?)).collect();
        let instance = |all: &[Poly]| {
            let evaluate = |f: &Poly| f.to_dense(unknowns).map(|node| values[node]);
            all.iter().map(evaluate).collect()
        };
        let ideal = Ideal {
            unknowns: unknowns.len(),
            equations: instance(equations),
            nonzero: instance(nonzero),
        };
        let start = Instant::now();
        let stop = || (self.stop)() || start.elapsed() > PATIENCE;
        match self
            .algebra
            .quotient(&ideal, &TermOrder::grevlex(ideal.unknowns), &stop)
        {
            Ok(Quotient::Finite(basis)) => Some(basis),
            _ => None,
        }
    }

    /// The stage's standard monomials, if they are as many as its steps predict.
    pub fn check(&self, arena: &mut Arena, stage: &Stage) -> Option<Vec<Monomial>> {
        let equations = stage.all_equations(arena);
        let basis = self.basis(arena, &stage.unknowns, &equations, &stage.nonzero)?;
        (basis.len() << stage.signs.len() == self.written.len()).then_some(basis)
    }
}
