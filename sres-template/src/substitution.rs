//! Unknowns that a template eliminates without a trace, and that an equation gives back.
//!
//! If an equation is a·x + b, and the monomials of a and b are known at a root, then x = −b/a. The
//! solvers of Martyushev, Vráblíková and Pajdla (2022) take that step after the eigenproblem. Here it
//! is two more rows, one for a and one for b. So it counts in the size, and whatever runs a layout
//! reads x from a pair of columns like any other unknown.

use serde::{Deserialize, Serialize};
use sres_poly::{Monomial, Node, Polynomial};

use super::{Equations, Row, Template};

/// An unknown x, and a row (a·x + b)·m in which a·m and b·m have reducible and basis monomials only.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct BackSubstitution {
    /// x.
    pub unknown: usize,
    /// The equation and m.
    pub row: Row,
}

impl BackSubstitution {
    /// How many rows one adds to a template.
    pub const ROWS: usize = 2;
}

impl Template {
    /// The same template with rows in place of its back-substitutions. Each appends to `equations`
    /// an unknown t, and a − t·l and b + t·l·x, where l is a's leading monomial. Then t has no
    /// scale of its own. `None` if a back-substitution does not fit.
    pub(super) fn with_substitution_rows(&self, equations: &mut Equations) -> Option<Self> {
        let (earlier, added) = (equations.unknowns, self.back_substitutions.len());
        let widen = |m: &Monomial| Monomial::new([m.exponents(), &vec![0; added]].concat());
        let mut whole = self.map_monomials(widen);
        for polynomial in &mut equations.polynomials {
            let terms = polynomial.terms().iter();
            *polynomial = Polynomial::new(terms.map(|(m, node)| (widen(m), *node)).collect());
        }
        equations.unknowns += added;
        let substitutions = std::mem::take(&mut whole.back_substitutions);
        for (BackSubstitution { unknown, row }, t) in substitutions.into_iter().zip(earlier..) {
            let [mut a, mut b] = [Vec::new(), Vec::new()];
            for (monomial, node) in equations.polynomials.get(row.equation)?.terms() {
                let (part, lowered) = match monomial.exponents()[..earlier].get(unknown)? {
                    0 => (&mut b, monomial.clone()),
                    1 => (&mut a, monomial.times_power(unknown, -1)),
                    _ => return None,
                };
                let product = &lowered * &row.multiplier;
                (whole.basis.contains(&product) || whole.reducible.contains(&product))
                    .then(|| part.push((lowered, *node)))?;
            }
            let low = a.first()?.0.times_power(t, 1);
            let high = low.times_power(unknown, 1);
            whole
                .reducible
                .extend([&low, &high].map(|m| m * &row.multiplier));
            a.push((low, equations.graph.constant(-1)));
            b.push((high, Node::ONE));
            for terms in [a, b] {
                whole.rows.push(Row {
                    equation: equations.polynomials.len(),
                    multiplier: row.multiplier.clone(),
                });
                equations.polynomials.push(Polynomial::new(terms));
            }
        }
        Some(whole)
    }
}
