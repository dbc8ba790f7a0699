//! Complex numbers of two wide parts.

use std::ops::{Add, Mul, Sub};

use sres_poly::Complex64;

use super::Real;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Complex<const N: usize = 4> {
    pub re: Real<N>,
    pub im: Real<N>,
}

impl<const N: usize> Complex<N> {
    pub const ZERO: Self = Self {
        re: Real::ZERO,
        im: Real::ZERO,
    };

    pub fn map<const M: usize>(self, each: impl Fn(Real<N>) -> Real<M>) -> Complex<M> {
        Complex {
            re: each(self.re),
            im: each(self.im),
        }
    }

    /// The nearest floats.
    pub fn rounded(self) -> Complex64 {
        Complex64::new(self.re.rounded(), self.im.rounded())
    }

    /// A float of size about 1, or zero, and the power of two that it is multiplied by.
    fn split(self) -> (Complex64, i64) {
        let exponent = self.re.exponent().max(self.im.exponent());
        (self.map(|part| part.scaled(-exponent)).rounded(), exponent)
    }

    /// The binary logarithm of the modulus.
    pub fn log_size(self) -> f64 {
        let (value, exponent) = self.split();
        libm::log2(value.norm_sqr()) / 2.0 + exponent as f64
    }

    /// The quotient in double precision. It may overflow.
    pub fn ratio(self, divisor: Self) -> Complex64 {
        let ((above, high), (below, low)) = (self.split(), divisor.split());
        above / below * libm::exp2((high - low) as f64)
    }

    pub fn reciprocal(self) -> Option<Self> {
        let scale = (self.re * self.re + self.im * self.im).reciprocal()?;
        Some(
            scale
                * Self {
                    re: self.re,
                    im: -self.im,
                },
        )
    }
}

impl<const N: usize> From<Real<N>> for Complex<N> {
    fn from(re: Real<N>) -> Self {
        Self { re, im: Real::ZERO }
    }
}

impl<const N: usize> From<f64> for Complex<N> {
    fn from(x: f64) -> Self {
        Real::from(x).into()
    }
}

impl<const N: usize> From<Complex64> for Complex<N> {
    fn from(z: Complex64) -> Self {
        Self {
            re: z.re.into(),
            im: z.im.into(),
        }
    }
}

impl<const N: usize> Add for Complex<N> {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        Self {
            re: self.re + other.re,
            im: self.im + other.im,
        }
    }
}

impl<const N: usize> Sub for Complex<N> {
    type Output = Self;
    fn sub(self, other: Self) -> Self {
        Self {
            re: self.re - other.re,
            im: self.im - other.im,
        }
    }
}

impl<const N: usize> Mul for Complex<N> {
    type Output = Self;
    fn mul(self, other: Self) -> Self {
        Self {
            re: self.re * other.re - self.im * other.im,
            im: self.re * other.im + self.im * other.re,
        }
    }
}

impl<const N: usize> Mul<Complex<N>> for Real<N> {
    type Output = Complex<N>;
    fn mul(self, other: Complex<N>) -> Complex<N> {
        other.map(|part| self * part)
    }
}

impl<const N: usize> Mul<f64> for Complex<N> {
    type Output = Self;
    fn mul(self, factor: f64) -> Self {
        match factor {
            1.0 => self,
            2.0 => self.map(|part| part.scaled(1)),
            _ => Real::from(factor) * self,
        }
    }
}
