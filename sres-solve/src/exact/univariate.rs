//! Rouillier's rational univariate representation.
//!
//! A linear form t takes a different value at each root. The traces of tʲ and x·tʲ in the quotient
//! ring give a polynomial f with those values as simple roots, and for each unknown x a numerator g
//! with g(t) = multiplicity · x · f′(t) at every root. Polynomials have their constant terms first.

use sres_poly::{Rng, Zp};

use super::Budget;
use super::confirm::{ACCURACY, Counts, Guess};
use super::number::{Number, add_multiple, dot};
use super::quotient::{Form, Ring};
use crate::wide::{Complex, Dense, Real, are_isolated};

/// Aberth's iteration takes some tens of steps a root, and one more for each two bits of a cluster.
const STEPS_PER_ROOT: usize = 60;
const STEPS_PER_WORD: usize = 16;

struct Representation<S> {
    /// f, which is monic.
    eliminant: Vec<S>,
    /// The numerator of 1, and then that of each unknown.
    numerators: Vec<Vec<S>>,
}

/// The quotient, with the remainder left in `dividend`, perhaps with zeros on top.
fn divide<S: Number>(dividend: &mut Vec<S>, divisor: &[S]) -> Option<Vec<S>> {
    let (lead, lower) = divisor.split_last()?;
    let scale = S::whole(1).divide(lead)?;
    let mut quotient = Vec::new();
    while dividend.len() > lower.len() {
        let factor = dividend.pop()? * scale;
        let shift = dividend.len() - lower.len();
        add_multiple(&mut dividend[shift..], -factor, lower);
        quotient.push(factor);
    }
    quotient.reverse();
    Some(quotient)
}

/// Euclid's algorithm. `length` tells how many of a remainder's coefficients count.
fn common_divisor<S: Number>(
    mut a: Vec<S>,
    mut b: Vec<S>,
    mut length: impl FnMut(&[S]) -> usize,
) -> Option<Vec<S>> {
    loop {
        b.truncate(length(&b));
        if b.is_empty() {
            let lead = [*a.last()?];
            return divide(&mut a, &lead);
        }
        divide(&mut a, &b)?;
        std::mem::swap(&mut a, &mut b);
    }
}

fn exact_length(polynomial: &[Zp]) -> usize {
    polynomial
        .iter()
        .rposition(|c| !c.vanishes())
        .map_or(0, |top| top + 1)
}

/// `repeated` gives the greatest common divisor of a polynomial and its derivative.
fn represent<S: Number>(
    ring: &Ring<S>,
    traces: &[S],
    form: &Form,
    repeated: impl FnOnce(Vec<S>, Vec<S>) -> Option<Vec<S>>,
    budget: &Budget,
) -> Option<Representation<S>> {
    let (size, multiples) = (ring.size(), ring.multiples(form)?);
    let present = multiples.iter().flatten().filter(|c| !c.vanishes()).count();
    // Functional j takes an element to the trace of its product with tʲ.
    let mut functionals = vec![traces.to_vec()];
    for power in 0..size {
        budget.spend(present + size * (2 * ring.unknowns() + 4), ring.words)?;
        functionals.push(
            multiples
                .iter()
                .map(|multiple| dot(&functionals[power], multiple))
                .collect(),
        );
    }

    // Newton's identities give the characteristic polynomial, highest term first.
    let power_sums: Vec<S> = functionals.iter().map(|functional| functional[0]).collect();
    let mut characteristic = vec![S::whole(1)];
    for degree in 1..=size as i32 {
        let terms = characteristic.iter().rev().zip(&power_sums[1..]);
        let sum = terms.fold(S::whole(0), |sum, (&c, &power_sum)| sum + c * power_sum);
        characteristic.push(sum.divide(&S::whole(-degree))?);
    }
    characteristic.reverse();
    let derivative = (1..)
        .zip(&characteristic[1..])
        .map(|(power, &c)| S::whole(power) * c);
    let repeated = repeated(characteristic.clone(), derivative.collect())?;
    let eliminant = divide(&mut characteristic, &repeated)?;

    let numerator = |traces: &[S]| {
        (1..eliminant.len())
            .map(|from| dot(traces, &eliminant[from..]))
            .collect()
    };
    let mut numerators = vec![numerator(&power_sums)];
    for unknown in 0..ring.unknowns() {
        let traces = functionals
            .iter()
            .map(|functional| ring.at_product(functional, unknown, 0));
        numerators.push(numerator(&traces.collect::<Vec<_>>()));
    }
    Some(Representation {
        eliminant,
        numerators,
    })
}

/// The roots of a polynomial that has no multiple one, each with the binary logarithm of its error.
/// Real ones are exactly so, and of a conjugate pair only the upper one is listed.
pub(super) fn upper_roots<const N: usize>(
    polynomial: &Dense<N>,
    budget: &Budget,
) -> Option<Vec<(Complex<N>, f64)>> {
    let mut values = polynomial.starts();
    let degree = values.len();
    let mut steps = 0..degree * (STEPS_PER_ROOT + STEPS_PER_WORD * N);
    let may_step = || steps.next().and(budget.spend(5 * degree, N));
    let radii = polynomial
        .find_roots(&mut values, may_step)
        .filter(|radii| are_isolated(&values, radii))?;
    let upper =
        |(value, radius): (Complex<N>, f64)| match Complex::from(value.im).log_size() <= radius {
            true => Some((value.re.into(), radius)),
            false => (!value.im.is_negative()).then_some((value, radius)),
        };
    Some(values.into_iter().zip(radii).filter_map(upper).collect())
}

/// What the representation modulo the prime tells about the roots.
pub(super) struct Profile {
    pub counts: Counts,
    /// The length of each remainder in Euclid's algorithm for the repeated factors.
    remainders: Vec<usize>,
}

impl Profile {
    /// A random form nearly always separates the roots. If some coincide, a second has its say.
    pub fn of_separating_form(
        ring: &Ring<Zp>,
        scales: &[i64],
        budget: &Budget,
    ) -> Option<(Form, Self)> {
        let (traces, mut rng) = (ring.traces(budget)?, Rng::with_seed(0));
        let mut attempt = || {
            let form = Form::random(scales, &mut rng);
            Self::new(ring, &traces, &form, budget).map(|profile| (form, profile))
        };
        let first = attempt()?;
        if first.1.counts.distinct == ring.size() {
            return Some(first);
        }
        Some(std::cmp::max_by_key(first, attempt()?, |pair| {
            pair.1.counts.distinct
        }))
    }

    fn new(ring: &Ring<Zp>, traces: &[Zp], form: &Form, budget: &Budget) -> Option<Self> {
        let mut remainders = Vec::new();
        let note = |remainder: &[Zp]| {
            remainders.push(exact_length(remainder));
            exact_length(remainder)
        };
        let Representation {
            eliminant,
            numerators,
        } = represent(
            ring,
            traces,
            form,
            |a, b| common_divisor(a, b, note),
            budget,
        )?;
        let zeros = |numerator: Vec<Zp>| {
            Some(common_divisor(eliminant.clone(), numerator, exact_length)?.len() - 1)
        };
        Some(Self {
            counts: Counts {
                total: ring.size(),
                distinct: eliminant.len() - 1,
                zeros: numerators
                    .into_iter()
                    .skip(1)
                    .map(zeros)
                    .collect::<Option<_>>()?,
            },
            remainders,
        })
    }

    /// Every root, from the representation in wide floats. Of a conjugate pair only one is listed.
    pub fn guesses<const N: usize>(
        &self,
        ring: &Ring<Real<N>>,
        form: &Form,
        scales: &[i64],
        budget: &Budget,
    ) -> Option<Vec<Guess<N>>> {
        let mut lengths = self.remainders.iter().copied();
        let repeated = |a, b| common_divisor(a, b, |_| lengths.next().unwrap_or(0));
        let Representation {
            eliminant,
            numerators,
        } = represent(ring, &ring.traces(budget)?, form, repeated, budget)?;
        let eliminant = Dense::new(eliminant);
        let (derivative, numerators) = (
            eliminant.derivative(),
            Vec::from_iter(numerators.into_iter().map(Dense::new)),
        );
        // The coefficients are taken to have lost half of their digits. Confirming the roots tests that.
        let assumed = -Real::<N>::PRECISION / 2.0;
        let mut guesses = Vec::new();
        for (value, radius) in upper_roots(&eliminant, budget)? {
            let doubt = assumed.max(radius - value.log_size());
            let (weight, weight_error) = numerators[0].at(value, doubt);
            let (scale, slope) = (weight.reciprocal()?, derivative.at(value, doubt).0);
            let multiplicity = weight.ratio(slope).re.round();
            let excess = (weight - slope * multiplicity).log_size() - slope.log_size();
            (multiplicity >= 1.0 && (multiplicity == 1.0 || excess < -ACCURACY)).then_some(())?;
            let coordinate = |(numerator, &size): (&Dense<N>, &i64)| {
                let (above, error) = numerator.at(value, doubt);
                let x = above * scale;
                let error = error.max(weight_error + x.log_size()) - weight.log_size();
                (x, error.max(size as f64 + assumed))
            };
            let (point, radii) = numerators[1..].iter().zip(scales).map(coordinate).unzip();
            guesses.push(Guess {
                point,
                radii,
                multiplicity: multiplicity as usize,
            });
        }
        Some(guesses)
    }
}
