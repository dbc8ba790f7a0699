//! How a family's rows exclude the zeros of `nonzero` polynomials, and its quotient ring's bases.

use std::cmp::Reverse;

use sres_backends::{Ideal, Quotient, TermOrder};
use sres_poly::{Monomial, Node, Polynomial};
use sres_template::{Context, Error, Family, Formulation, Reciprocal, Reduction};

/// A family, with what its rows may divide by.
pub struct Saturated {
    pub family: Family,
    /// The unknowns whose exponents may be negative.
    pub inverted: Vec<usize>,
    /// What each of the formulation's reciprocals is the reciprocal of.
    pub denominators: Vec<Polynomial<Node>>,
}

impl std::ops::Deref for Saturated {
    type Target = Family;

    fn deref(&self) -> &Family {
        &self.family
    }
}

/// The places of the `nonzero` polynomials that cannot be left out without gaining roots.
pub fn needed_nonzero(context: &Context) -> Result<Vec<usize>, Error> {
    let all = &context.ideal.nonzero;
    let mut needed: Vec<usize> = (0..all.len()).collect();
    for place in (0..all.len()).rev() {
        let others: Vec<usize> = needed.iter().copied().filter(|&i| i != place).collect();
        let ideal = Ideal {
            nonzero: others.iter().map(|&other| all[other].clone()).collect(),
            ..context.ideal.clone()
        };
        let order = TermOrder::grevlex(ideal.unknowns);
        let quotient = context.algebra.quotient(&ideal, &order, context.stop)?;
        if matches!(quotient, Quotient::Finite(basis) if basis.len() == context.roots) {
            needed = others;
        }
    }
    Ok(needed)
}

/// The backend's standard monomials for the order with these weights.
pub fn standard_basis(context: &Context, weights: &[u32]) -> Result<Vec<Monomial>, Error> {
    let order = TermOrder {
        weights: weights.to_vec(),
    };
    match context
        .algebra
        .quotient(context.ideal, &order, context.stop)?
    {
        Quotient::Finite(basis) if basis.len() == context.roots => Ok(basis),
        _ => Err(Error::bad_input(format!(
            "the algebra backend `{}` counts the roots differently under two term orders",
            context.algebra.name()
        ))),
    }
}

/// The dot product of a monomial's exponents with as many weights as there are.
pub fn weighted_degree<W: Copy + Into<i64>>(monomial: &Monomial, weights: &[W]) -> i64 {
    let pairs = monomial.exponents().iter().zip(weights);
    pairs
        .map(|(&exponent, &weight)| i64::from(exponent) * weight.into())
        .sum()
}

impl Saturated {
    /// The family that excludes the zeros of these `nonzero` polynomials: an unknown's by negative
    /// exponents, and any other's by a reciprocal.
    pub fn new(
        context: &Context,
        nonzero: &[usize],
        reduction: Option<Reduction>,
    ) -> Result<Self, Error> {
        let system = context.system;
        let (mut inverted, mut denominators, mut reciprocals) = (vec![], vec![], vec![]);
        for &place in nonzero {
            match system.nonzero[place].terms() {
                [(monomial, _)] if monomial.degree() == 1 => {
                    inverted.extend(monomial.exponents().iter().position(|&e| e == 1));
                }
                _ => {
                    denominators.push(system.nonzero[place].clone());
                    reciprocals.push(Reciprocal::Nonzero(place));
                }
            }
        }
        let formulation = Formulation {
            reduction,
            reciprocals,
        };
        Ok(Self {
            family: Family::new(context, formulation)?,
            inverted,
            denominators,
        })
    }

    /// Whether roots of the equations must be excluded.
    pub fn saturates(&self) -> bool {
        !self.inverted.is_empty() || !self.denominators.is_empty()
    }

    /// Gauss-Jordan elimination with the largest monomials under these weights as pivots.
    pub fn reduction_by(&self, weights: &[u32]) -> Option<Reduction> {
        let mut order = self.online_support();
        order.sort_by_cached_key(|m| Reverse((weighted_degree(m, weights), m.clone())));
        self.reduction(&order)
    }
}
