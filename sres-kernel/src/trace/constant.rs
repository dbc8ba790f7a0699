//! The numbers of a traced stage, with the digits that the safe path needs.
//!
//! A template holds only for the exact constants of its equations. Rounded to plain numbers, they
//! disturb it as much as a plain elimination does.

use std::ops::{Add, Div, Mul, Neg};

use sres_poly::{Graph, Node};

/// A share of a number that is only the rounding of a few operations on double-doubles.
const ROUNDING: f64 = 1e-30;

/// A double-double, by the bits of its parts. The fast path takes the higher part alone.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Constant([u64; 2]);

impl From<f64> for Constant {
    fn from(number: f64) -> Self {
        Self([(number + 0.0).to_bits(), 0])
    }
}

impl Constant {
    /// The node's value, if it is a rational constant.
    pub fn of(graph: &Graph, node: Node) -> Option<Self> {
        Some(Self::settled(graph.as_float(node)?, graph.low_part(node)))
    }

    /// Knuth's sum. A lower part that is only rounding goes, so that ones stay ones.
    fn settled(a: f64, b: f64) -> Self {
        let [high, low] = two_sum(a, b);
        match low.abs() > ROUNDING * high.abs() {
            true => Self([high.to_bits(), low.to_bits()]),
            false if b.is_finite() => high.into(),
            false => a.into(),
        }
    }

    pub fn high(self) -> f64 {
        f64::from_bits(self.0[0])
    }

    pub fn low(self) -> f64 {
        f64::from_bits(self.0[1])
    }

    pub fn abs(self) -> Self {
        if self.high() < 0.0 { -self } else { self }
    }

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

impl Neg for Constant {
    type Output = Self;

    fn neg(self) -> Self {
        Self::settled(-self.high(), -self.low())
    }
}

impl Add for Constant {
    type Output = Self;

    /// What cancels down to rounding is zero, so that a stage stays as sparse as it is in exact numbers.
    fn add(self, other: Self) -> Self {
        let [high, low] = two_sum(self.high(), other.high());
        let sum = Self::settled(high, low + self.low() + other.low());
        match sum.high().abs() < ROUNDING * self.high().abs() {
            true => 0.0.into(),
            false => sum,
        }
    }
}

impl Mul for Constant {
    type Output = Self;

    fn mul(self, other: Self) -> Self {
        let high = self.high() * other.high();
        let error = self.high().mul_add(other.high(), -high);
        let crossed = self.high() * other.low() + self.low() * other.high();
        Self::settled(high, error + crossed)
    }
}

impl Div for Constant {
    type Output = Self;

    fn div(self, other: Self) -> Self {
        let guess = self.high() / other.high();
        let rest = (-guess).mul_add(other.high(), self.high()) + self.low() - guess * other.low();
        Self::settled(guess, rest / other.high())
    }
}

#[cfg(test)]
mod tests {
    use sres_poly::{Rational, Rng};

    use super::*;

    fn nearest(exact: &Rational) -> Constant {
        let mut graph = Graph::default();
        let node = graph.constant(exact.clone());
        Constant::of(&graph, node).unwrap()
    }

    fn assert_close(found: Constant, exact: Rational) {
        let [high, low] = [found.high(), found.low()].map(|x| Rational::try_from(x).unwrap());
        let error = nearest(&(high + low - exact)).high();
        assert!(error.abs() < 1e-26, "{error}");
    }

    #[test]
    fn arithmetic_agrees_with_fractions() {
        let mut rng = Rng::with_seed(1);
        for _ in 0..500 {
            let [a, b] = [(); 2].map(|()| {
                let sign = if rng.bool() { 1 } else { -1 };
                Rational::from_signeds(sign * rng.i32(100..1000), rng.i32(100..1000))
            });
            let (x, y) = (nearest(&a), nearest(&b));
            assert_close(x + -y, &a - &b);
            assert_close(x * y, &a * &b);
            assert_close(x / y, &a / &b);
            assert_close(x.abs().sqrt() * x.abs().sqrt() * x.abs(), &a * &a);
        }
    }

    #[test]
    fn zeros_and_ones_stay_exact() {
        let (one, root) = (Constant::from(1.0), Constant::from(7.0).sqrt());
        assert_eq!(root * root / 7.0.into(), one);
        assert_eq!(one / root + -(root / 7.0.into()), 0.0.into());
        assert_eq!(Constant::from(0.0).sqrt(), 0.0.into());
    }

    #[test]
    fn an_overflow_is_infinite() {
        let most = Constant::from(f64::MAX);
        for result in [most + most, most * most, most / 0.0.into()] {
            assert_eq!(result, f64::INFINITY.into());
        }
    }
}
