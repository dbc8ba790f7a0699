//! Numbers that carry a derivative, so that the one evaluator also differentiates a graph.

use std::ops::{Add, Mul, Neg, Sub};

use crate::{Distribution, Rational, Rng, Scalar, Zp};

/// `value + slope · ε`, with ε² = 0.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Dual {
    /// The number.
    pub value: Zp,
    /// Its derivative.
    pub slope: Zp,
}

fn dual(value: Zp, slope: Zp) -> Dual {
    Dual { value, slope }
}

impl Add for Dual {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        dual(self.value + other.value, self.slope + other.slope)
    }
}

impl Neg for Dual {
    type Output = Self;
    fn neg(self) -> Self {
        dual(-self.value, -self.slope)
    }
}

impl Sub for Dual {
    type Output = Self;
    fn sub(self, other: Self) -> Self {
        dual(self.value - other.value, self.slope - other.slope)
    }
}

impl Mul for Dual {
    type Output = Self;
    fn mul(self, other: Self) -> Self {
        dual(
            self.value * other.value,
            self.value * other.slope + self.slope * other.value,
        )
    }
}

impl Scalar for Dual {
    fn whole(value: i32) -> Self {
        dual(Zp::whole(value), Zp::default())
    }
    fn constant(exact: &Rational, nearest: f64) -> Option<Self> {
        Some(dual(Zp::constant(exact, nearest)?, Zp::default()))
    }
    fn random(distribution: Distribution, rng: &mut Rng) -> Self {
        dual(Zp::random(distribution, rng), Zp::default())
    }
    fn divide(&self, divisor: &Self) -> Option<Self> {
        let inverse = divisor.value.inverse()?;
        Some(*self * dual(inverse, -divisor.slope * inverse * inverse))
    }
    fn square_root(&self) -> Option<Self> {
        let root = self.value.square_root()?;
        Some(dual(root, self.slope.divide(&(root + root))?))
    }
    fn is_below_zero(&self) -> bool {
        self.value.is_below_zero()
    }
    fn magnitude(&self) -> f64 {
        self.value.magnitude()
    }
}
