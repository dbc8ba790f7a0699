//! Greedy pruning of an elimination template, by columns and then by rows.
//!
//! The combinations of rows that reduce the wanted monomials are one solution plus any syzygies.
//! Dropping a row spends one syzygy to cancel it everywhere, and is impossible once no syzygy
//! has it. Dropping a column is dropping every row that has it.

use sres_backends::{Tableau, columns_used};
use sres_poly::Rng;

use super::elimination::{Elimination, Label, rows_among};
use super::expansion::Expansion;

/// The rows that are left.
struct Remainder {
    /// The wanted monomials' lines, then the syzygies'.
    tableau: Box<dyn Tableau>,
    wanted: usize,
    /// The row of each syzygy, or `None` once it is spent.
    syzygies: Vec<Option<Label>>,
    columns: Vec<Label>,
}

impl Remainder {
    fn compact_copy(&self) -> Self {
        let unspent = (0..self.syzygies.len()).filter(|&index| self.syzygies[index].is_some());
        let lines: Vec<usize> = (0..self.wanted)
            .chain(unspent.map(|i| self.wanted + i))
            .collect();
        Self {
            tableau: self.tableau.select(&lines),
            wanted: self.wanted,
            syzygies: self
                .syzygies
                .iter()
                .copied()
                .filter(Option::is_some)
                .collect(),
            columns: self.columns.clone(),
        }
    }

    /// Drops these sorted rows. If one is needed it says no, and others may be gone already.
    fn drop_rows(&mut self, rows: &[usize], work: &mut usize) -> bool {
        let doomed =
            |label: &Label| matches!(label, Label::Row(row) if rows.binary_search(row).is_ok());
        for syzygy in &mut self.syzygies {
            syzygy.take_if(|label| doomed(label));
        }
        for col in 0..self.columns.len() {
            let (label, tableau) = (self.columns[col], &mut self.tableau);
            if !doomed(&label) {
                continue;
            }
            let mut unspent = (self.wanted..)
                .zip(&mut self.syzygies)
                .filter(|pair| pair.1.is_some());
            if let Some((line, syzygy)) = unspent.find(|pair| !tableau.is_zero(pair.0, col)) {
                tableau.exchange(line, col);
                self.columns[col] = syzygy.take().unwrap_or(label);
                *work += tableau.shape().0 * tableau.shape().1;
            } else if (0..self.wanted).any(|line| !tableau.is_zero(line, col)) {
                return false;
            }
        }
        true
    }

    /// The sorted rows that the wanted monomials use and no syzygy can replace.
    fn essential(&self) -> Vec<usize> {
        let unspent = (self.wanted..)
            .zip(&self.syzygies)
            .filter(|pair| pair.1.is_some());
        let replaceable = columns_used(&*self.tableau, unspent.map(|pair| pair.0));
        let mut used = columns_used(&*self.tableau, 0..self.wanted);
        used.difference_with(&replaceable);
        rows_among(&self.columns, &used)
    }
}

/// A sorted, minimal set of the eliminated `rows` that reduces the `reducible` monomials.
///
/// Columns go first if few rows have them, with `disorder` as the share of chance in that order.
/// `work` grows by the tableau entries that were touched.
pub fn prune(
    expansion: &Expansion,
    elimination: &Elimination,
    rows: &[usize],
    reducible: &[usize],
    (disorder, rng): (f64, &mut Rng),
    work: &mut usize,
    stop: &dyn Fn() -> bool,
) -> Vec<usize> {
    let (tableau, syzygies, columns) = elimination.for_pruning(reducible);
    let mut left = Remainder {
        wanted: tableau.shape().0 - syzygies.len(),
        syzygies: syzygies.into_iter().map(Some).collect(),
        tableau,
        columns,
    };
    let online = || {
        rows.iter()
            .copied()
            .filter(|&row| !expansion.rows[row].offline)
    };
    let mut having = vec![Vec::new(); expansion.monomials.len()];
    for row in online() {
        (expansion.rows[row].monomials.iter()).for_each(|&monomial| having[monomial].push(row));
    }
    having.retain(|group| !group.is_empty());
    having.sort_by_cached_key(|group| {
        (libm::log(group.len() as f64) + disorder * rng.f64()).to_bits()
    });
    let mut singles: Vec<Vec<usize>> = online().rev().map(|row| vec![row]).collect();
    if disorder > 0.0 {
        rng.shuffle(&mut singles);
    }
    let mut dropped = vec![false; expansion.rows.len()];
    let mut essential = left.essential();
    for mut group in having.into_iter().chain(singles) {
        group.retain(|&row| !dropped[row]);
        if group.is_empty() || group.iter().any(|row| essential.binary_search(row).is_ok()) {
            continue;
        }
        if left.syzygies.iter().all(Option::is_none) || stop() {
            break;
        }
        let mut trial = left.compact_copy();
        *work += 2 * trial.tableau.shape().0 * trial.tableau.shape().1;
        if trial.drop_rows(&group, work) {
            group.iter().for_each(|&row| dropped[row] = true);
            left = trial;
            essential = left.essential();
        }
    }
    rows_among(&left.columns, &columns_used(&*left.tableau, 0..left.wanted))
}
