//! Computer algebra over Z_p: dimension, root count and standard monomials.

mod builtin;
mod change_order;
mod child;
mod macaulay2;
#[allow(unsafe_code)]
mod plugin;
mod saturation;
mod singular;
mod staircase;

use std::sync::Arc;

use sres_poly::{Monomial, Polynomial, Zp};

use crate::BackendError;

pub use plugin::algebra_plugin;

/// Says whether the caller has lost interest.
type Stop<'a> = &'a (dyn Fn() -> bool + Sync);

/// One instance of a system: the ideal of `equations`, saturated by each of `nonzero`.
/// No exponent is negative.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Ideal {
    /// How many unknowns there are.
    pub unknowns: usize,
    /// The generators.
    pub equations: Vec<Polynomial<Zp>>,
    /// Roots where one of these vanishes do not count.
    pub nonzero: Vec<Polynomial<Zp>>,
}

impl Ideal {
    /// Refuses what a backend could crash on.
    fn check(&self, order: &TermOrder) -> Result<(), BackendError> {
        let polynomials = self.equations.iter().chain(&self.nonzero);
        let fits = |monomial: &Monomial| {
            let exponents = monomial.exponents();
            exponents.len() == self.unknowns && exponents.iter().all(|&exponent| exponent >= 0)
        };
        let fault = if self.unknowns == 0 {
            "an ideal needs at least one unknown"
        } else if order.weights.len() != self.unknowns || order.weights.contains(&0) {
            "a term order needs one positive weight for each unknown"
        } else if !polynomials.flat_map(Polynomial::support).all(fits) {
            "a monomial needs one exponent for each unknown, and none may be negative"
        } else {
            return Ok(());
        };
        Err(BackendError::Failed(fault.into()))
    }
}

/// Compares monomials by weighted degree, and breaks ties reverse lexicographically.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TermOrder {
    /// A positive weight for each unknown.
    pub weights: Vec<u32>,
}

impl TermOrder {
    /// The graded reverse lexicographic order, which is usually the quickest.
    pub fn grevlex(unknowns: usize) -> Self {
        Self {
            weights: vec![1; unknowns],
        }
    }
}

/// The quotient ring of an ideal.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Quotient {
    /// Its standard monomials, sorted: one for each root, counted with multiplicity.
    Finite(Vec<Monomial>),
    /// There are infinitely many roots.
    Infinite {
        /// The dimension of the set of roots.
        dimension: usize,
    },
}

/// A computer-algebra system.
pub trait Algebra: Send + Sync {
    /// The name that `--algebra` takes.
    fn name(&self) -> &str;

    /// The quotient ring under a term order. Gives up soon after `stop` returns true.
    fn quotient(
        &self,
        ideal: &Ideal,
        order: &TermOrder,
        stop: &(dyn Fn() -> bool + Sync),
    ) -> Result<Quotient, BackendError>;
}

/// The backend with this name: `builtin`, `singular` or `macaulay2`.
pub fn algebra(name: &str) -> Result<Arc<dyn Algebra>, BackendError> {
    match name {
        "builtin" => Ok(Arc::new(builtin::Builtin::default())),
        "singular" => Ok(Arc::new(singular::SINGULAR.installed()?)),
        "macaulay2" => Ok(Arc::new(macaulay2::MACAULAY2.installed()?)),
        _ => Err(BackendError::Missing(format!(
            "no algebra backend is called `{name}`: choose builtin, singular or macaulay2"
        ))),
    }
}

fn check_stop(stop: Stop) -> Result<(), BackendError> {
    match stop() {
        true => Err(BackendError::Stopped),
        false => Ok(()),
    }
}
