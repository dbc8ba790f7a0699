//! The numbers in which offline rows are eliminated.

use sres_poly::{DoubleDouble, Rational, Scalar, Zp};

/// With more words above and below its line, a fraction is longer than a [`Rounded`] one, and its
/// arithmetic takes tens of times as long.
const MOST_WORDS: u64 = 8;
/// A sum that is zero in Z_p is so in truth if it has cancelled to this share. Otherwise that is chance.
const CANCELLED: f64 = 1e-12;
/// The bit below a number's highest in which it takes its residue. A residue has 31 bits, so 106 stay.
const RESIDUE_BIT: i64 = 138;

/// What Gauss-Jordan elimination asks of its numbers.
pub(crate) trait Weight: Clone {
    /// What pivots are ordered by.
    type Size: Ord;
    /// The time of a product and a sum, in those of the quickest kind.
    const COST: usize;

    fn size(&self) -> Self::Size;
    fn is_zero(&self) -> bool;
    fn times(&self, other: &Self) -> Self;
    fn plus(self, other: Self) -> Self;
    /// −1 over it.
    fn pivot_scale(&self) -> Option<Self>;
    /// Whether it is of use to go on in these numbers.
    fn is_fit(&self) -> bool;
}

impl Weight for Rational {
    type Size = Self;
    const COST: usize = 4;

    fn size(&self) -> Self {
        self * self
    }

    fn is_zero(&self) -> bool {
        *self == 0
    }

    fn times(&self, other: &Self) -> Self {
        self * other
    }

    fn plus(self, other: Self) -> Self {
        self + other
    }

    fn pivot_scale(&self) -> Option<Self> {
        Self::from(-1).divide(self)
    }

    fn is_fit(&self) -> bool {
        self.numerator_ref().limb_count() + self.denominator_ref().limb_count() <= MOST_WORDS
    }
}

/// All that later steps ask of a fraction: twice the digits of a float, and its residue in Z_p, which
/// tells what is exactly zero.
#[derive(Clone, Copy)]
pub(crate) struct Rounded(DoubleDouble, Zp);

impl Rounded {
    pub fn of(exact: &Rational) -> Option<Self> {
        Some(Self(exact.into(), Zp::constant(exact, 0.0)?))
    }

    /// A short fraction with these digits and this residue.
    pub fn fraction(self) -> Option<Rational> {
        let [high, low] = [self.0.high(), self.0.low()].map(Rational::try_from);
        let digits = high.ok()? + low.ok()?;
        let exponent = (self.0.high().abs().to_bits() >> 52) as i64 - 1023;
        let unit = Rational::from(1) << (exponent - RESIDUE_BIT);
        let units = (self.1 - Zp::constant(&digits, 0.0)?).divide(&Zp::constant(&unit, 0.0)?)?;
        Some(digits + unit * Rational::from(units.value()))
    }
}

impl Weight for Rounded {
    type Size = (bool, u64);
    const COST: usize = 1;

    fn size(&self) -> Self::Size {
        (self.1.value() != 0, self.0.high().abs().to_bits())
    }

    fn is_zero(&self) -> bool {
        self.size() == (false, 0)
    }

    fn times(&self, other: &Self) -> Self {
        Self(self.0 * other.0, self.1 * other.1)
    }

    fn plus(self, other: Self) -> Self {
        let (sum, residue) = (self.0 + other.0, self.1 + other.1);
        let is_zero = residue.value() == 0 && sum.high().abs() < CANCELLED * self.0.high().abs();
        Self(if is_zero { 0.0.into() } else { sum }, residue)
    }

    fn pivot_scale(&self) -> Option<Self> {
        Some(Self(DoubleDouble::from(-1.0) / self.0, -self.1.inverse()?))
    }

    fn is_fit(&self) -> bool {
        self.0.high().is_finite()
    }
}
