//! What a graph needs of wide numbers.

use sres_poly::{Distribution, Function, Rational, Rng, Scalar};

use super::Real;

/// Each halving of an angle costs a bit, and this many are within the noise of an operation.
const MOST_HALVINGS: i64 = 40;
/// Taylor's series at a quarter of a radian gains a word in fewer terms than this.
const TERMS_PER_WORD: i32 = 13;

impl<const N: usize> Scalar for Real<N> {
    fn whole(value: i32) -> Self {
        f64::from(value).into()
    }

    fn constant(exact: &Rational, _: f64) -> Option<Self> {
        let above = Self::from_words(&exact.numerator_ref().to_limbs_asc(), *exact < 0);
        above.divide(&Self::from_words(
            &exact.denominator_ref().to_limbs_asc(),
            false,
        ))
    }

    fn random(distribution: Distribution, rng: &mut Rng) -> Self {
        f64::random(distribution, rng).into()
    }

    fn divide(&self, divisor: &Self) -> Option<Self> {
        Some(*self * divisor.reciprocal()?)
    }

    fn square_root(&self) -> Option<Self> {
        if self.is_negative() || self.is_zero() {
            return self.is_zero().then_some(*self);
        }
        let half = self.exponent() / 2;
        let start = Self::from(self.scaled(-2 * half).rounded().sqrt().recip()).scaled(-half);
        let step = |x: Self| (x * (Self::from(3.0) - x * x * *self)).scaled(-1);
        Some(*self * Self::iterate(start, step))
    }

    /// Taylor's series at a fraction of the angle, which is then doubled.
    fn sine_cosine(&self) -> Option<(Self, Self)> {
        let halvings =
            Some((self.exponent() + 2).max(0)).filter(|&halvings| halvings < MOST_HALVINGS)?;
        let angle = self.scaled(-halvings);
        let (mut sine, mut cosine) = (Self::ZERO, Self::whole(1));
        for order in (1..TERMS_PER_WORD * N as i32).rev() {
            let share = angle.divide(&Self::whole(order))?;
            (sine, cosine) = (share * cosine, Self::whole(1) - share * sine);
        }
        let double = |(s, c): (Self, Self), _| ((s * c).scaled(1), c * c - s * s);
        Some((0..halvings).fold((sine, cosine), double))
    }

    fn is_below_zero(&self) -> bool {
        self.is_negative() && !self.is_zero()
    }

    fn power_of_two(&self) -> Self {
        self.rounded().power_of_two().into()
    }

    /// To the precision of a float, which moves the instance no more than its own rounding did.
    fn transcendental(function: Function, a: &Self, b: &Self) -> Option<Self> {
        let value = f64::transcendental(function, &a.rounded(), &b.rounded())?;
        value.is_finite().then(|| value.into())
    }

    /// Gram-Schmidt on the rows and then on random vectors, which no scale of a row disturbs.
    fn null_space(rows: usize, cols: usize, matrix: &[Self]) -> Option<Vec<Self>> {
        let inner = |a: &[Self], b: &[Self]| {
            (a.iter().zip(b)).fold(Self::ZERO, |sum, (&a, &b)| sum + a * b)
        };
        let (mut rng, mut basis) = (Rng::with_seed(0), Vec::new());
        for row in 0..cols {
            let entry = |col| {
                if row < rows {
                    matrix[col * rows + row]
                } else {
                    Self::from(rng.f64() - 0.5)
                }
            };
            let mut vector: Vec<Self> = (0..cols).map(entry).collect();
            for other in basis.chunks(cols) {
                let overlap = inner(other, &vector);
                (vector.iter_mut().zip(other)).for_each(|(x, &part)| *x = *x - overlap * part);
            }
            let scale = inner(&vector, &vector).square_root()?.reciprocal()?;
            basis.extend(vector.into_iter().map(|x| x * scale));
        }
        Some(basis.split_off(rows * cols))
    }

    fn magnitude(&self) -> f64 {
        self.abs().rounded()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn arithmetic_agrees_with_the_rationals() {
        let mut rng = Rng::with_seed(0);
        let wide = |x: &Rational| Real::<4>::constant(x, 0.0).unwrap();
        for _ in 0..2000 {
            let mut draw =
                || Rational::from_signeds(rng.i64(..), rng.i64(1..)) << rng.i32(-150..150);
            let (a, b) = (draw(), draw());
            let (x, y) = (wide(&a), wide(&b));
            assert_eq!(x * y - wide(&(&a * &b)), Real::ZERO);
            assert_eq!(x + y - wide(&(&a + &b)), Real::ZERO);
            assert_eq!(x.divide(&y).unwrap() - wide(&(&a / &b)), Real::ZERO);
            assert_eq!((x * x).square_root().unwrap() - x.abs(), Real::ZERO);
            assert_eq!(
                ((x + x.scaled(-200)) - x).rounded() as f32,
                x.scaled(-200).rounded() as f32
            );
        }
    }

    #[test]
    fn floats_and_angles_come_back() {
        for x in [0.0, -0.1, 5e-324, f64::MAX, 3.0] {
            assert_eq!(Real::<4>::from(x).rounded(), x);
        }
        let (sine, cosine) = Real::<4>::from(-7.5).sine_cosine().unwrap();
        assert!((sine.rounded() - libm::sin(-7.5)).abs() < 1e-15);
        assert_eq!(sine * sine + cosine * cosine - Real::from(1.0), Real::ZERO);
    }
}
