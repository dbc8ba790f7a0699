//! What one line of the tableau tells about its row, at a hundredth of the cost of a trial.

use fixedbitset::FixedBitSet;
use sres_backends::first_shared;

use super::Partition;
use crate::echelon::{Element, Place};

/// The steps that it takes to read one entry of a line and look it up.
const READING_STEPS: u64 = 8;

/// What a row does for a partition.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    /// The other rows span as much without it.
    Spare,
    /// No permissible monomial and no product is written with it.
    Idle,
    /// Without it, one more permissible monomial would be in the basis.
    SavesAnEigenvalue,
    /// Only a trial can tell.
    Unclear,
}

impl Partition<'_> {
    /// The slots of what is written with a kept row, unless the other rows span as much without it.
    pub(super) fn dependants(&self, row: Element) -> Option<FixedBitSet> {
        let Place::Line(line) = self.frame.places[row] else {
            return None;
        };
        let mut pattern = FixedBitSet::with_capacity(self.frame.slots.len());
        self.frame.tableau.support(line.into(), &mut pattern);
        (self.steps).set(self.steps.get() + READING_STEPS * pattern.len() as u64);
        first_shared(&pattern, &self.sets.spare_slots)
            .is_none()
            .then_some(pattern)
    }

    /// What a kept row is used for, as its line shows without a trial.
    pub fn role(&self, row: Element) -> Role {
        let Some(pattern) = self.dependants(row) else {
            return Role::Spare;
        };
        let is_written = |monomial: Element| matches!(self.frame.places[monomial], Place::Slot(slot) if pattern.contains(slot.into()));
        let permissible = || self.sets.permissible.iter().copied();
        let mut products = permissible().filter_map(|monomial| self.products[monomial]);
        match (permissible().any(is_written), products.any(is_written)) {
            (false, false) => Role::Idle,
            (true, true) => Role::SavesAnEigenvalue,
            _ => Role::Unclear,
        }
    }
}
