//! How well the equations pin down the end of polishing, which tells a simple root from a multiple
//! one, from a curve of roots, and from a point on its way to infinity.

use sres_poly::{Complex64, modulus};

use super::{Newton, ROUNDING, SETTLED};
use crate::dense::add_multiple;
use crate::scales::largest;
use crate::table::Coefficient;

/// The Jacobian is probed at least this share away, well clear of the point's own rounding.
const LEAST_PROBE: f64 = 1e-12;
/// Newton's method contracts while the Jacobian changes by less than this share (Kantorovich).
const MOST_CHANGE: f64 = 0.5;
/// A point that may be off by more than this share has not one digit for certain.
const MOST_RADIUS: f64 = 0.05;

impl<C: Coefficient> Newton<'_, C> {
    /// The distances over which rounding and the remaining values can move the root, if the
    /// Jacobian stays about the same over a few times those.
    pub(super) fn radii(&mut self, point: &[Complex64]) -> Option<Vec<f64>> {
        let rows = self.values.len();
        let noise = |row: usize| ROUNDING * self.term_sizes[row] + self.values[row].l1_norm();
        let moves = |column: &[Complex64]| {
            (0..rows)
                .map(|row| column[row].l1_norm() * noise(row))
                .sum()
        };
        let radii: Vec<f64> = self.inverse.chunks(rows).map(moves).collect();
        let relative = |k: usize| radii[k] / self.reach[k];
        let widest = largest((0..point.len()).map(relative));
        if widest < SETTLED {
            return Some(radii);
        }
        // The direction in which the equations hold the point least.
        let give = |k: usize| {
            let column = self.inverse[k * rows..][..rows]
                .iter()
                .zip(&self.term_sizes);
            column.map(|(z, size)| z.l1_norm() * size).sum::<f64>() / self.reach[k]
        };
        let worst = (0..point.len()).max_by(|&a, &b| give(a).total_cmp(&give(b)))?;
        let push: Vec<Complex64> = (self.inverse[worst * rows..][..rows]
            .iter()
            .zip(&self.term_sizes))
        .map(|(z, size)| z * (size / modulus(*z).max(f64::MIN_POSITIVE)))
        .collect();
        let direction: Vec<Complex64> = self.corrections(&push).collect();
        if direction[worst] == Complex64::ZERO {
            return Some(radii);
        }
        let size = point[worst].l1_norm();
        let distance = 3.0 * (widest * self.reach[worst]).max(LEAST_PROBE * size);
        let mut moved = point.to_vec();
        add_multiple(
            &mut moved,
            (distance / modulus(direction[worst])).into(),
            &direction,
        );
        self.table.powers(&moved, &mut self.powers);
        let change: Vec<Complex64> = (0..rows)
            .map(|row| {
                (0..point.len())
                    .map(|k| self.slope(row, k) * direction[k])
                    .sum()
            })
            .collect();
        let back = self.corrections(&change).nth(worst)?;
        let is_linear = modulus(back - direction[worst]) < MOST_CHANGE * modulus(direction[worst]);
        (is_linear && widest < MOST_RADIUS).then_some(radii)
    }
}
