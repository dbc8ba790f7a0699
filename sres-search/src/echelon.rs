//! The extended system, eliminated once.
//!
//! Rows and monomials are both vectors of one space: a monomial is a unit vector, and a row is its
//! coefficients. A tableau writes them all in a basis made of independent rows and the monomials
//! that got no pivot. Every later question is answered by a few exchanges, never by eliminating again.

use std::sync::OnceLock;

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;
use sres_backends::{Tableau, eliminate};
use sres_template::limits::MOST_ENTRIES;

use super::family::{Linear, PackedFamily, Shift};
use super::point::Point;

/// A monomial, by its column, or a row, numbered after the columns.
pub(super) type Element = usize;

/// Where an element stands in a [`Frame`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Place {
    /// In the basis, with this line of the tableau.
    Line(u16),
    /// Outside it, written in this column of the tableau.
    Slot(u16),
    /// In the basis, with a line that no longer matters.
    Gone,
}

/// A tableau with the element of each line and slot.
pub(super) struct Frame {
    pub(super) tableau: Box<dyn Tableau>,
    pub(super) lines: Vec<Element>,
    pub(super) slots: Vec<u16>,
    pub(super) places: Vec<Place>,
}

impl Frame {
    pub(super) fn exchange(&mut self, line: usize, slot: usize) {
        self.tableau.exchange(line, slot);
        self.relabel(line, slot);
    }

    /// Follows an exchange that the tableau has made.
    fn relabel(&mut self, line: usize, slot: usize) {
        let (leaving, entering) = (self.lines[line], usize::from(self.slots[slot]));
        (self.lines[line], self.slots[slot]) = (entering, leaving as u16);
        self.places[entering] = Place::Line(line as u16);
        self.places[leaving] = Place::Slot(slot as u16);
    }

    /// A copy with these lines only.
    pub(super) fn select(&self, chosen: &[usize]) -> Self {
        let mut places = self.places.clone();
        for (line, &element) in self.lines.iter().enumerate() {
            if places[element] == Place::Line(line as u16) {
                places[element] = Place::Gone;
            }
        }
        let lines: Vec<Element> = chosen.iter().map(|&line| self.lines[line]).collect();
        (lines.iter().zip(0..)).for_each(|(&element, line)| places[element] = Place::Line(line));
        Self {
            tableau: self.tableau.select(chosen),
            slots: self.slots.clone(),
            lines,
            places,
        }
    }

    /// The steps of one exchange.
    pub(super) fn steps(&self) -> u64 {
        ((self.lines.len() + 4) * (self.slots.len() + 32)) as u64
    }
}

/// A row that gives an unknown by back-substitution, if these monomials are known.
type Substitute = (Shift, Vec<Element>);

/// The rows and monomials of an extended system, and how they touch.
pub(super) struct Echelon<'a> {
    pub(super) family: &'a PackedFamily,
    pub(super) columns: Vec<Point>,
    pub(super) shifts: Vec<Shift>,
    pub(super) column_of: FxHashMap<Point, Element>,
    /// The rows that have each monomial.
    pub(super) touching: Vec<Vec<Element>>,
    /// For each unknown x that is read back, the pairs (m, x·m).
    ratios: Vec<Vec<(Element, Element)>>,
    substitutes: Vec<OnceLock<Vec<Substitute>>>,
    pub(super) frame: Frame,
    /// The steps that the elimination took.
    pub(super) steps: u64,
}

impl<'a> Echelon<'a> {
    /// Rows and monomials together are numbered in 16 bits.
    pub(super) const MAX_ELEMENTS: usize = 20_000;

    /// Eliminates `shifts`, whose monomials must be among `columns`.
    pub(super) fn new(
        family: &'a PackedFamily,
        columns: Vec<Point>,
        mut shifts: Vec<Shift>,
        stop: &dyn Fn() -> bool,
    ) -> Option<Self> {
        let (width, height) = (columns.len(), shifts.len());
        if width + height > Self::MAX_ELEMENTS || width * height > MOST_ENTRIES {
            return None;
        }
        // Offline rows go first, so that an online row is counted only if it adds to their span.
        shifts.sort_by_key(|shift| !family.equations[shift.equation].is_offline);
        let column_of: FxHashMap<Point, Element> = columns.iter().copied().zip(0..).collect();
        let mut touching = vec![Vec::new(); width];
        let mut entries = Vec::new();
        for (slot, shift) in shifts.iter().enumerate() {
            for &(point, node) in &family.equations[shift.equation].terms {
                let column = *column_of.get(&(point + shift.multiplier))?;
                touching[column].push(width + slot);
                entries.push((column, slot, node));
            }
        }
        let mut frame = Frame {
            tableau: family.shared.coefficients.tableau(width, height, &entries),
            lines: (0..width).collect(),
            slots: (width as u16..).take(height).collect(),
            places: (0..width as u16)
                .map(Place::Line)
                .chain((0..height as u16).map(Place::Slot))
                .collect(),
        };

        // Rare monomials first, which keeps the tableau sparse for longest.
        let mut order: Vec<Element> = (0..width).collect();
        order.sort_by_key(|&column| touching[column].len());
        let offline = shifts.partition_point(|shift| family.equations[shift.equation].is_offline);
        let mut steps = 100 * entries.len() as u64;
        for group in [0..offline, offline..height]
            .into_iter()
            .filter(|group| !group.is_empty())
        {
            let mut waiting = FixedBitSet::with_capacity(height);
            waiting.insert_range(group);
            order.retain(|&line| frame.lines[line] < width);
            for (line, slot) in eliminate(
                &mut *frame.tableau,
                order.iter().copied(),
                &mut waiting,
                stop,
            )? {
                frame.relabel(line, slot);
                steps += frame.steps() / 2;
            }
        }
        let pairs = |unknown| {
            let partner = |(low, &point): (usize, &Point)| {
                Some((
                    low,
                    *column_of.get(&(point + family.lattice.unit(unknown)))?,
                ))
            };
            columns.iter().enumerate().filter_map(partner).collect()
        };
        let ratios = (0..family.shared.own_unknowns).map(pairs).collect();
        Some(Self {
            family,
            columns,
            shifts,
            column_of,
            touching,
            ratios,
            substitutes: vec![OnceLock::new(); family.shared.own_unknowns],
            frame,
            steps,
        })
    }

    /// Whether an unknown x can be read from a pair (m, x·m) of known monomials.
    pub(super) fn has_pair(&self, unknown: usize, is_known: impl Fn(Element) -> bool) -> bool {
        (self.ratios[unknown].iter()).any(|&(low, high)| is_known(low) && is_known(high))
    }

    /// The rows that give an unknown from known monomials. They need not be rows of this system.
    pub(super) fn substitutes(
        &self,
        unknown: usize,
        is_known: impl Fn(Element) -> bool,
    ) -> impl Iterator<Item = Shift> {
        let all = self.substitutes[unknown].get_or_init(|| {
            let mut all = Vec::new();
            for Linear {
                equation,
                monomials,
            } in self.family.linear_in(unknown)
            {
                all.extend(self.columns.iter().filter_map(|&column| {
                    let multiplier = column - monomials[0];
                    let moved = |&point: &Point| self.column_of.get(&(point + multiplier)).copied();
                    let needed = monomials.iter().map(moved).collect::<Option<_>>()?;
                    Some((
                        Shift {
                            equation,
                            multiplier,
                        },
                        needed,
                    ))
                }));
            }
            all
        });
        all.iter()
            .filter(move |(_, needed)| needed.iter().all(|&monomial| is_known(monomial)))
            .map(|&(shift, _)| shift)
    }

    /// The row elements.
    pub(super) fn rows(&self) -> std::ops::Range<Element> {
        self.columns.len()..self.columns.len() + self.shifts.len()
    }

    pub(super) fn shift(&self, row: Element) -> Shift {
        self.shifts[row - self.columns.len()]
    }

    pub(super) fn is_offline(&self, row: Element) -> bool {
        self.family.equations[self.shift(row).equation].is_offline
    }
}
