//! Gauss-Newton steps on the original equations, and the verdict on where they end.
//!
//! A point is judged by its *error*: the largest ratio of an equation's value to the sum of its
//! terms' sizes. Unlike the paper's residual, that does not shrink as the point runs to infinity
//! in one unknown, and no scaling changes it.

mod double_root;
mod radii;

use sres_poly::{Complex64, Values};

use super::dense::{inner, invert};
use super::scales::{largest, normalizer};
use super::table::{Coefficient, Table};

/// The error that rounding alone leaves at a root.
const ROUNDING: f64 = f64::EPSILON;
/// After a relative step this small, quadratic convergence leaves nothing to gain.
const SETTLED: f64 = 1e-11;
/// An unknown counts as at least this share of its scale, so that zero has a neighbourhood.
pub(super) const FLOOR: f64 = 1e-3;
/// The same where the Jacobian's rank is judged, lest a small unknown pass for a weak direction.
pub(super) const HIGH_FLOOR: f64 = 0.5;
/// After a step this small the next reaches rounding, so an unknown below it may be tried as zero.
const QUADRATIC: f64 = 1e-6;
/// An error below this is the rounding of a long sum, which no step lessens.
const NOISE: f64 = 1e3 * ROUNDING;
/// A small step that is more than this share of the last has stopped converging quadratically.
const STALLED: f64 = 0.25;
/// A step that is more than this share of the last is slower than even a root of order 10 makes it.
const SETBACK: f64 = 0.9;
/// An unknown below this share of its scale is what polishing leaves of a zero.
const TINY: f64 = 1e-12;
/// At the end, unknowns below this share of their scales are tried as zeros: √ε, with room.
const SNAP: f64 = 1e-9;
/// Each further try takes only the unknowns that are this much smaller again.
const SNAP_NARROWING: f64 = 1e-4;
/// The most steps from one start.
const MOST_STEPS: usize = 40;
/// The largest error of a point that may be called a root.
pub(super) const LOOSE: f64 = 1e-7;

/// Where the steps ended, at an error of at most [`LOOSE`].
#[derive(Clone, Debug)]
pub(super) struct Polished {
    pub point: Vec<Complex64>,
    pub error: f64,
    /// How far each unknown may be from the root. `None` unless the equations are as good as
    /// linear over that distance, which makes it a simple root and a finite one.
    pub radii: Option<Vec<f64>>,
}

/// The equations of one instance, with room to work.
pub(super) struct Newton<'a, C> {
    pub table: &'a Table,
    pub coefficients: Vec<C>,
    /// Each unknown's natural size.
    pub scales: Vec<f64>,
    /// The monomials at the last point that was evaluated.
    pub powers: Vec<Complex64>,
    /// The equations there.
    pub values: Vec<Complex64>,
    term_sizes: Vec<f64>,
    /// What equilibrates the Jacobian's columns and rows.
    reach: Vec<f64>,
    weights: Vec<f64>,
    sizes: Vec<f64>,
    /// The conjugate transpose of the Jacobian's weighted pseudo-inverse.
    inverse: Vec<Complex64>,
    triangle: Vec<Complex64>,
}

impl<'a> Newton<'a, f64> {
    /// The equations of an instance, in unknowns of scale 1. `None` after an overflow or underflow.
    pub fn of(table: &'a Table, values: &Values<f64>) -> Option<Self> {
        let mut coefficients = table.coefficients(values);
        coefficients.iter().all(|c| c.is_finite()).then_some(())?;
        for terms in &table.polynomials {
            let row = &mut coefficients[terms.clone()];
            let size = largest(row.iter().copied());
            (size == 0.0 || size > 1e-290).then_some(())?;
            let weight = normalizer(size);
            row.iter_mut().for_each(|c| *c *= weight);
        }
        Some(Self::new(table, coefficients, vec![1.0; table.unknowns]))
    }
}

impl<'a, C: Coefficient> Newton<'a, C> {
    pub fn new(table: &'a Table, coefficients: Vec<C>, scales: Vec<f64>) -> Self {
        let rows = table.polynomials.len();
        Self {
            table,
            coefficients,
            powers: Vec::with_capacity(table.chain.len() + 1),
            values: vec![Complex64::ZERO; rows],
            term_sizes: vec![0.0; rows],
            reach: scales.clone(),
            weights: vec![0.0; rows],
            sizes: Vec::with_capacity(table.chain.len() + 1),
            inverse: vec![Complex64::ZERO; rows * table.unknowns],
            triangle: Vec::new(),
            scales,
        }
    }

    /// The size against which a change in one unknown is measured.
    pub fn reach(&self, point: &[Complex64], unknown: usize) -> f64 {
        point[unknown].l1_norm().max(FLOOR * self.scales[unknown])
    }

    /// The largest relative difference in any unknown.
    pub fn distance(&self, from: &[Complex64], to: &[Complex64]) -> f64 {
        let reach = |k| self.reach(from, k).max(self.reach(to, k));
        largest((0..from.len()).map(|k| (from[k] - to[k]).l1_norm() / reach(k)))
    }

    /// An entry of the Jacobian at the last point.
    pub fn slope(&self, row: usize, unknown: usize) -> Complex64 {
        (self.table).slope(row, unknown, &self.coefficients, &self.powers)
    }

    /// Evaluates the equations and returns the error, which is infinite after an overflow.
    pub fn error(&mut self, point: &[Complex64]) -> f64 {
        self.table.powers(point, &mut self.powers);
        let mut error: f64 = 0.0;
        for row in 0..self.values.len() {
            let (value, size) = self.table.value(row, &self.coefficients, &self.powers);
            (self.values[row], self.term_sizes[row]) = (value, size);
            error = match size.is_finite() {
                true => error.max(value.l1_norm() / size),
                false => f64::INFINITY,
            };
        }
        error
    }

    /// Chooses the units in which the unknowns and the equations have size 1 near a point.
    fn equilibrate(&mut self, point: &[Complex64], floor: f64) {
        (0..point.len())
            .for_each(|k| self.reach[k] = point[k].l1_norm().max(floor * self.scales[k]));
        self.table.powers(&self.reach, &mut self.sizes);
        for (row, weight) in self.weights.iter_mut().enumerate() {
            let size = self.table.size(row, &self.coefficients, &self.sizes);
            *weight = if size > 0.0 { size.recip() } else { 0.0 };
        }
    }

    /// The Jacobian in those units, column-major, at the point that was last evaluated.
    fn jacobian(&self) -> impl Iterator<Item = Complex64> {
        self.reach
            .iter()
            .enumerate()
            .flat_map(move |(unknown, reach)| {
                let entry =
                    move |(row, weight): (usize, &f64)| self.slope(row, unknown) * (weight * reach);
                self.weights.iter().enumerate().map(entry)
            })
    }

    /// Inverts the Jacobian at the point that was last evaluated. False if it is singular.
    pub fn linearize(&mut self, point: &[Complex64]) -> bool {
        self.equilibrate(point, FLOOR);
        let (mut inverse, rows) = (std::mem::take(&mut self.inverse), self.values.len());
        inverse.clear();
        self.jacobian().for_each(|entry| inverse.push(entry));
        self.inverse = inverse;
        let regular = invert(&mut self.inverse, rows, 0.0, &mut self.triangle);
        for (column, reach) in self.inverse.chunks_mut(rows).zip(&self.reach) {
            (column.iter_mut().zip(&self.weights)).for_each(|(z, weight)| *z *= weight * reach);
        }
        regular
    }

    /// What the last linearization would take from each unknown to cancel `values`.
    fn corrections<'b>(&'b self, values: &'b [Complex64]) -> impl Iterator<Item = Complex64> + 'b {
        (self.inverse.chunks(values.len())).map(|column| inner(column, values))
    }

    /// One step from the point that was last evaluated. Returns its relative length.
    pub fn step(&mut self, point: &mut [Complex64]) -> Option<f64> {
        if !self.linearize(point) {
            return None;
        }
        let changes = self.corrections(&self.values).zip(&self.reach);
        let length: f64 = (point.iter_mut().zip(changes))
            .map(|(x, (change, reach))| {
                *x -= change;
                change.l1_norm() / reach
            })
            .sum();
        length.is_finite().then_some(length)
    }

    /// Steps until nothing is gained, and judges the end.
    pub fn polish(&mut self, start: &[Complex64]) -> Option<Polished> {
        let mut point = start.to_vec();
        let mut error = self.error(&point);
        let (mut last, mut setbacks) = (f64::INFINITY, 0);
        let mut settled = false;
        for _ in 0..MOST_STEPS {
            if error.is_infinite() {
                return None;
            }
            if error <= ROUNDING {
                break;
            }
            let Some(length) = self.step(&mut point) else {
                break;
            };
            error = self.error(&point);
            if length < QUADRATIC && error > 8.0 * ROUNDING {
                error = self.snap(&mut point, error, QUADRATIC);
            }
            let has_stalled = length < SETTLED && length > STALLED * last;
            let is_noise = error < NOISE;
            settled = has_stalled || (length < SETTLED && is_noise);
            setbacks += usize::from(length > SETBACK * last);
            if settled || setbacks > if is_noise { 1 } else { 5 } {
                break;
            }
            last = length;
        }
        let tiny =
            |k: usize| point[k] != Complex64::ZERO && point[k].l1_norm() < TINY * self.scales[k];
        if error > LOOSE || (0..point.len()).any(tiny) {
            error = self.snap(&mut point, error, SNAP);
            settled = false;
        }
        if error > LOOSE {
            return None;
        }
        // Where a factor of every term has become exactly zero, the last Jacobian says nothing.
        let invertible = (settled && !point.contains(&Complex64::ZERO)) || self.linearize(&point);
        let radii = invertible.then(|| self.radii(&point)).flatten();
        Some(Polished {
            point,
            error,
            radii,
        })
    }

    /// Sets to zero the unknowns below a share of their scale, unless the error grows. An equation
    /// whose terms all have such a factor keeps an error near 1 until the factor is exactly zero.
    pub fn snap(&mut self, point: &mut Vec<Complex64>, error: f64, mut share: f64) -> f64 {
        let mut tried = Vec::new();
        // A coordinate may be small in earnest beside one that is zero.
        for _ in 0..4 {
            let snapped = |(x, scale): (&Complex64, &f64)| match x.l1_norm() < share * scale {
                true => Complex64::ZERO,
                false => *x,
            };
            if point
                .iter()
                .zip(&self.scales)
                .map(snapped)
                .eq(point.iter().copied())
            {
                break;
            }
            tried = point.iter().zip(&self.scales).map(snapped).collect();
            let new = self.error(&tried);
            if new <= error.clamp(4.0 * ROUNDING, LOOSE) {
                *point = tried;
                return new;
            }
            share *= SNAP_NARROWING;
        }
        if tried.is_empty() {
            error
        } else {
            self.error(point)
        }
    }
}
