//! A second opinion on a characteristic polynomial that was computed without pivoting.
//!
//! Such a polynomial can lose its digits to cancellation. Real roots may then turn into complex
//! pairs, which leaves none to polish and so none to give it away.

use sres_poly::Zp;

use super::chains::Chains;
use super::eliminated::Eliminated;
use super::pivots::Sampled;
use crate::memory::Reduced;
use crate::trace::program::{Function, ONE, Program, Value, ZERO, minus, plus};

/// By how much of its size the constant term may differ from the determinant.
const TOLERANCE: f64 = 1e-6;
/// Eigenvalues below this share of the scale need only be near zero.
const SMALL: f64 = 1e-3;

/// P(λ), the action's eigenproblem with a row and a column for each chain.
pub(crate) struct Pencil<'a> {
    pub chains: &'a Chains,
    pub reduced: &'a Reduced,
    pub samples: &'a [Eliminated],
}

impl Pencil<'_> {
    /// The polynomial's error at a typical eigenvalue, as a share of its terms there.
    pub fn misfit(&self, program: &mut Program, polynomial: &[Value], typical: f64) -> Value {
        let (mut terms, mut sizes) = (Vec::new(), Vec::new());
        for (&coefficient, power) in polynomial.iter().zip(powers(typical)) {
            terms.push(plus(program.constant(power), coefficient));
            sizes.push(plus(
                program.constant(power.abs()),
                program.abs(coefficient),
            ));
        }
        let (value, size) = (program.sum(terms), program.sum(sizes));
        let error = self.error(program, value, typical);
        program.call(Function::Divide, &[error, size])
    }

    /// Positive if the constant term is wrong, which spoils the small eigenvalues alone. If zero
    /// `is_infinity`, two roots near it may be as wrong as rounding makes them.
    pub fn misfit_at_zero(
        &self,
        program: &mut Program,
        polynomial: &[Value],
        scale: f64,
        is_infinity: bool,
    ) -> Value {
        let mut terms = vec![plus(ONE, self.error(program, polynomial[0], 0.0))];
        let lowest = polynomial.iter().take(2 + usize::from(is_infinity));
        for (&coefficient, weight) in lowest.zip(powers(SMALL * scale)) {
            let weight = program.constant(TOLERANCE * weight);
            terms.push(minus(weight, program.abs(coefficient)));
        }
        program.sum(terms)
    }

    /// How far a value is from the determinant at a place, whatever their signs.
    fn error(&self, program: &mut Program, value: Value, place: f64) -> Value {
        let determinant = self.determinant(program, place);
        let [value, determinant] = [value, determinant].map(|value| program.abs(value));
        let difference = program.subtract(value, determinant);
        program.abs(difference)
    }

    /// An entry's columns in the reduced rows with their weights, and the term that it adds to them.
    fn entry(&self, row: usize, chain: usize, place: f64) -> (Vec<(usize, f64)>, f64) {
        let members = self.chains.members(chain);
        let last = powers(place).nth(members.len()).filter(|_| row == chain);
        let terms = members.zip(powers(place)).filter(|term| term.1 != 0.0);
        (terms.collect(), -last.unwrap_or(0.0))
    }

    fn sampled(&self, place: f64) -> Sampled {
        let count = self.chains.count();
        // Only the pattern of zeros counts, so any number can stand for a place that is not zero.
        let stand_in = Zp::new(if place == 0.0 { 0 } else { 7919 });
        let exact = |row: usize, chain: usize| {
            let leading = Zp::new(0) - Zp::new((row == chain).into());
            let columns = self.chains.members(chain).rev();
            columns.fold(leading, |sum, column| {
                sum * stand_in + self.reduced.exact[row][column]
            })
        };
        let floats = |row: usize, chain: usize| -> Vec<f64> {
            let (terms, last) = self.entry(row, chain, place);
            let value = |sample: &Eliminated| {
                terms.iter().fold(last, |sum, &(column, weight)| {
                    sum + weight * sample.items[self.reduced.slot(row, column)]
                })
            };
            self.samples.iter().map(value).collect()
        };
        Sampled {
            exact: square(count, exact),
            floats: square(count, floats),
        }
    }

    /// det P at a place, up to sign.
    fn determinant(&self, program: &mut Program, place: f64) -> Value {
        let count = self.chains.count();
        let order = self.sampled(place).pivots(&vec![0; count], count);
        let (mut upper, mut product): (Vec<Vec<Value>>, _) = (Vec::new(), ONE);
        for (step, &row) in order.rows.iter().enumerate() {
            let mut entries: Vec<Value> = Vec::new();
            for (position, &chain) in order.columns.iter().enumerate() {
                let (weighted, last) = self.entry(row, chain, place);
                let mut terms = vec![plus(ONE, program.constant(last))];
                for (column, weight) in weighted {
                    let entry = self.reduced.load(program, row, column);
                    terms.push(plus(program.constant(weight), entry));
                }
                let known = entries.iter().zip(&upper);
                terms.extend(known.map(|(&a, other)| minus(a, other[position])));
                entries.push(match order.is_filled(step, position) {
                    true => program.sum(terms),
                    false => ZERO,
                });
            }
            product = program.multiply(product, entries[step]);
            let reciprocal = program.reciprocal(entries[step]);
            let scaled = entries.iter().map(|&a| program.multiply(a, reciprocal));
            upper.push(scaled.collect());
        }
        product
    }
}

fn powers(base: f64) -> impl Iterator<Item = f64> {
    std::iter::successors(Some(1.0), move |power| Some(power * base))
}

fn square<T>(size: usize, entry: impl Fn(usize, usize) -> T) -> Vec<Vec<T>> {
    let row = |row: usize| (0..size).map(|column| entry(row, column)).collect();
    (0..size).map(row).collect()
}
