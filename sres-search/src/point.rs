//! Monomials packed into one number, so that the search multiplies by adding.

use std::ops::{Add, Neg, Sub};

use sres_poly::{Monomial, Rng};

/// A monomial's exponents, as the signed digits of a number.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct Point(i128);

impl Add for Point {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        Self(self.0.wrapping_add(other.0))
    }
}

impl Sub for Point {
    type Output = Self;
    fn sub(self, other: Self) -> Self {
        Self(self.0.wrapping_sub(other.0))
    }
}

impl Neg for Point {
    type Output = Self;
    fn neg(self) -> Self {
        Self::default() - self
    }
}

/// In order, and each once.
pub(super) fn sorted(points: impl IntoIterator<Item = Point>) -> Vec<Point> {
    let mut all = Vec::from_iter(points);
    all.sort_unstable();
    all.dedup();
    all
}

/// The Minkowski sum, sorted.
pub(super) fn sum(points: &[Point], steps: &[Point]) -> Vec<Point> {
    let moved = |&step: &Point| points.iter().map(move |&point| point + step);
    sorted(steps.iter().flat_map(moved))
}

/// The packing for some number of unknowns.
#[derive(Clone, Copy, Debug)]
pub(super) struct Lattice {
    pub(super) unknowns: usize,
    bits: usize,
}

impl Lattice {
    /// `None` if the digits would be too small for equations of this degree.
    pub(super) fn new(unknowns: usize, degree: i32) -> Option<Self> {
        let bits = (126 / unknowns.max(1)).min(24);
        (i64::from(degree) * 8 < 1 << bits).then_some(Self { unknowns, bits })
    }

    pub(super) fn unit(self, unknown: usize) -> Point {
        Point(1 << (self.bits * unknown))
    }

    pub(super) fn pack(self, exponents: &[i32]) -> Point {
        Point(
            (exponents.iter().rev())
                .fold(0, |high, &digit| (high << self.bits) + i128::from(digit)),
        )
    }

    pub(super) fn exponents(self, point: Point) -> impl Iterator<Item = i32> {
        let mut rest = point.0;
        (0..self.unknowns).map(move |_| {
            let digit = (rest as i32) << (32 - self.bits) >> (32 - self.bits);
            rest = (rest - i128::from(digit)) >> self.bits;
            digit
        })
    }

    pub(super) fn unpack(self, point: Point) -> Monomial {
        Monomial::new(self.exponents(point).collect())
    }

    /// The mean of some points.
    fn mean(self, points: &[Point]) -> Vec<f64> {
        let mut sums = vec![0.0; self.unknowns];
        for &point in points {
            (sums.iter_mut().zip(self.exponents(point)))
                .for_each(|(sum, exponent)| *sum += f64::from(exponent));
        }
        Vec::from_iter(sums.iter().map(|sum| sum / points.len().max(1) as f64))
    }

    /// The point that is nearest to their mean.
    pub(super) fn middle(self, points: &[Point]) -> Point {
        self.pack(&Vec::from_iter(
            self.mean(points).iter().map(|mean| mean.round() as i32),
        ))
    }

    /// A random linear function of the exponents, with weights from −1 to 1.
    pub(super) fn random_height(self, rng: &mut Rng) -> impl Fn(Point) -> f64 + use<> {
        let weights: Vec<f64> = (0..self.unknowns).map(|_| 2.0 * rng.f64() - 1.0).collect();
        move |point| {
            self.exponents(point)
                .zip(&weights)
                .map(|(exponent, weight)| f64::from(exponent) * weight)
                .sum()
        }
    }

    /// A random weighted degree, with weights that differ by a factor of up to three.
    pub(super) fn random_degree(self, rng: &mut Rng) -> impl Fn(Point) -> f64 + use<> {
        let (height, tilt) = (self.random_height(rng), 0.5 * rng.f64());
        move |point| f64::from(self.exponents(point).sum::<i32>()) + tilt * height(point)
    }

    /// A random squared distance from a place within `spread` of the middle of `points`. The total
    /// degree counts as one more coordinate, so that a simplex is round.
    pub(super) fn distance_from_middle(
        self,
        points: &[Point],
        spread: f64,
        rng: &mut Rng,
    ) -> impl Fn(Point) -> f64 + use<> {
        let mut middle = self.mean(points);
        (middle.iter_mut()).for_each(|mean| *mean += spread * (2.0 * rng.f64() - 1.0));
        let weights: Vec<f64> = (0..=self.unknowns).map(|_| 0.2 + rng.f64()).collect();
        move |point| {
            let (mut total, mut distance) = (0.0, 0.0);
            for ((exponent, middle), weight) in self.exponents(point).zip(&middle).zip(&weights) {
                let offset = f64::from(exponent) - middle;
                total += offset;
                distance += weight * offset * offset;
            }
            distance + weights[self.unknowns] * total * total
        }
    }

    /// The actions x and 1/x of every unknown: the paper's two partitions.
    pub(super) fn steps(self) -> Vec<Point> {
        (0..self.unknowns)
            .flat_map(|unknown| [self.unit(unknown), -self.unit(unknown)])
            .collect()
    }
}
