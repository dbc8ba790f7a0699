//! What a descent has learnt about single rows.
//!
//! Most removals of a column fail for a row that could not go even alone. One such row rules out
//! dozens of columns, so after each failure one is looked for.

use rustc_hash::FxHashMap;

use super::echelon::Element;
use super::family::Shift;
use super::partition::{Partition, Role};

/// What the removal of one row alone would do.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Loss {
    Nothing,
    /// The eigenproblem would grow. Together with others it seldom grows less.
    Eigenvalue,
    /// The partition would be invalid, and so it would without any more rows.
    Validity,
}

/// The rows are kept as shifts, which outlast a tableau.
#[derive(Default)]
pub(super) struct NeededRows(FxHashMap<Shift, Loss>);

impl NeededRows {
    /// Whether these rows are known to cost more than `room` eigenvalues.
    pub(super) fn rule_out(&self, partition: &Partition, rows: &[Element], room: usize) -> bool {
        let loss = |&row: &Element| self.0.get(&partition.echelon.shift(row));
        let count = |wanted| rows.iter().filter(|row| loss(row) == Some(&wanted)).count();
        count(Loss::Validity) > 0 || count(Loss::Eigenvalue) > room
    }

    /// Tries rows that could not go together one by one, until they are ruled out.
    pub(super) fn learn_from(&mut self, partition: &Partition, rows: &[Element], room: usize) {
        for &row in rows {
            let shift = partition.echelon.shift(row);
            if self.0.contains_key(&shift) {
                continue;
            }
            let loss = match partition.role(row) {
                Role::Spare | Role::Idle => continue,
                Role::SavesAnEigenvalue => Loss::Eigenvalue,
                Role::Unclear => match partition.without_rows(&[row]) {
                    None => Loss::Validity,
                    Some(trial) if trial.eigenproblem() > partition.eigenproblem() => {
                        Loss::Eigenvalue
                    }
                    Some(_) => Loss::Nothing,
                },
            };
            self.0.insert(shift, loss);
            if self.rule_out(partition, rows, room) {
                return;
            }
        }
    }
}
