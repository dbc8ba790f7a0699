//! An algebra backend that answers its first question only once.

use std::sync::{Arc, OnceLock};

use sres_backends::{Algebra, BackendError, Ideal, Quotient, TermOrder};
use sres_poly::Monomial;

/// The first question is the written system's root count, which may be the dearest step of all, and
/// which generating for that system asks again.
pub(super) struct Remembering {
    backend: Arc<dyn Algebra>,
    first: OnceLock<(Ideal, TermOrder, Quotient)>,
}

impl Remembering {
    pub fn new(backend: Arc<dyn Algebra>) -> Self {
        Self {
            backend,
            first: OnceLock::new(),
        }
    }

    /// The standard monomials of the first ideal, if they are finitely many.
    pub fn first_basis(&self) -> &[Monomial] {
        match self.first.get() {
            Some((.., Quotient::Finite(basis))) => basis,
            _ => &[],
        }
    }
}

impl Algebra for Remembering {
    fn name(&self) -> &str {
        self.backend.name()
    }

    fn quotient(
        &self,
        ideal: &Ideal,
        order: &TermOrder,
        stop: &(dyn Fn() -> bool + Sync),
    ) -> Result<Quotient, BackendError> {
        if let Some(first) =
            (self.first.get()).filter(|first| (&first.0, &first.1) == (ideal, order))
        {
            return Ok(first.2.clone());
        }
        let quotient = self.backend.quotient(ideal, order, stop)?;
        (self.first).get_or_init(|| (ideal.clone(), order.clone(), quotient.clone()));
        Ok(quotient)
    }
}
