//! Double roots, which are the usual multiple ones, and which some problems have on every instance.
//!
//! The Jacobian J loses one rank at a double root, and the second derivative along its null vector v
//! makes up for it. So f = 0 and J·v = 0 together have a regular root, which Newton's steps reach
//! in full precision, and their regularity proves that the multiplicity is two.

use sres_poly::Complex64;

use super::{HIGH_FLOOR, Newton, ROUNDING};
use crate::dense::{add_multiple, inner, invert, length, null_space};
use crate::located::Located;

/// The relative step of the difference quotient that stands for the second derivative.
const DIFFERENCE: f64 = 1e-5;
/// The most that an inverse may magnify. Beyond it, close simple roots could pass for a double one.
const GAIN: f64 = 1e5;
/// Polishing ends so near a double root that the Jacobian's least singular value is far below this.
const NEARLY_SINGULAR: f64 = 1e-2;
/// The longest first step. A start that needs more belongs to no double root.
const FIRST_STRIDE: f64 = 0.1;
/// The share by which the longest allowed step shrinks, which ends the loop.
const CONTRACTION: f64 = 0.7;
/// The difference quotient is right to about DIFFERENCE², so a step this small is the last.
const CONVERGED: f64 = 1e-9;
/// About a hundred roundings. Two simple roots √ of this apart pass for a double one.
const MOST_ERROR: f64 = 2e-14;
/// What may remain of J·v: about the square root of that error.
const MOST_SLOPE: f64 = 1e-7;

impl Newton<'_, f64> {
    /// The equilibrated Jacobian at a point, times a direction.
    fn slope_along(
        &mut self,
        point: &[Complex64],
        direction: &[Complex64],
        offset: f64,
    ) -> Vec<Complex64> {
        let moved = |k: usize| point[k] + direction[k] * (offset * self.reach[k]);
        let moved: Vec<_> = (0..point.len()).map(moved).collect();
        self.table.powers(&moved, &mut self.powers);
        let mut product = vec![Complex64::ZERO; self.values.len()];
        let jacobian: Vec<_> = self.jacobian().collect();
        (jacobian.chunks(product.len()).zip(direction))
            .for_each(|(column, &v)| add_multiple(&mut product, v, column));
        product
    }

    /// The unknown that the null vector moves most, if the Jacobian is nearly singular.
    fn weakest_unknown(&mut self, point: &[Complex64]) -> Option<usize> {
        self.error(point).is_finite().then_some(())?;
        self.equilibrate(point, HIGH_FLOOR);
        let (jacobian, rows): (Vec<_>, _) = (self.jacobian().collect(), self.values.len());
        let row = |row| jacobian.iter().skip(row).step_by(rows).copied().collect();
        let (null, neglected) = null_space((0..rows).map(row).collect(), point.len(), 0.0, 1);
        (null.len() == point.len() && neglected < NEARLY_SINGULAR).then_some(())?;
        (0..point.len()).max_by(|&a, &b| null[a].norm_sqr().total_cmp(&null[b].norm_sqr()))
    }

    /// The double root near a point.
    pub fn double_root(&mut self, start: &[Complex64]) -> Option<Located> {
        let (mut point, rows, mut scratch) = (start.to_vec(), self.values.len(), Vec::new());
        let weak = self.weakest_unknown(start)?;
        let mut allowed = FIRST_STRIDE;
        loop {
            self.error(&point);
            let values: Vec<_> = self
                .values
                .iter()
                .zip(&self.weights)
                .map(|(f, w)| f * w)
                .collect();
            let mut columns: Vec<_> = self.jacobian().collect();
            let mut slope: Vec<_> = columns.drain(weak * rows..(weak + 1) * rows).collect();
            let mut inverse = columns.clone();
            (inverse.is_empty() || invert(&mut inverse, rows, 1.0 / GAIN, &mut scratch))
                .then_some(())?;
            let solve = |target: &[Complex64]| -> Vec<_> {
                inverse
                    .chunks(rows)
                    .map(|column| -inner(column, target))
                    .collect()
            };
            let (mut null, mut step) = (solve(&slope), solve(&values));
            (columns.chunks(rows).zip(&null))
                .for_each(|(column, &v)| add_multiple(&mut slope, v, column));
            null.insert(weak, Complex64::ONE);
            step.insert(weak, Complex64::ZERO);

            let [ahead, behind] =
                [DIFFERENCE, -DIFFERENCE].map(|offset| self.slope_along(&point, &null, offset));
            columns.extend(
                ahead
                    .iter()
                    .zip(behind)
                    .map(|(a, b)| (a - b) / (2.0 * DIFFERENCE)),
            );
            invert(&mut columns, rows, 1.0 / GAIN, &mut scratch).then_some(())?;
            let last = &columns[columns.len() - rows..];
            add_multiple(&mut step, -inner(last, &slope), &null);
            (0..point.len()).for_each(|k| point[k] += step[k] * self.reach[k]);

            let stride = length(&step);
            if stride < CONVERGED {
                let error = self.error(&point);
                let error = self.snap(&mut point, error, CONVERGED);
                let blur = 4.0 * (error.max(ROUNDING) * length(last)).sqrt();
                let radius =
                    |(v, reach): (&Complex64, &f64)| (blur * v.l1_norm() + CONVERGED) * reach;
                let radii = null.iter().zip(&self.reach).map(radius).collect();
                return (error < MOST_ERROR && length(&slope) < MOST_SLOPE)
                    .then(|| Located::new(point, radii, 2));
            }
            (stride < allowed).then_some(())?;
            allowed = (CONTRACTION * allowed).min(10.0 * stride);
        }
    }
}
