//! How many roots a system's supports allow.

use sres_lang::System;
use sres_poly::{Node, Polynomial};
use sres_polytope::{Polytope, mixed_volume};

/// Bernstein's bound on the roots with no zero coordinate, if the system is square.
pub fn bernstein_bound(system: &System) -> Option<u128> {
    let unknowns = system.unknown_count();
    let newton_polytope = |equation: &Polynomial<Node>| {
        let points = Vec::from_iter(equation.support().map(|m| m.exponents().to_vec()));
        Polytope::hull(unknowns, &points)
    };
    (system.equations.len() == unknowns).then_some(())?;
    mixed_volume(&Vec::from_iter(
        system.equations.iter().map(newton_polytope),
    ))
}
