//! The candidates of a hidden-variable resultant: the eigenpairs of its pencil.

use sres_linalg::Matrix;
use sres_poly::{Complex64, Graph, reciprocal};
use sres_template::{HiddenLayout, Parasite, Pencil};

use super::source::{Attempt, Source};

/// The pencil of an instance in scaled unknowns, without its parasitic eigenvalues.
fn deflated(layout: &HiddenLayout, attempt: Attempt) -> Option<Pencil<f64>> {
    let mut pencil = layout.pencil(|entry, is_multiplied, node| {
        let powers = layout.monomials[entry]
            .exponents()
            .iter()
            .zip(attempt.exponents);
        let exponent: f64 = powers.map(|(&power, unit)| f64::from(power) * unit).sum();
        let extra = f64::from(is_multiplied) * attempt.exponents[layout.template.unknown];
        attempt.values[node] * libm::exp2(exponent + extra)
    });
    for (a, b) in pencil.a.iter_mut().zip(&mut pencil.b) {
        let length = a
            .iter()
            .chain(&*b)
            .fold(0.0, |length, &x| libm::hypot(x, length));
        a.iter_mut().chain(b).for_each(|entry| *entry /= length);
    }
    for &count in &layout.template.infinite {
        pencil.remove(Parasite::Infinite, count)?;
    }
    for &count in &layout.template.zero {
        pencil.remove(Parasite::Zero, count)?;
    }
    Some(pencil)
}

impl Source for HiddenLayout {
    fn graph(&self) -> &Graph {
        &self.graph
    }

    fn candidates(&self, attempt: Attempt) -> Option<Vec<Complex64>> {
        let pencil = deflated(self, attempt)?;
        let size = pencil.a.len();
        let [a, b, lift] = [pencil.a, pencil.b, pencil.lift]
            .map(|rows| Matrix::from_fn(rows.len(), size, |row, col| rows[row][col]));
        let eigen = attempt.linalg.generalized_eigen(&a, &b).ok()?;
        let mut points = Vec::new();
        for place in 0..size {
            let value = eigen.alpha[place] * reciprocal(eigen.beta[place]);
            if value.im < 0.0 {
                continue;
            }
            let y = lift.apply(eigen.vectors.column(place));
            for (unknown, pairs) in self.ratios.iter().enumerate() {
                let by_size = |a: &&(usize, usize), b: &&(usize, usize)| {
                    y[a.0].l1_norm().total_cmp(&y[b.0].l1_norm())
                };
                let scaled = match pairs.iter().max_by(by_size) {
                    Some(&(low, high)) if unknown != self.template.unknown => {
                        y[high] * reciprocal(y[low])
                    }
                    _ => value,
                };
                let scaled = if value.im == 0.0 {
                    scaled.re.into()
                } else {
                    scaled
                };
                points.push(scaled * libm::exp2(attempt.exponents[unknown]));
            }
        }
        Some(points)
    }
}
