//! A bound on the work of laying out a template. It is counted and not timed, so every host agrees.

use std::cell::Cell;

/// How many products may still be taken.
pub(crate) struct Allowance(Cell<usize>);

impl Allowance {
    pub fn new(products: usize) -> Self {
        Self(products.into())
    }

    /// `None` from the time that the products are used up.
    pub fn spend(&self, products: usize) -> Option<()> {
        self.0.set(self.0.get().saturating_sub(products));
        (self.0.get() > 0).then_some(())
    }
}
