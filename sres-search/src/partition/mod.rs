//! The block partition of an extended system, kept valid while rows and monomials are removed.
//!
//! A monomial is *permissible* if it may enter the basis B₁, and *known* if the rows write it in
//! permissible ones. A partition is valid when the action takes every permissible monomial to a
//! known one. Monomials that fail stop being permissible, which makes others unknown, and so on
//! until nothing changes (Martyushev, Bhayani and Pajdla, 2023). The paper's test asks for more:
//! that every monomial is known, which is A₁₂ having full column rank.
//!
//! Removing a row adds one vector to the null space, and the tableau already holds it as that
//! row's line. So a removal is tried on a copy of those lines and the basis's alone.

mod role;
mod settle;
mod trial;

use std::cell::Cell;

use fixedbitset::FixedBitSet;
use sres_backends::first_shared;

use super::echelon::{Echelon, Element, Frame, Place};
use super::point::Point;
use crate::family::Rules;
use trial::{Sets, is_known};

pub(super) use role::Role;
pub(super) use trial::Trial;

/// A partition of part of the rows of an [`Echelon`].
pub(super) struct Partition<'a> {
    pub(super) echelon: &'a Echelon<'a>,
    pub(super) action: Point,
    /// The column of the action times each monomial.
    products: Vec<Option<Element>>,
    frame: Frame,
    sets: Sets,
    /// The permissible monomials that have a line: B₁.
    basis: Vec<Element>,
    is_kept: Vec<bool>,
    rows_of_equation: Vec<usize>,
    steps: Cell<u64>,
}

impl<'a> Partition<'a> {
    /// The valid partition of all the rows with the most monomials of `permissible`, if there is one.
    pub(super) fn new(
        echelon: &'a Echelon<'a>,
        action: Point,
        permissible: Option<&[Point]>,
    ) -> Option<Self> {
        Self::under(echelon.family.rules, echelon, action, permissible)
    }

    /// As [`new`](Self::new), under other rules than the family's.
    pub(super) fn under(
        rules: Rules,
        echelon: &'a Echelon<'a>,
        action: Point,
        permissible: Option<&[Point]>,
    ) -> Option<Self> {
        let width = echelon.columns.len();
        let column = |point: Point| echelon.column_of.get(&point).copied();
        let products: Vec<_> = echelon
            .columns
            .iter()
            .map(|&point| column(point + action))
            .collect();
        let mut permissible: Vec<Element> = match permissible {
            Some(points) => points.iter().filter_map(|&point| column(point)).collect(),
            None => (0..width).collect(),
        };
        permissible.retain(|&monomial| products[monomial].is_some());
        let whole = &echelon.frame;
        let mut sets = Sets {
            permissible,
            unknown_slots: FixedBitSet::with_capacity(whole.slots.len()),
            spare_slots: FixedBitSet::with_capacity(whole.slots.len()),
            rows: 0,
            substituted: 0,
        };
        let mut rows_of_equation = vec![0; echelon.family.equations.len()];
        for row in echelon.rows() {
            rows_of_equation[echelon.shift(row).equation] += 1;
            match whole.places[row] {
                Place::Slot(slot) => sets.spare_slots.insert(slot.into()),
                _ => sets.rows += usize::from(!echelon.is_offline(row)),
            }
        }
        let mut partition = Self {
            frame: whole.select(&(0..width).collect::<Vec<_>>()),
            basis: whole
                .lines
                .iter()
                .copied()
                .filter(|&element| element < width)
                .collect(),
            is_kept: vec![true; whole.places.len()],
            steps: Cell::new(whole.steps()),
            echelon,
            action,
            products,
            sets,
            rows_of_equation,
        };
        let mut trial = partition.open_trial(&partition.basis, &[]);
        let others = partition
            .basis
            .iter()
            .filter(|monomial| !trial.sets.permissible.contains(monomial));
        trial.forbid(&others.copied().collect::<Vec<_>>());
        let trial = partition.settle(trial, rules)?;
        partition.accept(trial);
        Some(partition)
    }

    pub(super) fn eigenproblem(&self) -> usize {
        self.basis.len()
    }

    /// How many unknowns are found by back-substitution.
    pub(super) fn substituted(&self) -> usize {
        self.sets.substituted
    }

    /// How many rows are eliminated at run time, but for those of back-substitutions.
    pub(super) fn rows(&self) -> usize {
        self.sets.rows
    }

    pub(super) fn steps(&self) -> u64 {
        self.steps.get()
    }

    pub(super) fn is_kept(&self, row: Element) -> bool {
        self.is_kept[row]
    }

    /// Whether a kept row is among the independent ones.
    pub(super) fn is_independent(&self, row: Element) -> bool {
        self.is_kept[row] && matches!(self.frame.places[row], Place::Line(_))
    }

    pub(super) fn permissible(&self) -> &[Element] {
        &self.sets.permissible
    }

    pub(super) fn is_known(&self, monomial: Element) -> bool {
        is_known(&self.frame, &self.sets, monomial)
    }

    /// Whether the rows have a pivot for a monomial.
    pub(super) fn is_eliminated(&self, monomial: Element) -> bool {
        matches!(self.frame.places[monomial], Place::Slot(_))
    }

    /// Whether every equation that needs a row has one besides `rows`.
    pub(super) fn keeps_required_equations(&self, rows: &[Element]) -> bool {
        let left = self.rows().saturating_sub(rows.len());
        self.echelon.family.required_equations(left).all(|place| {
            let is_lost = |row: &&Element| self.echelon.shift(**row).equation == place;
            let count = self.rows_of_equation[place];
            count > rows.len() || count > rows.iter().filter(is_lost).count()
        })
    }

    /// A trial on the lines of these rows, and of the whole basis or none of it.
    fn open_trial(&self, basis: &[Element], rows: &[Element]) -> Trial {
        let line = |&element: &Element| match self.frame.places[element] {
            Place::Line(line) => Some(usize::from(line)),
            _ => None,
        };
        let lines: Vec<usize> = basis.iter().chain(rows).filter_map(line).collect();
        Trial {
            frame: self.frame.select(&lines),
            sets: self.sets.clone(),
            basis: (0..basis.len()).collect(),
            untouched: self.basis.len() - basis.len(),
            pending: Vec::new(),
            exchanges: Vec::new(),
            removed: rows.to_vec(),
            pattern: FixedBitSet::with_capacity(self.frame.slots.len()),
        }
    }

    /// Tries the partition without these kept rows.
    pub(super) fn without_rows(&self, rows: &[Element]) -> Option<Trial> {
        if !self.keeps_required_equations(rows) {
            return None;
        }
        // While the span stays the same, so does the basis, and its lines need no copy.
        if rows.iter().all(|&row| self.dependants(row).is_none()) {
            let trial = self.replace_by_spares(&[], rows);
            self.charge(&trial);
            if trial.pending.is_empty() {
                return Some(trial);
            }
        }
        let trial = self.replace_by_spares(&self.basis, rows);
        self.settle(trial, self.echelon.family.rules)
    }

    /// A trial in which a spare row takes the place of each of these that it can. The others are pending.
    fn replace_by_spares(&self, basis: &[Element], rows: &[Element]) -> Trial {
        let mut trial = self.open_trial(basis, rows);
        for &row in rows {
            if let Place::Slot(slot) = trial.frame.places[row] {
                trial.sets.spare_slots.remove(slot.into());
            }
        }
        for line in basis.len()..trial.frame.lines.len() {
            trial.sets.rows -= usize::from(!self.echelon.is_offline(trial.frame.lines[line]));
            trial.frame.tableau.support(line, &mut trial.pattern);
            // Offline rows have the first slots.
            match first_shared(&trial.pattern, &trial.sets.spare_slots) {
                Some(slot) => {
                    trial.exchange(line, slot);
                    trial.sets.spare_slots.remove(slot);
                    trial.sets.rows +=
                        usize::from(!self.echelon.is_offline(trial.frame.lines[line]));
                }
                None => trial.pending.push(line),
            }
        }
        trial
    }

    /// Counts the steps that a trial has taken.
    fn charge(&self, trial: &Trial) {
        let steps = trial.frame.steps() * (trial.exchanges.len() as u64 + 1);
        (self.steps).set(self.steps.get() + steps + 20 * trial.frame.places.len() as u64);
    }

    /// Tries the partition with one permissible monomial less: a row of the extra polynomial.
    pub(super) fn without_monomial(&self, monomial: Element) -> Option<Trial> {
        let mut trial = self.open_trial(&self.basis, &[]);
        trial.forbid(&[monomial]);
        self.settle(trial, self.echelon.family.rules)
    }

    pub(super) fn accept(&mut self, trial: Trial) {
        for &(leaving, entering) in &trial.exchanges {
            if let (Place::Line(line), Place::Slot(slot)) =
                (self.frame.places[leaving], self.frame.places[entering])
            {
                self.frame.exchange(line.into(), slot.into());
                self.steps.set(self.steps.get() + self.frame.steps());
            }
        }
        for (line, &element) in trial.frame.lines.iter().enumerate() {
            if trial.frame.places[element] != Place::Line(line as u16) {
                self.frame.places[element] = Place::Gone;
            }
        }
        for &row in &trial.removed {
            self.is_kept[row] = false;
            self.rows_of_equation[self.echelon.shift(row).equation] -= 1;
        }
        if trial.untouched == 0 {
            self.basis = Vec::from_iter(trial.basis.iter().map(|&line| trial.frame.lines[line]));
        }
        self.sets = trial.sets;

        let frame = &self.frame;
        let live: Vec<usize> = (0..frame.lines.len())
            .filter(|&line| frame.places[frame.lines[line]] != Place::Gone)
            .collect();
        if live.len() * 8 < frame.lines.len() * 7 {
            self.frame = frame.select(&live);
        }
    }

    /// Permits every known monomial whose product is known. The basis stays as it is.
    pub(super) fn permit_all_known(&mut self) {
        let is_fit = |&monomial: &Element| {
            self.is_known(monomial)
                && self.products[monomial].is_some_and(|product| self.is_known(product))
        };
        self.sets.permissible = (0..self.products.len()).filter(is_fit).collect();
    }

    /// Makes the basis the earliest independent monomials of `order`, which lists the permissible ones.
    pub(super) fn choose_basis(&mut self, order: &[Element]) -> Vec<Element> {
        let mut open = std::mem::take(&mut self.basis);
        for &monomial in order {
            let replaced = match self.frame.places[monomial] {
                Place::Slot(slot) => {
                    open.iter()
                        .position(|&other| match self.frame.places[other] {
                            Place::Line(line)
                                if !self.frame.tableau.is_zero(line.into(), slot.into()) =>
                            {
                                self.frame.exchange(line.into(), slot.into());
                                true
                            }
                            _ => false,
                        })
                }
                _ => open.iter().position(|&other| other == monomial),
            };
            if let Some(place) = replaced {
                open.swap_remove(place);
                self.basis.push(monomial);
            }
        }
        self.basis.clone()
    }
}
