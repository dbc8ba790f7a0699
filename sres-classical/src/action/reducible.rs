//! The reducible monomials of a basis (step 5).

use crate::elimination::Elimination;
use crate::expansion::Expansion;

/// B_r, and one more monomial for each unknown that could not be read from an eigenvector
/// otherwise. `None` if the elimination does not reduce them.
pub fn reducible_for(
    expansion: &Expansion,
    elimination: &Elimination,
    action: usize,
) -> Option<Vec<usize>> {
    let basis = elimination.basis();
    let product = |monomial, unknown| {
        expansion
            .times(monomial, unknown)
            .filter(|&m| elimination.knows(m))
    };
    let mut reducible: Vec<usize> = basis
        .iter()
        .map(|&m| product(m, action))
        .collect::<Option<_>>()?;
    reducible.retain(|&monomial| !elimination.in_basis(monomial));
    for unknown in 0..expansion.family.own_unknowns {
        let products = || {
            basis
                .iter()
                .filter_map(|&monomial| product(monomial, unknown))
        };
        if !products().any(|m| elimination.in_basis(m) || reducible.contains(&m)) {
            reducible.push(products().next()?);
        }
    }
    Some(reducible)
}
