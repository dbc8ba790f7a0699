//! The verdict on guesses at all the roots: they must solve the equations, lie apart, and be as many
//! as were counted modulo the prime. Sizes and errors are binary logarithms here.

use sres_poly::{Complex64, Monomial, Polynomial};

use super::Budget;
use crate::located::Located;
use crate::wide::{Complex, Real};

/// How many bits of each unknown must be right: a float's 53, with some to spare.
pub(super) const ACCURACY: f64 = 64.0;
/// The bits by which an estimate of an error may fall short, as it counts only the largest term.
const MARGIN: f64 = 12.0;
/// Quadratic convergence takes one correct bit to the highest precision in 12 steps.
const MOST_STEPS: usize = 16;

/// What is known of the roots before they are found.
pub(super) struct Counts {
    /// The number of roots, with multiplicity.
    pub total: usize,
    pub distinct: usize,
    /// At how many of the distinct roots each unknown is zero.
    pub zeros: Vec<usize>,
}

/// A root, which stands for its conjugate too.
pub(super) struct Guess<const N: usize> {
    pub point: Vec<Complex<N>>,
    /// How far each unknown may be off. Newton's method finds these for a simple root.
    pub radii: Vec<f64>,
    pub multiplicity: usize,
}

impl<const N: usize> Guess<N> {
    pub fn simple(point: Vec<Complex<N>>) -> Self {
        Self {
            point,
            radii: Vec::new(),
            multiplicity: 1,
        }
    }

    fn is_real(&self) -> bool {
        (self.point.iter().zip(&self.radii))
            .all(|(x, radius)| Complex::from(x.im).log_size() <= radius + MARGIN)
    }

    /// Whether an unknown is not known to full accuracy, as a zero never is.
    fn is_blurred(&self, unknown: usize) -> bool {
        self.point[unknown].log_size() <= self.radii[unknown] + ACCURACY
    }

    /// Whether it is clear of another root, and of that root's conjugate.
    fn is_apart_from(&self, other: &Self) -> bool {
        let differs = |k: usize, im: Real<N>| {
            let gap = self.point[k]
                - Complex {
                    re: other.point[k].re,
                    im,
                };
            gap.log_size() > self.radii[k].max(other.radii[k]) + 2.0 * MARGIN
        };
        let mut unknowns = 0..self.point.len();
        unknowns.clone().any(|k| differs(k, other.point[k].im))
            && unknowns.any(|k| differs(k, -other.point[k].im))
    }

    fn rounded(&self, reported: usize) -> Located {
        let real = self.is_real();
        let unknown = |k: usize| {
            let (x, least) = (self.point[k], self.point[k].log_size() + 2.0 - ACCURACY);
            let part = |part: Real<N>| match self.is_blurred(k)
                || Complex::from(part).log_size() < least
            {
                true => 0.0,
                false => part.rounded(),
            };
            Complex64::new(part(x.re), if real { 0.0 } else { part(x.im) })
        };
        Located {
            point: (0..reported).map(unknown).collect(),
            multiplicity: self.multiplicity,
            real,
            radii: Vec::new(),
        }
    }
}

/// The powers of the unknowns at one point.
struct Powers<const N: usize>(Vec<Vec<Complex<N>>>);

impl<const N: usize> Powers<N> {
    fn new(point: &[Complex<N>], degree: usize) -> Self {
        let powers = |&x: &Complex<N>| {
            std::iter::successors(Some(x), |&power| Some(power * x))
                .take(degree)
                .collect()
        };
        Self(point.iter().map(powers).collect())
    }

    /// A term's value, or its derivative by an unknown that it holds.
    fn term(&self, (monomial, coefficient): &(Monomial, Real<N>), by: Option<usize>) -> Complex<N> {
        let lowered = |(k, &power): (usize, &i32)| {
            let power = power as usize - usize::from(by == Some(k));
            Some(self.0[k][power.checked_sub(1)?])
        };
        let product = monomial
            .exponents()
            .iter()
            .enumerate()
            .filter_map(lowered)
            .reduce(|a, b| a * b);
        let value = product.map_or((*coefficient).into(), |product| *coefficient * product);
        by.map_or(value, |k| value * f64::from(monomial.exponents()[k]))
    }

    fn value(&self, polynomial: &Polynomial<Real<N>>, by: Option<usize>) -> Complex<N> {
        let terms =
            (polynomial.terms().iter()).filter(|term| by.is_none_or(|k| term.0.exponents()[k] > 0));
        terms.fold(Complex::ZERO, |sum, term| sum + self.term(term, by))
    }
}

/// The size of a term where the unknowns have these sizes.
fn term_size<const N: usize>((monomial, coefficient): &(Monomial, Real<N>), sizes: &[f64]) -> f64 {
    let factors = monomial
        .exponents()
        .iter()
        .zip(sizes)
        .filter(|pair| *pair.0 > 0);
    Complex::from(*coefficient).log_size()
        + factors
            .map(|(&power, size)| f64::from(power) * size)
            .sum::<f64>()
}

fn greatest(sizes: impl IntoIterator<Item = f64>) -> f64 {
    sizes.into_iter().fold(f64::NEG_INFINITY, f64::max)
}

pub(super) struct Judge<'a, const N: usize> {
    pub polynomials: &'a [Polynomial<Real<N>>],
    pub scales: &'a [i64],
    /// How many of the unknowns are the system's own.
    pub reported: usize,
    pub counts: &'a Counts,
    pub budget: &'a Budget<'a>,
}

impl<const N: usize> Judge<'_, N> {
    /// The roots in double precision, if these guesses lead to all of them.
    pub fn confirm(&self, mut guesses: Vec<Guess<N>>) -> Option<Vec<Located>> {
        for place in 0..guesses.len() {
            let (earlier, rest) = guesses.split_at_mut(place);
            let guess = &mut rest[0];
            if guess.multiplicity == 1 {
                self.refine(guess)?;
            }
            (self.solves_all(guess) && earlier.iter().all(|other| guess.is_apart_from(other)))
                .then_some(())?;
        }
        let count = |each: &dyn Fn(&Guess<N>) -> usize| -> usize {
            guesses
                .iter()
                .map(|guess| each(guess) * if guess.is_real() { 1 } else { 2 })
                .sum()
        };
        // Every zero is blurred, so the count tells when nothing else is.
        let mut zeros = self.counts.zeros.iter().enumerate();
        let is_complete = count(&|_| 1) == self.counts.distinct
            && count(&|guess| guess.multiplicity) == self.counts.total
            && zeros.all(|(k, &zeros)| count(&|guess| guess.is_blurred(k).into()) == zeros);
        is_complete.then(|| {
            guesses
                .iter()
                .map(|guess| guess.rounded(self.reported))
                .collect()
        })
    }

    fn powers(&self, point: &[Complex<N>]) -> Powers<N> {
        let monomials = self.polynomials.iter().flat_map(Polynomial::support);
        let degree = monomials.flat_map(Monomial::exponents).max();
        Powers::new(point, degree.map_or(0, |&degree| degree as usize))
    }

    /// Whether no equation has a larger value than the radii account for.
    fn solves_all(&self, guess: &Guess<N>) -> bool {
        let powers = self.powers(&guess.point);
        let sizes = Vec::from_iter(
            (guess.point.iter().zip(&guess.radii)).map(|(x, radius)| x.log_size().max(*radius)),
        );
        let allowed = |term: &(Monomial, Real<N>)| {
            let held = (0..sizes.len()).filter(|&k| term.0.exponents()[k] > 0);
            term_size(term, &sizes)
                + greatest(held.map(|k| guess.radii[k] - sizes[k])).max(-Real::<N>::PRECISION)
        };
        (self.polynomials.iter()).all(|f| {
            powers.value(f, None).log_size() <= greatest(f.terms().iter().map(allowed)) + MARGIN
        })
    }

    /// Newton's steps, until each unknown is accurate or lost in rounding.
    fn refine(&self, guess: &mut Guess<N>) -> Option<()> {
        let (unknowns, rows) = (guess.point.len(), self.polynomials.len());
        let degrees = self
            .polynomials
            .iter()
            .flat_map(Polynomial::support)
            .map(|m| m.degree() as usize);
        let operations = degrees
            .map(|degree| degree * degree.min(unknowns))
            .sum::<usize>()
            + unknowns * rows * (unknowns + rows);
        for _ in 0..MOST_STEPS {
            self.budget.spend(2 * operations, N)?;
            let (steps, noise): (Vec<f64>, Vec<f64>) =
                self.step(&mut guess.point)?.into_iter().unzip();
            guess.radii = steps
                .iter()
                .zip(&noise)
                .map(|(step, noise)| step.max(*noise))
                .collect();
            let is_settled = |k: usize| steps[k] < noise[k] + MARGIN || !guess.is_blurred(k);
            if (0..unknowns).all(is_settled) {
                return Some(());
            }
        }
        None
    }

    /// A step on those equations that pivoting picks. Returns how far it moved each unknown, and how
    /// far rounding may have.
    fn step(&self, point: &mut [Complex<N>]) -> Option<Vec<(f64, f64)>> {
        let (unknowns, count) = (point.len(), self.polynomials.len());
        let powers = self.powers(point);
        // An unknown counts as at least this large, so that zero has a neighbourhood.
        let floor = |k: usize| self.scales[k] as f64 - Real::<N>::PRECISION / 4.0;
        let sizes = Vec::from_iter((0..unknowns).map(|k| point[k].log_size().max(floor(k))));
        // The rows of [J, f, I], each in units of its equation's largest term.
        let row = |(place, f): (usize, &Polynomial<Real<N>>)| -> Vec<Complex<N>> {
            let top = greatest(f.terms().iter().map(|term| term_size(term, &sizes)));
            let top = if top.is_finite() { top as i64 } else { 0 };
            let entries = (0..unknowns)
                .map(Some)
                .chain([None])
                .map(|by| powers.value(f, by).map(|x| x.scaled(-top)));
            entries
                .chain((0..count).map(|other| f64::from(other == place).into()))
                .collect()
        };
        let mut rows: Vec<_> = self.polynomials.iter().enumerate().map(row).collect();
        for col in 0..unknowns {
            let best = (col..count).max_by_key(|&row| {
                rows[row][col]
                    .re
                    .exponent()
                    .max(rows[row][col].im.exponent())
            })?;
            rows.swap(col, best);
            let scale = rows[col][col].reciprocal()?;
            let pivot: Vec<Complex<N>> = rows[col].iter().map(|&entry| entry * scale).collect();
            for row in &mut rows {
                let factor = row[col];
                (col + 1..row.len()).for_each(|j| row[j] = row[j] - factor * pivot[j]);
            }
            rows[col] = pivot;
        }
        let moves = point
            .iter_mut()
            .zip(&rows)
            .enumerate()
            .map(|(k, (x, row))| {
                *x = *x - row[unknowns];
                let gain = greatest(row[unknowns + 1..].iter().map(|entry| entry.log_size()));
                (
                    row[unknowns].log_size(),
                    gain.max(sizes[k]) - Real::<N>::PRECISION,
                )
            });
        Some(moves.collect())
    }
}
