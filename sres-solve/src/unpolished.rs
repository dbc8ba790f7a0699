//! What the paper measures: candidates as the eigenvectors give them, and its residual.

use sres_poly::{Complex64, modulus};

use super::located::Located;
use super::root_set::{RootSet, is_real};
use super::scales::{largest, normalizer};
use super::table::Table;
use super::wide::{Complex, Real};

/// Candidates that agree to this share count as one root that came twice.
const REPEATED: f64 = 1e-10;

impl RootSet<'_> {
    /// Takes candidates as they are: those from which a step would be shortest, if there are too
    /// many. The residual cannot choose, for it is small near infinity too.
    pub fn add_unpolished(&mut self, points: &[Complex64]) {
        let points = points.chunks(self.newton.table.unknowns);
        let has_extra = self.with_conjugates(points.clone()) > self.expected;
        let mut ranked = Vec::new();
        for point in points {
            if !self.newton.error(point).is_finite() {
                continue;
            }
            let mut stepped = point.to_vec();
            let needs_step = has_extra || !self.nonzero.values.is_empty();
            let length = needs_step.then(|| self.newton.step(&mut stepped));
            let radii: Vec<f64> = point
                .iter()
                .zip(&stepped)
                .map(|(a, b)| modulus(a - b))
                .collect();
            let length = length.map_or(0.0, |length| length.unwrap_or(f64::MAX));
            let is_wanted = self.is_wanted(point, &radii, 1);
            ranked.extend(is_wanted.then_some((length, point)));
        }
        ranked.sort_by(|a, b| a.0.total_cmp(&b.0));
        for (_, point) in ranked {
            let radii = (0..point.len()).map(|k| REPEATED * self.newton.reach(point, k));
            let root = Located {
                point: point.to_vec(),
                multiplicity: 1,
                real: is_real(point),
                radii: radii.collect(),
            };
            if root.count() <= self.missing() && !self.roots.iter().any(|other| other.meets(&root))
            {
                self.roots.push(root);
            }
        }
    }

    /// The paper's residual ‖C·m(x)‖ / ‖m(x)‖ at each root, where C has unit rows.
    pub fn residuals(&mut self) -> Vec<f64> {
        let newton = &mut self.newton;
        let table = newton.table;
        let norm = |row| {
            table
                .terms(row, &newton.coefficients)
                .map(|(c, _)| c * c)
                .sum::<f64>()
        };
        let norms: Vec<f64> = (0..table.polynomials.len()).map(norm).collect();
        let residual = |root: &Located| {
            if newton.error(&root.point).is_infinite() {
                return wide_residual(table, &newton.coefficients, &norms, &root.point);
            }
            let monomials = table
                .support
                .iter()
                .map(|&monomial| newton.powers[monomial]);
            let unit = normalizer(largest(monomials.clone().map(|m| m.l1_norm())));
            let rows = newton
                .values
                .iter()
                .zip(&norms)
                .filter(|(_, norm)| **norm > 0.0);
            let above: f64 = rows
                .map(|(value, norm)| (value * unit).norm_sqr() / norm)
                .sum();
            let below: f64 = monomials.map(|m| (m * unit).norm_sqr()).sum();
            if above == 0.0 {
                0.0
            } else {
                (above / below).sqrt()
            }
        };
        self.roots.iter().map(residual).collect()
    }
}

/// The residual at a point whose monomials overflow. `norms` are the rows' squared lengths.
fn wide_residual(table: &Table, coefficients: &[f64], norms: &[f64], point: &[Complex64]) -> f64 {
    if !point.iter().all(|x| x.is_finite()) {
        return f64::NAN;
    }
    let (point, mut powers) = (
        Vec::from_iter(point.iter().map(|&x| Complex::<4>::from(x))),
        Vec::new(),
    );
    table.powers(&point, &mut powers);
    let monomials = table.support.iter().map(|&monomial| powers[monomial]);
    let top = monomials
        .clone()
        .map(|m| m.re.exponent().max(m.im.exponent()))
        .max()
        .unwrap_or(0);
    let square = |z: Complex| z.map(|part| part.scaled(-top)).rounded().norm_sqr();
    let value = |row| {
        (table.terms(row, coefficients))
            .fold(Complex::ZERO, |sum, (c, m)| sum + Real::from(c) * powers[m])
    };
    let rows = norms.iter().enumerate().filter(|(_, norm)| **norm > 0.0);
    let above: f64 = rows.map(|(row, norm)| square(value(row)) / norm).sum();
    (above / monomials.map(square).sum::<f64>()).sqrt()
}
