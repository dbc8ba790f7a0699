//! Warnings of a high cost, given while the user can still change their mind.

use sres_lang::System;
use sres_template::limits::REMEDY;

/// From this many roots on, a solver takes milliseconds and loses digits.
const MANY_ROOTS: usize = 100;

/// Bézout's bound: the product of the largest degrees, one for each unknown.
fn bezout_bound(system: &System) -> f64 {
    let degree = |f: &sres_poly::Polynomial<_>| {
        f.support()
            .map(|monomial| monomial.degree())
            .max()
            .unwrap_or(0)
    };
    let mut degrees: Vec<i32> = system.equations.iter().map(degree).collect();
    degrees.sort_unstable();
    degrees
        .into_iter()
        .rev()
        .take(system.unknown_count())
        .map(f64::from)
        .product()
}

/// What to say when the root count itself is slow.
pub(super) fn slow_count(system: &System) -> String {
    format!(
        "counting the roots is slow. There may be up to {:.0}, and a solver may be out of reach: {REMEDY}",
        bezout_bound(system)
    )
}

/// What to say of a root count, if anything.
pub(super) fn many_roots(roots: usize) -> Option<String> {
    // A dense eigenproblem takes about 25·n³ operations, at some 2·10⁹ a second.
    let milliseconds = 25.0 * (roots as f64).powi(3) / 2e6;
    (roots >= MANY_ROOTS).then(|| {
        format!(
            "with {roots} roots, each instance will take about {milliseconds:.0} ms or more, and the \
             search may find no stable solver: {REMEDY}"
        )
    })
}
