//! The functions of a graph that are neither rational, nor a square root, a sine or a cosine.

use num_complex::Complex64;

use crate::Scalar;

/// A function of one or more nodes.
///
/// A complex number counts as negative if its real part is, and a residue if it is no square. So in
/// every field `Abs(x) = Sign(x)·x`, and `Abs(x)` is the square root of x² that the field picks.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Function {
    /// `|x|`.
    Abs,
    /// −1 for a negative `x`, and 1 for any other, zero too.
    Sign,
    /// Of `(a, b, below, otherwise)`: `below` if `a < b`, and else `otherwise`.
    Select,
    /// A power of two within a factor of two of `|x|`, and 1 for zero. Only its size may matter.
    PowerOfTwo,
    /// Of `(y, x)`: the angle of the point `(x, y)`, in (−π, π].
    Atan2,
    /// The inverse sine.
    Asin,
    /// The inverse cosine.
    Acos,
    /// The exponential.
    Exp,
    /// The natural logarithm.
    Log,
    /// Of `(base, exponent)`, for an exponent that need not be whole.
    Power,
}

impl Function {
    /// How many arguments it takes.
    pub fn arity(self) -> usize {
        match self {
            Self::Select => 4,
            Self::Atan2 | Self::Power => 2,
            _ => 1,
        }
    }

    /// Its name, in lower case.
    pub fn name(self) -> &'static str {
        match self {
            Self::Abs => "abs",
            Self::Sign => "sign",
            Self::Select => "select",
            Self::PowerOfTwo => "power_of_two",
            Self::Atan2 => "atan2",
            Self::Asin => "asin",
            Self::Acos => "acos",
            Self::Exp => "exp",
            Self::Log => "log",
            Self::Power => "power",
        }
    }

    /// Whether exact fields have only a stand-in for it.
    pub fn is_transcendental(self) -> bool {
        !matches!(
            self,
            Self::Abs | Self::Sign | Self::Select | Self::PowerOfTwo
        )
    }

    /// Its value at [`Function::arity`] arguments.
    pub fn evaluate<S: Scalar>(self, arguments: &[S]) -> Option<S> {
        let choose = |negative: bool, a: S, b: S| Some(if negative { a } else { b });
        match (self, arguments) {
            (Self::Abs, [x]) => choose(x.is_below_zero(), -x.clone(), x.clone()),
            (Self::Sign, [x]) => choose(x.is_below_zero(), S::whole(-1), S::whole(1)),
            (Self::Select, [a, b, below, otherwise]) => {
                let difference = a.clone() - b.clone();
                choose(difference.is_below_zero(), below.clone(), otherwise.clone())
            }
            (Self::PowerOfTwo, [x]) => Some(x.power_of_two()),
            (Self::Atan2 | Self::Power, [a, b]) => S::transcendental(self, a, b),
            (Self::Asin | Self::Acos | Self::Exp | Self::Log, [x]) => S::transcendental(self, x, x),
            _ => None,
        }
    }

    /// A fixed rational function that stands for this one in an exact field. It has no identity in
    /// common with another, so that a coefficient that holds it is generic.
    pub(crate) fn stand_in<S: Scalar>(self, a: &S, b: &S) -> Option<S> {
        let weight = |step: i32| S::whole(101 + 14 * self as i32 + step);
        let above = (a.clone() * a.clone() + weight(0)) * a.clone() + weight(2) * b.clone();
        (above + weight(6)).divide(&(b.clone() * b.clone() + weight(8) * weight(8)))
    }

    /// A transcendental function of floats. The `libm` crate gives the same bits on every host.
    pub(crate) fn of_floats(self, a: f64, b: f64) -> Option<f64> {
        Some(match self {
            // Adding zero turns −0 into 0, so that a half turn is π and not −π.
            Self::Atan2 => libm::atan2(a + 0.0, b),
            Self::Asin => libm::asin(a),
            Self::Acos => libm::acos(a),
            Self::Exp => libm::exp(a),
            Self::Log => libm::log(a),
            Self::Power => libm::pow(a, b),
            Self::Abs | Self::Sign | Self::Select | Self::PowerOfTwo => return None,
        })
    }

    /// The principal value, which is that of floats wherever they have one.
    pub(crate) fn of_complex(self, a: Complex64, b: Complex64) -> Option<Complex64> {
        let real = self.of_floats(a.re, b.re)?;
        if a.im == 0.0 && b.im == 0.0 && !real.is_nan() {
            return Some(real.into());
        }
        let i = Complex64::I;
        let angle = |y: Complex64, x: Complex64| -i * logarithm(x + i * y);
        Some(match self {
            Self::Atan2 => {
                let length = square_root(a * a + b * b);
                angle(a * reciprocal(length), b * reciprocal(length))
            }
            Self::Asin => angle(a, square_root(1.0 - a * a)),
            Self::Acos => angle(square_root(1.0 - a * a), a),
            Self::Exp => exponential(a),
            Self::Log => logarithm(a),
            _ => exponential(b * logarithm(a)),
        })
    }
}

fn logarithm(z: Complex64) -> Complex64 {
    let size = libm::hypot(z.re, z.im);
    Complex64::new(libm::log(size), libm::atan2(z.im + 0.0, z.re))
}

fn exponential(z: Complex64) -> Complex64 {
    let (sine, cosine) = libm::sincos(z.im);
    Complex64::new(cosine, sine) * libm::exp(z.re)
}

/// |z|, to the same last bit on every system.
#[doc(hidden)]
pub fn modulus(z: Complex64) -> f64 {
    libm::hypot(z.re, z.im)
}

/// 1/z, without overflow on the way.
#[doc(hidden)]
pub fn reciprocal(z: Complex64) -> Complex64 {
    let length = modulus(z);
    z.conj() / length / length
}

/// The principal square root. The larger part is found first, so that nothing cancels.
pub(crate) fn square_root(z: Complex64) -> Complex64 {
    let (larger, smaller) = match z.im == 0.0 {
        true => (z.re.abs().sqrt(), 0.0),
        false => {
            let larger = (0.5 * libm::hypot(z.re, z.im) + 0.5 * z.re.abs()).sqrt();
            (larger, 0.5 * z.im.abs() / larger)
        }
    };
    match z.re < 0.0 {
        true => Complex64::new(smaller, larger.copysign(z.im)),
        false => Complex64::new(larger, smaller.copysign(z.im)),
    }
}

/// The greatest power of two that is at most `|x|`, and 1 where floats have no normal one.
pub(crate) fn power_of_two(x: f64) -> f64 {
    const EXPONENT_BITS: u64 = 0x7ff << 52;
    match x.is_normal() {
        true => f64::from_bits(x.to_bits() & EXPONENT_BITS),
        false => 1.0,
    }
}
