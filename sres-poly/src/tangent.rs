//! Floats that carry a derivative: forward-mode differentiation by the one evaluator.

use std::ops::{Add, Mul, Neg, Sub};

use crate::{Distribution, Function, Rational, Rng, Scalar, dense};

/// `value + slope · ε`, with ε² = 0.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Tangent {
    /// The number.
    pub value: f64,
    /// Its derivative along one direction.
    pub slope: f64,
}

fn tangent(value: f64, slope: f64) -> Tangent {
    Tangent { value, slope }
}

impl Tangent {
    /// The chain rule. What stands still adds nothing, even where the derivative is infinite.
    fn through(self, derivative: f64) -> f64 {
        match self.slope == 0.0 {
            true => 0.0,
            false => self.slope * derivative,
        }
    }
}

impl From<f64> for Tangent {
    fn from(value: f64) -> Self {
        tangent(value, 0.0)
    }
}

impl Add for Tangent {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        tangent(self.value + other.value, self.slope + other.slope)
    }
}

impl Neg for Tangent {
    type Output = Self;
    fn neg(self) -> Self {
        tangent(-self.value, -self.slope)
    }
}

impl Sub for Tangent {
    type Output = Self;
    fn sub(self, other: Self) -> Self {
        tangent(self.value - other.value, self.slope - other.slope)
    }
}

impl Mul for Tangent {
    type Output = Self;
    fn mul(self, other: Self) -> Self {
        let slope = self.value * other.slope + self.slope * other.value;
        tangent(self.value * other.value, slope)
    }
}

impl Scalar for Tangent {
    fn whole(value: i32) -> Self {
        f64::from(value).into()
    }
    fn constant(_: &Rational, nearest: f64) -> Option<Self> {
        Some(nearest.into())
    }
    fn random(distribution: Distribution, rng: &mut Rng) -> Self {
        f64::random(distribution, rng).into()
    }
    fn divide(&self, divisor: &Self) -> Option<Self> {
        let quotient = self.value / divisor.value;
        let slope = (self.slope - quotient * divisor.slope) / divisor.value;
        Some(tangent(quotient, slope))
    }
    fn square_root(&self) -> Option<Self> {
        let root = self.value.sqrt();
        Some(tangent(root, self.through(0.5 / root)))
    }
    fn sine_cosine(&self) -> Option<(Self, Self)> {
        let (sine, cosine) = self.value.sine_cosine()?;
        Some((
            tangent(sine, self.through(cosine)),
            tangent(cosine, self.through(-sine)),
        ))
    }
    fn is_below_zero(&self) -> bool {
        self.value.is_below_zero()
    }
    fn power_of_two(&self) -> Self {
        self.value.power_of_two().into()
    }
    fn transcendental(function: Function, a: &Self, b: &Self) -> Option<Self> {
        let (x, y) = (a.value, b.value);
        let value = f64::transcendental(function, &x, &y)?;
        let slope = match function {
            Function::Atan2 => (a.through(y) - b.through(x)) / (x * x + y * y),
            Function::Asin => a.through((1.0 - x * x).sqrt().recip()),
            Function::Acos => -a.through((1.0 - x * x).sqrt().recip()),
            Function::Exp => a.through(value),
            Function::Log => a.through(x.recip()),
            Function::Power => {
                a.through(y * libm::pow(x, y - 1.0)) + b.through(value * libm::log(x))
            }
            Function::Abs | Function::Sign | Function::Select | Function::PowerOfTwo => {
                return None;
            }
        };
        Some(tangent(value, slope))
    }
    fn magnitude(&self) -> f64 {
        self.value.abs()
    }
    fn null_space(rows: usize, cols: usize, matrix: &[Self]) -> Option<Vec<Self>> {
        dense::householder_null_space(rows, cols, matrix, |&x| x, |x| x, |&x| x)
    }
}
