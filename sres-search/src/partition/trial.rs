//! A removal that is tried on a copy of a few lines of the tableau.

use fixedbitset::FixedBitSet;
use sres_backends::first_shared;

use crate::echelon::{Element, Frame, Place};

/// Which monomials are permissible and known.
#[derive(Clone)]
pub(super) struct Sets {
    pub(super) permissible: Vec<Element>,
    /// The slots of monomials that are not known.
    pub(super) unknown_slots: FixedBitSet,
    /// The slots of kept rows that depend on the others.
    pub(super) spare_slots: FixedBitSet,
    /// How many independent rows are eliminated at run time.
    pub(super) rows: usize,
    /// How many unknowns have no known pair, and are found by back-substitution.
    pub(super) substituted: usize,
}

/// A removal that leaves a valid partition, not yet carried out.
pub struct Trial {
    pub(super) frame: Frame,
    pub(super) sets: Sets,
    /// The lines of permissible monomials.
    pub(super) basis: Vec<usize>,
    /// The size of the basis if the trial has none of its lines, and else 0.
    pub(super) untouched: usize,
    /// The lines that are neither in the basis nor yet known to be outside its span.
    pub(super) pending: Vec<usize>,
    pub(super) exchanges: Vec<(Element, Element)>,
    pub(super) removed: Vec<Element>,
    pub(super) pattern: FixedBitSet,
}

impl Trial {
    pub fn eigenproblem(&self) -> usize {
        self.basis.len() + self.untouched
    }

    pub fn rows(&self) -> usize {
        self.sets.rows
    }

    pub fn substituted(&self) -> usize {
        self.sets.substituted
    }

    pub(super) fn exchange(&mut self, line: usize, slot: usize) {
        self.exchanges
            .push((self.frame.lines[line], self.frame.slots[slot].into()));
        self.frame.exchange(line, slot);
    }

    pub(super) fn slots_of(&self, elements: impl Iterator<Item = Element>) -> FixedBitSet {
        let mut slots = FixedBitSet::with_capacity(self.frame.slots.len());
        for element in elements {
            if let Place::Slot(slot) = self.frame.places[element] {
                slots.insert(slot.into());
            }
        }
        slots
    }

    /// Gives up a line, whose entries are in `pattern`: what depends on it is no longer known.
    pub(super) fn abandon(&mut self, line: usize) {
        self.sets.unknown_slots.union_with(&self.pattern);
        self.frame.places[self.frame.lines[line]] = Place::Gone;
    }

    /// Moves each pending line into the basis, if a permissible monomial depends on it.
    pub(super) fn place_pending(&mut self) {
        let mut permissible = self.slots_of(self.sets.permissible.iter().copied());
        while let Some(line) = self.pending.pop() {
            self.frame.tableau.support(line, &mut self.pattern);
            match first_shared(&self.pattern, &permissible) {
                Some(slot) => {
                    self.exchange(line, slot);
                    permissible.remove(slot);
                    self.basis.push(line);
                }
                None => self.abandon(line),
            }
        }
    }

    /// Stops these monomials being permissible.
    pub(super) fn forbid(&mut self, monomials: &[Element]) {
        let mut forbidden = FixedBitSet::with_capacity(self.frame.places.len());
        (monomials.iter()).for_each(|&monomial| forbidden.insert(monomial));
        (self.sets.permissible).retain(|&monomial| !forbidden.contains(monomial));
        let lines = &self.frame.lines;
        self.pending.extend(
            self.basis
                .extract_if(.., |line| forbidden.contains(lines[*line])),
        );
    }

    pub(super) fn is_known(&self, monomial: Element) -> bool {
        is_known(&self.frame, &self.sets, monomial)
    }
}

pub(super) fn is_known(frame: &Frame, sets: &Sets, monomial: Element) -> bool {
    match frame.places[monomial] {
        Place::Line(_) => true,
        Place::Slot(slot) => !sets.unknown_slots.contains(slot.into()),
        Place::Gone => false,
    }
}
