//! The moves of the local search: add rows around a template, or those of another one, and then remove
//! rows in a new order.

use rayon::prelude::*;
use sres_poly::Rng;

use super::Search;
use super::candidate::Candidate;
use super::echelon::Echelon;
use super::family::{PackedFamily, Shift};
use super::partition::Partition;
use super::point::{Point, sorted};
use super::removal::Removal;
use super::starts::{MAX_COLUMNS, swept};

// The chances of a move's choices. They steer the search, and no template's validity rests on them.
/// That a move which aims no higher starts from the old permissible monomials.
const KEEP_BASIS: f64 = 0.4;
/// That the columns just added are removed last, so that the move ends somewhere new.
const SPARE_NEW_COLUMNS: f64 = 0.8;
/// That back-substitution is allowed, from a template that has one and from one that has none.
const KEEP_SUBSTITUTING: f64 = 0.9;
const START_SUBSTITUTING: f64 = 0.25;
/// A template is overlaid with one whose eigenproblem differs by at most one of these.
const PARTNER_DISTANCES: [usize; 2] = [4, 16];

impl Search<'_> {
    /// A minimal template near `from`, with an eigenproblem of about this size. A move that `is_short`
    /// does not sweep the whole of it, which takes several times as long.
    pub(super) fn neighbour(
        &self,
        from: &Candidate,
        eigenproblem: usize,
        is_short: bool,
        rng: &mut Rng,
        steps: &mut u64,
    ) -> Option<Candidate> {
        let old = from.columns();
        let directions = from.family.lattice.steps();
        let (mut family, mut action) = (&from.family, from.action);
        let pivoted;
        let kinds = if self.families.len() > 1 { 30 } else { 21 };
        let kind = match rng.u8(..kinds) {
            15..18 | 21 if is_short => kinds - 1,
            kind => kind,
        };
        let mut columns = match kind {
            0..6 => with_nearby_rows(from, &old, rng.u8(1..6), rng),
            6..10 => with_nearby_rows(from, &old, rng.u8(6..20), rng),
            10..15 => with_swept_cap(from, &old, rng),
            15..17 => swept(&old, *pick(&directions, rng)),
            17 => {
                action = *pick(&directions, rng);
                swept(&old, action)
            }
            18..21 => {
                let distance = *pick(&PARTNER_DISTANCES, rng);
                let mut partners = Vec::from_iter(self.front.candidates());
                partners.retain(|other| {
                    other.action == action
                        && other.size.eigenproblem().abs_diff(eigenproblem) <= distance
                });
                (!partners.is_empty()).then_some(())?;
                overlaid(&old, &pick(&partners, rng).columns(), family)
            }
            21 => {
                family = pick(&self.families, rng);
                swept(&old, *pick(&directions, rng))
            }
            _ => {
                let columns;
                (pivoted, columns) = self.with_another_pivot(from, &old, rng)?;
                family = &pivoted;
                match rng.bool() {
                    true => columns,
                    false => with_swept_cap(from, &columns, rng),
                }
            }
        };
        let stop = self.context.stop;
        for _ in 0..2 {
            let echelon = Echelon::new(family, columns.clone(), family.extend(&columns), stop)?;
            *steps += echelon.steps;
            // More rows may admit more false roots. The old permissible monomials admit none.
            let keeps_basis = eigenproblem <= from.size.eigenproblem()
                && action == from.action
                && rng.f64() < KEEP_BASIS;
            let kept = keeps_basis
                .then(|| Partition::new(&echelon, action, Some(&from.permissible)))
                .flatten();
            let partition = kept.or_else(|| Partition::new(&echelon, action, None));
            if let Some(mut partition) =
                partition.filter(|partition| partition.keeps_required_equations(&[]))
            {
                partition.permit_all_known();
                columns.retain(|point| old.binary_search(point).is_err());
                let spared = if rng.f64() < SPARE_NEW_COLUMNS {
                    &columns[..]
                } else {
                    &[]
                };
                return Removal {
                    family,
                    eigenproblem,
                    may_substitute: rng.f64()
                        < if from.substituted > 0 {
                            KEEP_SUBSTITUTING
                        } else {
                            START_SUBSTITUTING
                        },
                    spared,
                    rng,
                    stop,
                    steps,
                }
                .run(partition);
            }
            columns = swept(&columns, *pick(&directions, rng));
            if columns.len() > MAX_COLUMNS.min(4 * old.len()) {
                break;
            }
        }
        None
    }

    /// Trades rows for eigenvalues one at a time, to fill the gaps of the front.
    pub(super) fn shed_rows(&mut self) {
        let Some(smallest) = self.front.smallest() else {
            return;
        };
        for eigenproblem in smallest.eigenproblem() + 1..=self.largest_eigenproblem() {
            let mut parents: Vec<&Candidate> = self
                .front
                .candidates()
                .filter(|parent| parent.size.eigenproblem() < eigenproblem)
                .collect();
            parents.sort_by_key(|parent| (parent.size.cols, parent.size.rows));
            let seeded: Vec<(&Candidate, Rng)> = parents
                .into_iter()
                .take(2)
                .map(|parent| (parent, self.rng.fork()))
                .collect();
            let stop = self.context.stop;
            let children: Vec<Candidate> = (seeded.into_par_iter())
                .filter_map(|(parent, mut rng)| {
                    let (family, columns) = (&parent.family, parent.columns());
                    let echelon =
                        Echelon::new(family, columns.clone(), family.extend(&columns), stop)?;
                    let partition =
                        Partition::new(&echelon, parent.action, Some(&parent.permissible))?;
                    Removal {
                        family,
                        eigenproblem,
                        may_substitute: parent.substituted > 0,
                        spared: &[],
                        rng: &mut rng,
                        stop,
                        steps: &mut 0,
                    }
                    .run(partition)
                    .filter(|child| self.is_sound(child, &self.front))
                })
                .collect();
            children.iter().for_each(|child| self.front.insert(child));
            if stop() {
                return;
            }
        }
    }
}

/// Draws in 32 bits, so that one seed gives one result at any pointer width.
pub(super) fn pick<'a, T>(items: &'a [T], rng: &mut Rng) -> &'a T {
    &items[rng.u32(..items.len() as u32) as usize]
}

fn merged(family: &PackedFamily, columns: &[Point], shifts: &[Shift]) -> Vec<Point> {
    sorted([columns, &family.columns(shifts)].concat())
}

/// `columns` together with the translate of `others` that overlaps them most, as far as single steps find it.
fn overlaid(columns: &[Point], others: &[Point], family: &PackedFamily) -> Vec<Point> {
    let overlap = |by: &Point| {
        let is_shared = |&&point: &&Point| columns.binary_search(&(point + *by)).is_ok();
        others.iter().filter(is_shared).count()
    };
    let lattice = family.lattice;
    let mut by = lattice.middle(columns) - lattice.middle(others);
    let better = |by: Point| {
        let near = lattice.steps().into_iter().map(|step| by + step);
        near.max_by_key(overlap)
            .filter(|next| overlap(next) > overlap(&by))
    };
    while let Some(next) = better(by) {
        by = next;
    }
    let moved = others.iter().map(|&point| point + by);
    sorted(moved.chain(columns.iter().copied()))
}

/// Adds the monomials of `count` rows that almost fit.
fn with_nearby_rows(from: &Candidate, columns: &[Point], count: u8, rng: &mut Rng) -> Vec<Point> {
    let family = &from.family;
    let mut columns = columns.to_vec();
    let rivals = rng.u8(2..12);
    for _ in 0..count {
        let mut random_row = || {
            let equation = rng.u32(..family.equations.len() as u32) as usize;
            let near = pick(&from.shifts, rng);
            if rng.bool() {
                Shift {
                    multiplier: near.multiplier + *pick(&family.lattice.steps(), rng),
                    ..*near
                }
            } else {
                Shift {
                    equation,
                    multiplier: *pick(&columns, rng)
                        - pick(&family.equations[equation].terms, rng).0,
                }
            }
        };
        let missing = |shift: Shift| {
            family
                .monomials(shift)
                .filter(|point| columns.binary_search(point).is_err())
                .count()
        };
        let rows = (0..rivals)
            .map(|_| random_row())
            .map(|shift| (missing(shift), shift));
        if let Some((_, shift)) = rows.filter(|row| row.0 > 0).min() {
            columns = merged(family, &columns, &[shift]);
        }
    }
    columns
}

/// Adds the monomials of the rows at one end, moved by one step.
fn with_swept_cap(from: &Candidate, columns: &[Point], rng: &mut Rng) -> Vec<Point> {
    let lattice = from.family.lattice;
    let height = lattice.random_height(rng);
    let mut step = *pick(&lattice.steps(), rng);
    if rng.bool() {
        step = step + *pick(&lattice.steps(), rng);
    }
    let mut shifts = from.shifts.clone();
    shifts.sort_by_cached_key(|shift| (1e3 * height(shift.multiplier)) as i64);
    shifts.truncate(1 + (shifts.len() as f64 * 0.5 * rng.f64()) as usize);
    shifts
        .iter_mut()
        .for_each(|shift| shift.multiplier = shift.multiplier + step);
    merged(&from.family, columns, &shifts)
}
