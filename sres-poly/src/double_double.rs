//! Numbers with twice the digits of a float, for constants that are worked out at generation.

use std::ops::{Add, Div, Mul, Neg};

use malachite::Rational;

use crate::scalar::nearest_float;

/// A share of a number that is only the rounding of a few operations on double-doubles.
const ROUNDING: f64 = 1e-30;

/// The unevaluated sum of two floats, by their bits.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct DoubleDouble([u64; 2]);

impl From<f64> for DoubleDouble {
    fn from(number: f64) -> Self {
        Self([(number + 0.0).to_bits(), 0])
    }
}

impl From<&Rational> for DoubleDouble {
    fn from(exact: &Rational) -> Self {
        let high = nearest_float(exact);
        let rest = Rational::try_from(high).map(|high| exact - high);
        Self::settled(high, rest.as_ref().map_or(0.0, nearest_float))
    }
}

impl DoubleDouble {
    /// Knuth's sum. A lower part that is only rounding goes, so that ones stay ones.
    fn settled(a: f64, b: f64) -> Self {
        let [high, low] = two_sum(a, b);
        match low.abs() > ROUNDING * high.abs() {
            true => Self([high.to_bits(), low.to_bits()]),
            false if b.is_finite() => high.into(),
            false => a.into(),
        }
    }

    /// The nearest float.
    pub fn high(self) -> f64 {
        f64::from_bits(self.0[0])
    }

    /// What that lacks.
    pub fn low(self) -> f64 {
        f64::from_bits(self.0[1])
    }

    /// Without its sign.
    pub fn abs(self) -> Self {
        if self.high() < 0.0 { -self } else { self }
    }

    /// The square root.
    pub fn sqrt(self) -> Self {
        let root = self.high().sqrt();
        let rest = (-root).mul_add(root, self.high()) + self.low();
        Self::settled(root, rest / (2.0 * root))
    }
}

fn two_sum(a: f64, b: f64) -> [f64; 2] {
    let sum = a + b;
    let part = sum - a;
    [sum, (a - (sum - part)) + (b - part)]
}

impl Neg for DoubleDouble {
    type Output = Self;

    fn neg(self) -> Self {
        Self::settled(-self.high(), -self.low())
    }
}

impl Add for DoubleDouble {
    type Output = Self;

    /// What cancels down to rounding is zero, as it would be in exact numbers.
    fn add(self, other: Self) -> Self {
        let [high, low] = two_sum(self.high(), other.high());
        let sum = Self::settled(high, low + self.low() + other.low());
        match sum.high().abs() < ROUNDING * self.high().abs() {
            true => 0.0.into(),
            false => sum,
        }
    }
}

impl Mul for DoubleDouble {
    type Output = Self;

    fn mul(self, other: Self) -> Self {
        let high = self.high() * other.high();
        let error = self.high().mul_add(other.high(), -high);
        let crossed = self.high() * other.low() + self.low() * other.high();
        Self::settled(high, error + crossed)
    }
}

impl Div for DoubleDouble {
    type Output = Self;

    fn div(self, other: Self) -> Self {
        let guess = self.high() / other.high();
        let rest = (-guess).mul_add(other.high(), self.high()) + self.low() - guess * other.low();
        Self::settled(guess, rest / other.high())
    }
}
