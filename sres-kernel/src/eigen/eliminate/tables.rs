//! The elimination as tables, for the loops of `source/factor.rs` and of the safe path.

use sres_poly::Node;

use super::Elimination;
use crate::builder::Builder;
use crate::memory::{Coefficients, MOST_LANES};

/// How many columns `factorize` takes at a time.
const PANEL: usize = MOST_LANES;

/// A row, the slot of its scale, and the slot and row of each multiple that is first taken from it.
type Substitution = (usize, usize, Vec<[usize; 2]>);

impl Elimination {
    /// The tables that say where the template's entries are.
    pub fn describe(&self, coefficients: &Coefficients, builder: &mut Builder) {
        let flat = |entries: &[(usize, usize, Node)]| {
            entries
                .iter()
                .flat_map(|&(row, column, node)| [row, column, coefficients.slot(node)])
                .collect()
        };
        builder.table("ENTRIES", flat(&self.entries));
        builder.table("WANTED", flat(&self.wanted));
        builder.size("ROWS", self.rows);
        builder.size("WANTED_ROWS", self.exact.len());
        builder.size("FIRST_WANTED", self.first_wanted);
    }

    /// The tables of `factorize`.
    fn tabulate_factors(
        &self,
        slot: impl Fn(usize, usize) -> usize,
        one: usize,
        builder: &mut Builder,
    ) {
        let (rows, is_filled) = (self.rows, |row, column| self.pivots.is_filled(row, column));
        let mut fill = Vec::new();
        for pivot in 0..rows {
            let earlier: Vec<usize> = (0..pivot)
                .filter(|&other| is_filled(pivot, other) && is_filled(other, pivot))
                .collect();
            let below: Vec<usize> = (pivot + 1..rows)
                .filter(|&row| is_filled(row, pivot))
                .collect();
            fill.extend([vec![earlier.len(), below.len()], earlier, below].concat());
        }
        let (mut updates, mut panels) = (Vec::new(), vec![0]);
        for first in (0..rows).step_by(PANEL) {
            let reaches_panel = |pivot| (first..rows).take(PANEL).any(|at| is_filled(pivot, at));
            let update = |row: usize| {
                let pivots = (0..row.min(first))
                    .filter(|&pivot| is_filled(row, pivot) && reaches_panel(pivot));
                (
                    row,
                    one,
                    pivots.map(|pivot| [slot(row, pivot), pivot]).collect(),
                )
            };
            append(&mut updates, (0..rows).map(update), one);
            panels.push(updates.len());
        }
        builder.size("PANEL", PANEL);
        builder.table("FILL", fill);
        builder.table("UPDATES", updates);
        builder.table("PANELS", panels);
    }

    /// The tables of `source/factor.rs`. Entry (i, j) of the factors is at `slot(i, j)`.
    pub fn tabulate(
        &self,
        coefficients: &Coefficients,
        slot: impl Fn(usize, usize) -> usize,
        builder: &mut Builder,
    ) {
        let rows = self.rows;
        // The rows of the first solve start at 0, and those of its correction after the results.
        let (second, one) = (rows + self.basis, coefficients.slot(Node::ONE));
        let product = |target: usize, column: usize| {
            let entries = self.entries.iter().filter(|entry| entry.1 == column);
            let terms = entries.map(|&(row, _, node)| [coefficients.slot(node), row]);
            (target, one, terms.collect())
        };
        let solve = |start: usize, first: usize| -> Vec<Substitution> {
            let terms = |column: usize, sources: &mut dyn Iterator<Item = usize>| {
                let filled = sources.filter(|&row| self.pivots.is_filled(row, column));
                filled.map(|row| [slot(row, column), start + row]).collect()
            };
            let forward = (first..rows).map(|column| {
                let terms = terms(column, &mut (first..column));
                (start + column, slot(column, column), terms)
            });
            let backward = (0..rows).rev().map(|column| {
                (
                    start + column,
                    one,
                    terms(column, &mut (column + 1..rows).rev()),
                )
            });
            forward.chain(backward).collect()
        };
        let residual = (0..rows).map(|column| product(second + column, column));
        let minus_one = coefficients.slot(self.minus_one);
        let corrected = (0..rows).map(|row| (row, one, vec![[minus_one, second + row]]));
        let results = (rows..second).map(|column| product(column, column));
        self.tabulate_factors(&slot, one, builder);
        let mut substitutions = Vec::new();
        for (start, part) in [
            (None, solve(0, self.first_wanted)),
            (Some("RESIDUAL_AT"), residual.collect()),
            (Some("CORRECTION_AT"), solve(second, 0)),
            (Some("RESULT_AT"), corrected.collect()),
            (Some("BASIS_AT"), results.collect()),
        ] {
            if let Some(name) = start {
                builder.size(name, substitutions.len());
            }
            append(&mut substitutions, part, one);
        }
        builder.table("SUBSTITUTIONS", substitutions);
        builder.size(
            "SQUARE_ENTRIES",
            self.entries
                .partition_point(|&(_, column, _)| column < rows),
        );
    }
}

/// Adds those substitutions to a table that change anything. `one` is the slot of that number.
fn append(
    table: &mut Vec<usize>,
    substitutions: impl IntoIterator<Item = Substitution>,
    one: usize,
) {
    for (target, scale, terms) in substitutions {
        if scale != one || !terms.is_empty() {
            table.extend([target, scale, terms.len()]);
            table.extend(terms.concat());
        }
    }
}
