//! Vectors and polynomials whose entries are traced values.

use std::collections::BTreeMap;

use crate::trace::program::{Function, ONE, Program, Term, Value, ZERO, minus, plus};

pub(super) type Triple = [Value; 3];

/// A polynomial in several unknowns, by its terms' exponents.
#[derive(Clone, Default)]
pub(super) struct Terms(pub BTreeMap<Vec<i32>, Value>);

impl Terms {
    pub fn at(&self, exponents: &[i32]) -> Value {
        self.0.get(exponents).copied().unwrap_or(ZERO)
    }

    /// The coefficients of 1, x, x², … times a monomial in the unknowns after the first, x.
    pub fn along_first(&self, others: &[i32]) -> Vec<Value> {
        let powers = self.0.keys().filter(|exponents| exponents[1..] == *others);
        let degree = powers.map(|exponents| exponents[0]).max().unwrap_or(0);
        (0..=degree)
            .map(|power| self.at(&[&[power], others].concat()))
            .collect()
    }

    /// The same with its unknowns in a cycle that starts with this one.
    pub fn starting_with(&self, unknown: usize) -> Self {
        let mut terms: Vec<_> = self.0.clone().into_iter().collect();
        terms
            .iter_mut()
            .for_each(|(exponents, _)| exponents.rotate_left(unknown));
        Self(terms.into_iter().collect())
    }

    /// A sum of products of two polynomials.
    pub fn sum_of_products(program: &mut Program, pairs: &[(&Self, &Self)]) -> Self {
        let mut sums: BTreeMap<Vec<i32>, Vec<Term>> = BTreeMap::new();
        for (left, right) in pairs {
            for (low, &a) in &left.0 {
                for (high, &b) in &right.0 {
                    let exponents = low.iter().zip(high).map(|(a, b)| a + b).collect();
                    sums.entry(exponents).or_default().push(plus(a, b));
                }
            }
        }
        let summed = |(exponents, terms)| (exponents, program.sum(terms));
        // A term that is always zero must not count towards a degree.
        Self(
            sums.into_iter()
                .map(summed)
                .filter(|term| term.1 != ZERO)
                .collect(),
        )
    }
}

/// Two polynomials in one unknown, lowest power first.
pub(super) type Factors<'a> = [&'a [Value]; 2];

impl Program {
    /// `a·b + c`.
    pub(super) fn fma(&mut self, a: Value, b: Value, c: Value) -> Value {
        self.sum([plus(ONE, c), plus(a, b)])
    }

    /// `a·b − c·d`.
    pub(super) fn minor(&mut self, [a, b]: [Value; 2], [c, d]: [Value; 2]) -> Value {
        self.sum([plus(a, b), minus(c, d)])
    }

    pub(super) fn negative(&mut self, a: Value) -> Value {
        self.sum([minus(ONE, a)])
    }

    pub(super) fn quotient(&mut self, a: Value, b: Value) -> Value {
        self.call(Function::Divide, &[a, b])
    }

    pub(super) fn cross(&mut self, a: Triple, b: Triple) -> Triple {
        [(1, 2), (2, 0), (0, 1)].map(|(i, j)| self.minor([a[i], b[j]], [a[j], b[i]]))
    }

    /// The sum of the sizes of some products.
    pub(super) fn sizes(&mut self, pairs: impl IntoIterator<Item = [Value; 2]>) -> Value {
        let products: Vec<Value> = pairs
            .into_iter()
            .map(|[a, b]| self.multiply(a, b))
            .collect();
        let terms: Vec<Term> = products.iter().map(|&a| plus(ONE, self.abs(a))).collect();
        self.sum(terms)
    }

    /// `verdict` if `a < b`, and else 0. So a NaN fails.
    pub(super) fn require_less(&mut self, a: Value, b: Value, verdict: Value) -> Value {
        self.pick(a, b, verdict, ZERO)
    }

    /// The same for a constant `a`.
    pub(super) fn require_above(&mut self, a: f64, b: Value, verdict: Value) -> Value {
        let a = self.constant(a);
        self.require_less(a, b, verdict)
    }

    /// A polynomial in one unknown, lowest power first, at a place.
    pub(super) fn horner(&mut self, polynomial: &[Value], x: Value) -> Value {
        let step = |sum, &coefficient| self.fma(sum, x, coefficient);
        polynomial.iter().rev().fold(ZERO, step)
    }

    /// Some products of polynomials in one unknown, less some others.
    pub(super) fn convolve(&mut self, added: &[Factors], subtracted: &[Factors]) -> Vec<Value> {
        let mut sums: Vec<Vec<Term>> = Vec::new();
        for (products, negative) in [(added, false), (subtracted, true)] {
            for [left, right] in products {
                sums.resize(sums.len().max(left.len() + right.len() - 1), Vec::new());
                for (low, &a) in left.iter().enumerate() {
                    for (terms, &b) in sums[low..].iter_mut().zip(*right) {
                        terms.push(Term {
                            negative,
                            ..plus(a, b)
                        });
                    }
                }
            }
        }
        let mut sums: Vec<Value> = sums.into_iter().map(|terms| self.sum(terms)).collect();
        sums.truncate(sums.iter().rposition(|&sum| sum != ZERO).unwrap_or(0) + 1);
        sums
    }
}
