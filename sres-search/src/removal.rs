//! Row-column removal and row removal: the paper's Algorithms 2 and 3.
//!
//! A removal that fails would fail later too, since the rows' span only shrinks. So one pass over
//! the columns and one over the rows end in a template from which no run-time row can be removed. Which
//! one depends on the order, which is random.

use std::sync::Arc;

use sres_poly::Rng;

use super::candidate::Candidate;
use super::echelon::{Echelon, Element};
use super::family::{PackedFamily, Rules};
use super::needed::NeededRows;
use super::partition::{Partition, Role, Trial};
use super::point::Point;

/// Below this many rows, eliminating again on a smaller tableau does not pay.
const WORTH_COMPACTING: usize = 200;

/// One descent from a valid partition to a minimal one.
pub(super) struct Removal<'a> {
    pub(super) family: &'a Arc<PackedFamily>,
    /// The eigenproblem may grow to this size, and is shrunk to it where it can be.
    pub(super) eigenproblem: usize,
    /// Whether more unknowns may be left to back-substitution. Its rows are not held against a
    /// removal, since it takes many removals to pay for them.
    pub(super) may_substitute: bool,
    /// Monomials to try last, so that the descent ends somewhere new.
    pub(super) spared: &'a [Point],
    pub(super) rng: &'a mut Rng,
    pub(super) stop: &'a dyn Fn() -> bool,
    /// The steps taken so far.
    pub(super) steps: &'a mut u64,
}

impl<'a> Removal<'a> {
    /// A descent to one eigenvalue for each root, by any means.
    pub(super) fn of_start(
        family: &'a Arc<PackedFamily>,
        rng: &'a mut Rng,
        stop: &'a dyn Fn() -> bool,
        steps: &'a mut u64,
    ) -> Self {
        Self {
            family,
            eigenproblem: family.roots,
            may_substitute: true,
            spared: &[],
            rng,
            stop,
            steps,
        }
    }

    pub(super) fn run(&mut self, mut partition: Partition) -> Option<Candidate> {
        self.remove_extra_rows(&mut partition);
        let mut order = self.column_order(&partition);
        self.descend(partition, &mut order, &mut NeededRows::default())
    }

    fn descend(
        &mut self,
        mut partition: Partition,
        order: &mut Vec<Point>,
        needed: &mut NeededRows,
    ) -> Option<Candidate> {
        let is_done = self.remove_rows_and_columns(&mut partition, order, needed);
        if is_done || (self.stop)() {
            self.remove_rows(&mut partition);
            *self.steps += partition.steps();
            let minimal =
                Candidate::of(self.family, &partition, |row| partition.is_independent(row));
            // An equation's last row may have been a dependent one, which no template has.
            let is_valid =
                self.family.rules == Rules::Paper || self.family.has_required_rows(&minimal.shifts);
            return is_valid.then_some(minimal);
        }
        *self.steps += partition.steps();
        let rest = Candidate::of(self.family, &partition, |row| partition.is_kept(row));
        let echelon = Echelon::new(self.family, rest.columns(), rest.shifts, &|| false)?;
        *self.steps += echelon.steps;
        self.descend(
            Partition::new(&echelon, rest.action, Some(&rest.permissible))?,
            order,
            needed,
        )
    }

    /// The columns, with the first to try at the end.
    fn column_order(&mut self, partition: &Partition) -> Vec<Point> {
        let (echelon, lattice) = (partition.echelon, self.family.lattice);
        let (height, noise) = (lattice.random_height(self.rng), self.rng.f64());
        let distance = lattice.distance_from_middle(&echelon.columns, 1.5, self.rng);
        let style = self.rng.u8(..8);
        let mut keyed: Vec<(bool, f64, Point)> = (echelon.columns.iter().zip(&echelon.touching))
            .map(|(&point, rows)| {
                let urgency = match style {
                    0..3 => distance(point),
                    3..5 => height(point),
                    5..7 => -(rows.len() as f64),
                    _ => 0.0,
                };
                (
                    !self.spared.contains(&point),
                    urgency + (0.01 + noise) * self.rng.f64(),
                    point,
                )
            })
            .collect();
        keyed.sort_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)));
        keyed.into_iter().map(|(.., point)| point).collect()
    }

    fn is_gain(&self, partition: &Partition, trial: &Trial) -> bool {
        trial.eigenproblem() <= self.eigenproblem.max(partition.eigenproblem())
            && trial.rows() <= partition.rows()
            && self.is_readable(partition, trial)
    }

    fn is_readable(&self, partition: &Partition, trial: &Trial) -> bool {
        self.may_substitute || trial.substituted() <= partition.substituted()
    }

    /// Removes each column that can go, with the rows that have it. False if it stopped early,
    /// because so much has gone that a smaller tableau would be quicker.
    fn remove_rows_and_columns(
        &mut self,
        partition: &mut Partition,
        order: &mut Vec<Point>,
        needed: &mut NeededRows,
    ) -> bool {
        let echelon = partition.echelon;
        let rows_of = |partition: &Partition, column: Element| -> Vec<Element> {
            echelon.touching[column]
                .iter()
                .copied()
                .filter(|&row| partition.is_kept(row))
                .collect()
        };
        let mut kept = echelon.shifts.len();
        // Growing the eigenproblem is a purchase, and a later removal may buy more rows with it.
        let haste = [0.0, 0.3, 1.0][self.rng.u8(..3) as usize];
        let mut postponed = Vec::new();
        while let Some(point) = order.pop() {
            let Some(&column) = echelon.column_of.get(&point) else {
                continue;
            };
            let rows = rows_of(partition, column);
            let room = match self.family.rules {
                // The paper tries every column that could go.
                Rules::Paper => usize::MAX,
                Rules::Relaxed => self.eigenproblem.saturating_sub(partition.eigenproblem()),
            };
            if rows.iter().all(|&row| echelon.is_offline(row))
                || needed.rule_out(partition, &rows, room)
            {
                continue;
            }
            let trial = partition.without_rows(&rows);
            let is_gain = |trial: &Trial| self.is_gain(partition, trial);
            if !trial.as_ref().is_some_and(is_gain) {
                needed.learn_from(partition, &rows, room);
            }
            let Some(trial) = trial.filter(|trial| self.is_readable(partition, trial)) else {
                continue;
            };
            let growth = trial
                .eigenproblem()
                .saturating_sub(partition.eigenproblem());
            if self.is_gain(partition, &trial) && (growth == 0 || self.rng.f64() < haste) {
                kept -= rows.len();
                partition.accept(trial);
            } else {
                postponed.push((
                    column,
                    growth,
                    partition.rows().saturating_sub(trial.rows()),
                ));
            }
            if kept > WORTH_COMPACTING && (kept * 3 < echelon.shifts.len() * 2 || (self.stop)()) {
                order.splice(..0, postponed.iter().map(|entry| echelon.columns[entry.0]));
                return false;
            }
        }
        self.remove_extra_rows(partition);
        postponed.sort_by_key(|&(_, growth, gain)| growth as isize - gain as isize);
        for (column, growth, _) in postponed {
            let rows = rows_of(partition, column);
            if !rows.is_empty() && partition.eigenproblem() + growth <= self.eigenproblem + 1 {
                self.try_rows(partition, &rows);
            }
        }
        true
    }

    fn try_rows(&self, partition: &mut Partition, rows: &[Element]) {
        if let Some(trial) = partition
            .without_rows(rows)
            .filter(|trial| self.is_gain(partition, trial))
        {
            partition.accept(trial);
        }
    }

    /// Removes rows of the extra polynomial, outermost first, while the eigenproblem is too large.
    fn remove_extra_rows(&mut self, partition: &mut Partition) {
        if partition.eigenproblem() <= self.eigenproblem {
            return;
        }
        let columns = &partition.echelon.columns;
        let mut order = partition.permissible().to_vec();
        let points: Vec<Point> = order.iter().map(|&monomial| columns[monomial]).collect();
        let distance = self
            .family
            .lattice
            .distance_from_middle(&points, 0.7, self.rng);
        // False roots lie at infinity, where high degrees hold them, or on any side of the polytope.
        let degree = self.family.lattice.random_degree(self.rng);
        let by_degree = self.rng.bool();
        let urgency = |point| {
            if by_degree {
                degree(point)
            } else {
                distance(point)
            }
        };
        order.sort_by_cached_key(|&monomial| -(1e3 * urgency(columns[monomial])) as i64);
        for monomial in order {
            if partition.eigenproblem() <= self.eigenproblem || (self.stop)() {
                break;
            }
            if partition.permissible().contains(&monomial)
                && let Some(trial) = partition.without_monomial(monomial)
                && self.is_readable(partition, &trial)
            {
                partition.accept(trial);
            }
        }
        partition.permit_all_known();
    }

    /// Removes single rows: first those that cost nothing, then those that cost an eigenvalue.
    fn remove_rows(&mut self, partition: &mut Partition) {
        let echelon = partition.echelon;
        let mut order: Vec<Element> = echelon
            .rows()
            .filter(|&row| partition.is_kept(row))
            .collect();
        self.rng.shuffle(&mut order);
        if self.rng.bool() {
            let height = self.family.lattice.random_height(self.rng);
            order.sort_by_cached_key(|&row| (1e3 * height(echelon.shift(row).multiplier)) as i64);
        }
        if self.rng.bool() {
            let salt = self.rng.u64(..) | 1;
            order.sort_by_key(|&row| {
                (echelon.shift(row).equation as u64 + 1)
                    .wrapping_mul(salt)
                    .rotate_left(29)
                    .wrapping_mul(salt)
            });
        }
        let offline = Vec::from_iter(order.extract_if(.., |row| echelon.is_offline(*row)));
        let mut costly = Vec::new();
        for row in order {
            if partition.rows() > WORTH_COMPACTING && (self.stop)() {
                return;
            }
            if partition.role(row) == Role::SavesAnEigenvalue {
                costly.push(row);
                continue;
            }
            match partition.without_rows(&[row]) {
                Some(trial) if trial.eigenproblem() > partition.eigenproblem() => costly.push(row),
                Some(trial) if self.is_gain(partition, &trial) => partition.accept(trial),
                _ => {}
            }
        }
        for row in costly {
            if partition.eigenproblem() < self.eigenproblem {
                self.try_rows(partition, &[row]);
            }
        }
        self.remove_idle_rows(partition, &offline);
    }

    /// Removes the idle ones of these rows: all at once, or by halves if some unknown is read with one.
    /// Offline rows cost nothing, so no more is asked of them.
    fn remove_idle_rows(&self, partition: &mut Partition, rows: &[Element]) {
        let (mut idle, dependent): (Vec<Element>, Vec<Element>) =
            rows.iter().partition(|&&row| partition.is_independent(row));
        self.try_rows(partition, &dependent);
        idle.retain(|&row| partition.role(row) == Role::Idle);
        let mut waiting = vec![&idle[..]];
        while let Some(rows) = waiting.pop().filter(|_| !(self.stop)()) {
            let is_free = |trial: &Trial| {
                trial.eigenproblem() <= partition.eigenproblem()
                    && trial.substituted() <= partition.substituted()
                    && trial.rows() <= partition.rows()
            };
            match partition.without_rows(rows).filter(is_free) {
                Some(trial) => partition.accept(trial),
                None if rows.len() > 1 => waiting.extend(rows.chunks(rows.len().div_ceil(2))),
                None => {}
            }
        }
    }
}
