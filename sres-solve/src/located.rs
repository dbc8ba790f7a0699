//! A root with its uncertainty.

use sres_poly::Complex64;

/// A root that stands for its conjugate too.
#[derive(Clone, Debug)]
pub(crate) struct Located {
    pub point: Vec<Complex64>,
    pub multiplicity: usize,
    pub real: bool,
    /// Another point within these distances is the same root.
    pub(super) radii: Vec<f64>,
}

impl Located {
    pub(super) fn new(mut point: Vec<Complex64>, radii: Vec<f64>, multiplicity: usize) -> Self {
        // The equations are real, so a root that cannot be told from its conjugate is real.
        let real = (point.iter().zip(&radii)).all(|(x, radius)| x.im.abs() <= *radius);
        if real {
            point.iter_mut().for_each(|x| x.im = 0.0);
        }
        Self {
            point,
            multiplicity,
            real,
            radii,
        }
    }

    /// The problem's roots that it stands for, and whether they are real. Where an unknown stands for
    /// `i`, that is the one of the conjugate pair at which it is `i`, and it is real if the others are.
    pub(super) fn points(&self, imaginary_unit: Option<usize>) -> (Vec<Vec<Complex64>>, bool) {
        let (own, conjugate) = (
            self.point.clone(),
            self.point.iter().map(Complex64::conj).collect(),
        );
        let Some(unit) = imaginary_unit else {
            return (
                if self.real {
                    vec![own]
                } else {
                    vec![own, conjugate]
                },
                self.real,
            );
        };
        let mut point: Vec<Complex64> = if own[unit].im > 0.0 { own } else { conjugate };
        let radius = |k: usize| self.radii.get(k).copied().unwrap_or(0.0);
        let real = (0..point.len()).all(|k| k == unit || point[k].im.abs() <= radius(k));
        point.iter_mut().filter(|_| real).for_each(|x| x.im = 0.0);
        point[unit] = Complex64::I;
        (vec![point], real)
    }

    /// How many of the instance's roots it accounts for.
    pub fn count(&self) -> usize {
        self.multiplicity * if self.real { 1 } else { 2 }
    }

    pub(super) fn meets(&self, other: &Self) -> bool {
        let near = |k: usize, sign: f64| {
            let (a, b) = (self.point[k], other.point[k]);
            let gap = (a.re - b.re).abs().max((a.im - sign * b.im).abs());
            gap <= self.radii[k] + other.radii[k]
        };
        [1.0, -1.0]
            .iter()
            .any(|&sign| (0..self.point.len()).all(|k| near(k, sign)))
    }
}
