//! All roots of a polynomial in one unknown, by the Ehrlich-Aberth iteration.
//!
//! Sizes and errors are binary logarithms here, since they leave the range of floats.

use sres_poly::{Complex64, reciprocal};

use super::{Complex, Real};

/// A polynomial that is not zero. The constant term comes first.
pub(crate) struct Dense<const N: usize> {
    coefficients: Vec<Real<N>>,
    sizes: Vec<f64>,
}

impl<const N: usize> Dense<N> {
    pub fn new(coefficients: Vec<Real<N>>) -> Self {
        let size = |&c: &Real<N>| Complex::from(c).log_size();
        Self {
            sizes: coefficients.iter().map(size).collect(),
            coefficients,
        }
    }

    pub fn derivative(&self) -> Self {
        let terms = self.coefficients.iter().enumerate().skip(1);
        Self::new(
            terms
                .map(|(power, &c)| c * Real::from(power as f64))
                .collect(),
        )
    }

    /// The value, and a bound on its error at a point that has the relative error `doubt`.
    pub fn at(&self, point: Complex<N>, doubt: f64) -> (Complex<N>, f64) {
        // Dividing by the real quadratic that vanishes there takes half the products of Horner's rule.
        let (trace, norm) = (
            point.re.scaled(1),
            point.re * point.re + point.im * point.im,
        );
        let divide = |(last, earlier), &c: &Real<N>| (c + trace * last - norm * earlier, last);
        let (last, earlier) =
            (self.coefficients[1..].iter().rev()).fold((Real::ZERO, Real::ZERO), divide);
        let value = last * point + (self.coefficients[0] - norm * earlier).into();
        let size = point.log_size();
        let terms = self.sizes.iter().enumerate().skip(1);
        let largest = terms.fold(self.sizes[0], |most, (power, c)| {
            most.max(c + power as f64 * size)
        });
        let growth = 3.0 + 2.0 * libm::log2(self.sizes.len() as f64);
        (value, largest + growth + doubt.max(-Real::<N>::PRECISION))
    }

    /// Points on the circles where the Newton polygon expects the roots (Bini's choice).
    pub fn starts(&self) -> Vec<Complex<N>> {
        let zeros = self.coefficients.iter().take_while(|c| c.is_zero());
        let mut starts = vec![Complex::ZERO; zeros.count()];
        while starts.len() + 1 < self.sizes.len() {
            let low = starts.len();
            let slope = |high: usize| (self.sizes[high] - self.sizes[low]) / (high - low) as f64;
            let steepest =
                (low + 1..self.sizes.len()).max_by(|&a, &b| slope(a).total_cmp(&slope(b)));
            let high = steepest.unwrap_or(low + 1);
            let size = -slope(high);
            starts.extend((low..high).map(|place| {
                let turn =
                    std::f64::consts::TAU * place as f64 / (high - low) as f64 + 0.7 + low as f64;
                let (sine, cosine) = libm::sincos(turn);
                Complex::from(Complex64::new(cosine, sine) * libm::exp2(size.fract()))
                    .map(|x| x.scaled(size as i64))
            }));
        }
        starts
    }

    /// Moves the points until rounding hides the value at each. Returns for each the radius within
    /// which a root lies, or `None` if `may_step` refuses a step.
    pub fn find_roots(
        &self,
        points: &mut [Complex<N>],
        mut may_step: impl FnMut() -> Option<()>,
    ) -> Option<Vec<f64>> {
        let (degree, derivative) = (points.len(), self.derivative());
        let mut radii: Vec<Option<f64>> = vec![None; degree];
        while radii.contains(&None) {
            for place in 0..degree {
                if radii[place].is_some() {
                    continue;
                }
                may_step()?;
                let (value, error) = self.at(points[place], f64::NEG_INFINITY);
                let slope = derivative.at(points[place], f64::NEG_INFINITY).0;
                match slope.reciprocal() {
                    Some(reciprocal) if value.log_size() > error => {
                        points[place] = points[place] - bent(value * reciprocal, place, points);
                    }
                    _ => {
                        radii[place] =
                            Some(error + 1.0 + libm::log2(degree as f64) - slope.log_size())
                    }
                }
            }
        }
        radii.into_iter().collect()
    }
}

/// Newton's step, bent away from the other points.
fn bent<const N: usize>(step: Complex<N>, place: usize, points: &[Complex<N>]) -> Complex<N> {
    let others = points
        .iter()
        .enumerate()
        .filter(|(other, _)| *other != place);
    let pull: Complex64 = others
        .map(|(_, &other)| step.ratio(points[place] - other))
        .sum();
    let factor = reciprocal(1.0 - pull);
    if factor.is_finite() {
        step * Complex::from(factor)
    } else {
        step
    }
}

/// Whether each disc is far from all other points, so that it holds a root of its own, and holds
/// that root's conjugate only if it is real.
pub(crate) fn are_isolated<const N: usize>(points: &[Complex<N>], radii: &[f64]) -> bool {
    let are_apart =
        |a: usize, b: usize| (points[a] - points[b]).log_size() > radii[a].max(radii[b]) + 8.0;
    (0..points.len()).all(|a| (0..a).all(|b| are_apart(a, b)))
}
