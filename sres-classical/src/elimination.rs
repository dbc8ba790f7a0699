//! Some rows of an expansion after Gauss-Jordan elimination, on every monomial outside a basis.
//!
//! The tableau keeps track of the combinations. Each of its columns stands for a basis monomial,
//! for a row that was a pivot, or for an excess monomial that got no pivot. Each of its lines
//! writes something in terms of those: a reducible monomial, or a row that is a combination of
//! others (a syzygy). So a monomial's line shows which rows reduce it, a change of basis is one
//! exchange, and so is trading one row for another.

use fixedbitset::FixedBitSet;
use sres_backends::{Tableau, columns_used, eliminate, full_set};
use sres_template::limits::MOST_ENTRIES;

use super::expansion::Expansion;

/// What a line or a column stands for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Label {
    Row(usize),
    Monomial(usize),
}

/// Where a monomial is.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Place {
    Basis(usize),
    Reducible(usize),
    Excess,
}

pub struct Elimination {
    tableau: Box<dyn Tableau>,
    lines: Vec<Label>,
    columns: Vec<Label>,
    places: Vec<Place>,
    /// Every monomial that got a pivot when the rows were eliminated.
    pub pivots: Vec<usize>,
}

impl Elimination {
    /// Earlier rows become pivots first. `None` if it is too large, or stopped.
    pub fn new(
        expansion: &Expansion,
        rows: &[usize],
        basis: &[usize],
        stop: &dyn Fn() -> bool,
    ) -> Option<Self> {
        let mut present = expansion.touched_by(rows);
        basis.iter().for_each(|&monomial| present[monomial] = true);
        let monomials: Vec<usize> = (0..present.len()).filter(|&m| present[m]).collect();
        if rows.len() * monomials.len() > MOST_ENTRIES {
            return None;
        }
        let mut column_of = vec![0; present.len()];
        (monomials.iter().enumerate()).for_each(|(col, &monomial)| column_of[monomial] = col);
        let mut entries = Vec::new();
        for (line, multiple) in rows.iter().map(|&row| &expansion.rows[row]).enumerate() {
            let terms = expansion.family.polynomials[multiple.row.equation].terms();
            let terms = multiple.monomials.iter().zip(terms);
            entries.extend(terms.map(|(&monomial, term)| (line, column_of[monomial], term.1)));
        }
        let mut tableau =
            (expansion.family.coefficients).tableau(rows.len(), monomials.len(), &entries);
        let mut open = full_set(monomials.len());
        let mut places = vec![Place::Excess; present.len()];
        for &monomial in basis {
            open.remove(column_of[monomial]);
            places[monomial] = Place::Basis(column_of[monomial]);
        }
        let mut pivots = vec![None; rows.len()];
        for (line, col) in eliminate(&mut *tableau, 0..rows.len(), &mut open, stop)? {
            pivots[line] = Some(col);
        }

        let mut columns: Vec<Label> = monomials.iter().map(|&m| Label::Monomial(m)).collect();
        let (mut lines, mut kept) = (Vec::new(), Vec::new());
        for (line, (&row, &pivot)) in rows.iter().zip(&pivots).enumerate() {
            match pivot {
                Some(col) => {
                    columns[col] = Label::Row(row);
                    if !columns_used(&*tableau, [line]).is_disjoint(&open) {
                        continue;
                    }
                    places[monomials[col]] = Place::Reducible(lines.len());
                    lines.push(Label::Monomial(monomials[col]));
                }
                None if expansion.rows[row].offline => continue,
                None => lines.push(Label::Row(row)),
            }
            kept.push(line);
        }
        Some(Self {
            tableau: tableau.select(&kept),
            pivots: pivots.iter().flatten().map(|&col| monomials[col]).collect(),
            lines,
            columns,
            places,
        })
    }

    /// A copy that can change its basis, but not its rows.
    pub fn without_syzygies(&self) -> Self {
        let mut places = self.places.clone();
        let mut kept = Vec::new();
        for (line, &label) in self.lines.iter().enumerate() {
            if let Label::Monomial(monomial) = label {
                places[monomial] = Place::Reducible(kept.len());
                kept.push(line);
            }
        }
        Self {
            tableau: self.tableau.select(&kept),
            lines: kept.iter().map(|&line| self.lines[line]).collect(),
            columns: self.columns.clone(),
            pivots: Vec::new(),
            places,
        }
    }

    /// How many entries the tableau has.
    pub fn entries(&self) -> usize {
        self.lines.len() * self.columns.len()
    }

    /// Whether a monomial is in the basis or reduces to it.
    pub fn knows(&self, monomial: usize) -> bool {
        self.places[monomial] != Place::Excess
    }

    pub fn in_basis(&self, monomial: usize) -> bool {
        matches!(self.places[monomial], Place::Basis(_))
    }

    /// The monomials that are in the basis or reduce to it, smallest first.
    pub fn known(&self) -> impl Iterator<Item = usize> {
        (0..self.places.len())
            .rev()
            .filter(|&monomial| self.knows(monomial))
    }

    /// The basis, smallest first.
    pub fn basis(&self) -> Vec<usize> {
        self.known()
            .filter(|&monomial| self.in_basis(monomial))
            .collect()
    }

    /// Puts one monomial in the basis for another, if that leaves a basis.
    pub fn swap(&mut self, entering: usize, leaving: usize) -> bool {
        let (Place::Reducible(line), Place::Basis(col)) =
            (self.places[entering], self.places[leaving])
        else {
            return false;
        };
        if self.tableau.is_zero(line, col) {
            return false;
        }
        self.tableau.exchange(line, col);
        std::mem::swap(&mut self.lines[line], &mut self.columns[col]);
        self.places.swap(entering, leaving);
        true
    }

    fn lines_of<'a>(&'a self, monomials: &'a [usize]) -> impl Iterator<Item = usize> + 'a {
        monomials
            .iter()
            .filter_map(|&monomial| match self.places[monomial] {
                Place::Reducible(line) => Some(line),
                _ => None,
            })
    }

    /// The sorted rows that reduce these monomials.
    pub fn rows_for(&self, reducible: &[usize]) -> Vec<usize> {
        rows_among(
            &self.columns,
            &columns_used(&*self.tableau, self.lines_of(reducible)),
        )
    }

    /// The lines of these monomials and then the syzygies, with the latter's and the columns' labels.
    pub fn for_pruning(&self, reducible: &[usize]) -> (Box<dyn Tableau>, Vec<Label>, Vec<Label>) {
        let syzygies =
            (0..self.lines.len()).filter(|&line| matches!(self.lines[line], Label::Row(_)));
        let kept: Vec<usize> = self.lines_of(reducible).chain(syzygies.clone()).collect();
        let labels = syzygies.map(|line| self.lines[line]).collect();
        (self.tableau.select(&kept), labels, self.columns.clone())
    }
}

/// The sorted rows that the `chosen` columns stand for.
pub fn rows_among(columns: &[Label], chosen: &FixedBitSet) -> Vec<usize> {
    let row = |(col, label): (usize, &Label)| match label {
        Label::Row(row) if chosen.contains(col) => Some(*row),
        _ => None,
    };
    let mut rows: Vec<usize> = columns.iter().enumerate().filter_map(row).collect();
    rows.sort_unstable();
    rows
}
