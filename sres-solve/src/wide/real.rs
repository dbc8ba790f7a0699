//! Real numbers of N words. They live on the stack, which makes them many times faster than those
//! of a general library at the few words that are usual here.

use std::ops::{Add, Mul, Neg, Sub};

/// A difference that keeps fewer bits than this is only rounding, and becomes exactly zero.
const NOISE: u32 = 48;

/// ±0.`words`·2^`exponent`. The last word is the highest, and its top bit is set unless all are zero.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Real<const N: usize = 4> {
    words: [u64; N],
    exponent: i64,
    negative: bool,
}

/// The words of a number divided by 2^`by`.
fn shifted<const N: usize>(words: &[u64], by: i64) -> [u64; N] {
    let word = |place: i64| {
        words
            .get(place as usize)
            .map_or(0, |&word| u128::from(word))
    };
    std::array::from_fn(|place| {
        let low = place as i64 + (by >> 6);
        ((word(low + 1) << 64 | word(low)) >> (by & 63)) as u64
    })
}

/// The same in place, by less than a word.
fn shift_down<const N: usize>(words: &mut [u64; N], by: u32) {
    let mut higher = 0;
    for word in words.iter_mut().rev() {
        (*word, higher) = (*word >> by | higher << (64 - by), *word);
    }
}

/// The other way, with a word that comes in from below.
fn shift_up<const N: usize>(words: &mut [u64; N], by: u32, mut lower: u64) {
    for word in words {
        (*word, lower) = (*word << by | lower >> (64 - by), *word);
    }
}

impl<const N: usize> Real<N> {
    pub const ZERO: Self = Self {
        words: [0; N],
        exponent: i64::MIN / 4,
        negative: false,
    };
    /// How many bits of an operation can be trusted.
    pub const PRECISION: f64 = (64 * N as u32 - NOISE) as f64;

    /// The whole number with these words, the lowest first.
    pub fn from_words(words: &[u64], negative: bool) -> Self {
        let Some(top) = words.iter().rposition(|&word| word != 0) else {
            return Self::ZERO;
        };
        let exponent = 64 * (top as i64 + 1) - i64::from(words[top].leading_zeros());
        Self {
            words: shifted(words, exponent - 64 * N as i64),
            exponent,
            negative,
        }
    }

    pub fn is_zero(self) -> bool {
        self.words[N - 1] == 0
    }

    pub fn is_negative(self) -> bool {
        self.negative
    }

    pub fn abs(self) -> Self {
        Self {
            negative: false,
            ..self
        }
    }

    /// The e with 2^(e − 1) ≤ size < 2^e. It is hugely negative for zero.
    pub fn exponent(self) -> i64 {
        self.exponent
    }

    /// This times a power of two.
    pub fn scaled(mut self, power: i64) -> Self {
        if !self.is_zero() {
            self.exponent = (self.exponent + power).clamp(-1 << 40, 1 << 40);
        }
        self
    }

    /// The nearest float.
    pub fn rounded(self) -> f64 {
        let power = |exponent: i64| f64::from_bits(((exponent + 1023) as u64) << 52);
        let exponent = (self.exponent - 64).clamp(-2000, 2000);
        let size = self.words[N - 1] as f64 * power(exponent / 2) * power(exponent - exponent / 2);
        if self.negative { -size } else { size }
    }

    /// Enough of Newton's steps from a float.
    pub(super) fn iterate(start: Self, step: impl Fn(Self) -> Self) -> Self {
        (0..=N.ilog2()).fold(start, |x, _| step(x))
    }

    pub fn reciprocal(self) -> Option<Self> {
        (!self.is_zero()).then_some(())?;
        let start = Self::from(self.scaled(-self.exponent).rounded().recip());
        let two = Self::from(2.0);
        Some(Self::iterate(start.scaled(-self.exponent), |x| {
            x * (two - x * self)
        }))
    }
}

/// Anything but a finite number becomes zero.
impl<const N: usize> From<f64> for Real<N> {
    fn from(x: f64) -> Self {
        let (fraction, power) = (
            x.to_bits() & ((1 << 52) - 1),
            (x.to_bits() >> 52 & 0x7ff) as i64,
        );
        let whole = if x.is_finite() {
            fraction | u64::from(power > 0) << 52
        } else {
            0
        };
        Self::from_words(&[whole], x < 0.0).scaled(power.max(1) - 1075)
    }
}

impl<const N: usize> Add for Real<N> {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        let by_words = || self.words.iter().rev().cmp(other.words.iter().rev());
        let is_larger = self
            .exponent
            .cmp(&other.exponent)
            .then_with(by_words)
            .is_ge();
        let (mut sum, small) = if is_larger {
            (self, other)
        } else {
            (other, self)
        };
        let gap = sum.exponent - small.exponent;
        if gap >= 64 * N as i64 {
            return sum;
        }
        // Subtraction adds the complement and one.
        let subtracts = sum.negative != small.negative;
        let (mask, mut carry) = if subtracts { (u64::MAX, 1) } else { (0, 0) };
        let mut parts = small.words;
        match gap {
            0 => {}
            1..64 => shift_down(&mut parts, gap as u32),
            _ => parts = shifted(&small.words, gap),
        }
        for (word, part) in sum.words.iter_mut().zip(parts) {
            let total = u128::from(*word) + u128::from(part ^ mask) + carry;
            (*word, carry) = (total as u64, total >> 64);
        }
        if !subtracts && carry > 0 {
            shift_down(&mut sum.words, 1);
            sum.words[N - 1] |= 1 << 63;
            sum.exponent += 1;
        } else if let lost @ 1..64 = sum.words[N - 1].leading_zeros() {
            shift_up(&mut sum.words, lost, 0);
            sum.exponent -= i64::from(lost);
        } else if sum.is_zero() {
            let whole = Self::from_words(&sum.words, sum.negative);
            if whole.exponent <= i64::from(NOISE) {
                return Self::ZERO;
            }
            sum = whole.scaled(sum.exponent - 64 * N as i64);
        }
        sum
    }
}

impl<const N: usize> Mul for Real<N> {
    type Output = Self;
    fn mul(self, other: Self) -> Self {
        if self.is_zero() || other.is_zero() {
            return Self::ZERO;
        }
        let (mut words, mut dropped) = ([0; N], 0);
        for factor in other.words.map(u128::from) {
            let mut total = u128::from(self.words[0]) * factor + u128::from(words[0]);
            dropped = total as u64;
            for place in 1..N {
                total = u128::from(self.words[place]) * factor
                    + u128::from(words[place])
                    + (total >> 64);
                words[place - 1] = total as u64;
            }
            words[N - 1] = (total >> 64) as u64;
        }
        let is_short = words[N - 1] >> 63 == 0;
        if is_short {
            shift_up(&mut words, 1, dropped);
        }
        let negative = self.negative != other.negative;
        Self {
            words,
            exponent: self.exponent,
            negative,
        }
        .scaled(other.exponent - i64::from(is_short))
    }
}

impl<const N: usize> Neg for Real<N> {
    type Output = Self;
    fn neg(self) -> Self {
        Self {
            negative: !self.negative && !self.is_zero(),
            ..self
        }
    }
}

impl<const N: usize> Sub for Real<N> {
    type Output = Self;
    fn sub(self, other: Self) -> Self {
        self + -other
    }
}
