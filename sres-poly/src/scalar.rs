//! The number types that a graph is evaluated over.

use std::f64::consts::TAU;
use std::fmt::Debug;
use std::ops::{Add, Mul, Neg, Sub};

use fastrand::Rng;
use malachite::base::num::arithmetic::traits::{CheckedSqrt, PowerOf2};
use malachite::base::num::conversion::traits::RoundingFrom;
use malachite::base::rounding_modes::RoundingMode;
use malachite::{Natural, Rational};
use num_complex::Complex64;

use crate::{Distribution, Function, Zp, dense, function};

/// A field. Exact ones answer `None` where a value does not exist; floats give NaN or infinity.
pub trait Scalar:
    Clone
    + Debug
    + PartialEq
    + Send
    + Sync
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + Neg<Output = Self>
    + 'static
{
    /// A whole number.
    fn whole(value: i32) -> Self;
    /// A constant, given both exactly and as the nearest float.
    fn constant(exact: &Rational, nearest: f64) -> Option<Self>;
    /// A random number. Only floats follow the distribution; exact fields need only be generic.
    fn random(distribution: Distribution, rng: &mut Rng) -> Self;
    /// The quotient.
    fn divide(&self, divisor: &Self) -> Option<Self>;
    /// The square root.
    fn square_root(&self) -> Option<Self>;
    /// The sine and cosine. Exact fields give a generic point of the unit circle, odd in the angle.
    fn sine_cosine(&self) -> Option<(Self, Self)> {
        let tangent = self.clone() * (Self::whole(7) + self.clone() * self.clone());
        let square = tangent.clone() * tangent.clone();
        let norm = Self::whole(1) + square.clone();
        let sine = (tangent.clone() + tangent).divide(&norm)?;
        Some((sine, (Self::whole(1) - square).divide(&norm)?))
    }
    /// Whether it counts as negative. In a prime field that is whether it is no square.
    #[doc(hidden)]
    fn is_below_zero(&self) -> bool {
        self.square_root().is_none()
    }
    /// The value of [`Function::PowerOfTwo`]. A prime field has no sizes, and gives `|x|` itself.
    #[doc(hidden)]
    fn power_of_two(&self) -> Self {
        match self.is_below_zero() {
            true => -self.clone(),
            false if self.magnitude() == 0.0 => Self::whole(1),
            false => self.clone(),
        }
    }
    /// A transcendental function. One of a single argument gets it twice. Exact fields give a
    /// fixed generic rational function.
    #[doc(hidden)]
    fn transcendental(function: Function, a: &Self, b: &Self) -> Option<Self> {
        function.stand_in(a, b)
    }
    /// How good a pivot this is: the size of a float, and 0 or 1 in an exact field.
    fn magnitude(&self) -> f64 {
        f64::from(*self != Self::whole(0))
    }
    /// A basis in general position, column-major, of the null space of a matrix of full row rank.
    fn null_space(rows: usize, cols: usize, matrix: &[Self]) -> Option<Vec<Self>> {
        dense::echelon_null_space(rows, cols, matrix)
    }
}

impl Scalar for Zp {
    fn whole(value: i32) -> Self {
        Self::new(value.into())
    }
    fn constant(exact: &Rational, _: f64) -> Option<Self> {
        let residue = |n: &Natural| i64::try_from(&(n % Natural::from(Self::PRIME))).map(Self::new);
        let size = residue(exact.numerator_ref()).ok()?;
        let size = size.divide(&residue(exact.denominator_ref()).ok()?)?;
        Some(if *exact < 0 { -size } else { size })
    }
    fn random(_: Distribution, rng: &mut Rng) -> Self {
        Self::new(rng.u32(1..Self::PRIME).into())
    }
    fn divide(&self, divisor: &Self) -> Option<Self> {
        Some(*self * divisor.inverse()?)
    }
    fn square_root(&self) -> Option<Self> {
        Some(self.pow(Self::PRIME / 4 + 1)).filter(|&root| root * root == *self)
    }
}

impl Scalar for Rational {
    fn whole(value: i32) -> Self {
        value.into()
    }
    fn constant(exact: &Rational, _: f64) -> Option<Self> {
        Some(exact.clone())
    }
    fn random(_: Distribution, rng: &mut Rng) -> Self {
        rng.i32(-30_000..=30_000).into()
    }
    fn divide(&self, divisor: &Self) -> Option<Self> {
        (*divisor != 0).then(|| self / divisor)
    }
    fn square_root(&self) -> Option<Self> {
        (*self >= 0).then(|| self.checked_sqrt())?
    }
    fn is_below_zero(&self) -> bool {
        *self < 0
    }
    fn power_of_two(&self) -> Self {
        match *self == 0 {
            true => Self::from(1),
            false => Self::power_of_2(self.floor_log_base_2_abs()),
        }
    }
}

impl Scalar for f64 {
    fn whole(value: i32) -> Self {
        value.into()
    }
    fn constant(_: &Rational, nearest: f64) -> Option<Self> {
        Some(nearest)
    }
    fn random(distribution: Distribution, rng: &mut Rng) -> Self {
        match distribution {
            Distribution::Uniform => rng.f64(),
            Distribution::Normal => {
                (-2.0 * libm::log(1.0 - rng.f64())).sqrt() * libm::cos(TAU * rng.f64())
            }
        }
    }
    fn divide(&self, divisor: &Self) -> Option<Self> {
        Some(self / divisor)
    }
    fn square_root(&self) -> Option<Self> {
        Some(self.sqrt())
    }
    fn sine_cosine(&self) -> Option<(Self, Self)> {
        Some(libm::sincos(*self))
    }
    fn is_below_zero(&self) -> bool {
        *self < 0.0
    }
    fn power_of_two(&self) -> Self {
        function::power_of_two(*self)
    }
    fn transcendental(function: Function, a: &Self, b: &Self) -> Option<Self> {
        function.of_floats(*a, *b)
    }
    #[inline]
    fn magnitude(&self) -> f64 {
        self.abs()
    }
    fn null_space(rows: usize, cols: usize, matrix: &[Self]) -> Option<Vec<Self>> {
        dense::householder_null_space(rows, cols, matrix, |&x| x, |x| x, |&x| x)
    }
}

impl Scalar for Complex64 {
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
        Some(self * crate::reciprocal(*divisor))
    }
    fn square_root(&self) -> Option<Self> {
        Some(function::square_root(*self))
    }
    fn sine_cosine(&self) -> Option<(Self, Self)> {
        let (sine, cosine) = libm::sincos(self.re);
        let (odd, even) = (libm::sinh(self.im), libm::cosh(self.im));
        Some((
            Self::new(sine * even, cosine * odd),
            Self::new(cosine * even, -sine * odd),
        ))
    }
    fn is_below_zero(&self) -> bool {
        self.re < 0.0
    }
    fn power_of_two(&self) -> Self {
        function::power_of_two(self.re.abs().max(self.im.abs())).into()
    }
    fn transcendental(function: Function, a: &Self, b: &Self) -> Option<Self> {
        function.of_complex(*a, *b)
    }
    #[inline]
    fn magnitude(&self) -> f64 {
        self.l1_norm()
    }
    fn null_space(rows: usize, cols: usize, matrix: &[Self]) -> Option<Vec<Self>> {
        dense::householder_null_space(rows, cols, matrix, Self::conj, Self::from, |x| x.re)
    }
}

/// The float nearest to a rational.
pub(crate) fn nearest_float(value: &Rational) -> f64 {
    f64::rounding_from(value, RoundingMode::Nearest).0
}
