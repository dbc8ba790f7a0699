//! Polynomials laid out for quick evaluation at complex points.
//!
//! Every monomial is an earlier one times one unknown, so all of them, and those of the first
//! derivatives, cost one product each.

use std::ops::{Add, Mul, Range};

use rustc_hash::FxHashMap;
use sres_poly::{Complex64, Monomial, Node, Polynomial, Scalar, Values};

/// Real for an instance, and complex along a homotopy.
pub(super) trait Coefficient: Scalar + Copy + Mul<Complex64, Output = Complex64> {}
impl Coefficient for f64 {}
impl Coefficient for Complex64 {}

/// One term of a derivative.
#[derive(Clone, Copy, Debug)]
struct Slope {
    term: u32,
    monomial: u32,
    exponent: f64,
}

/// Polynomials without negative exponents. Their terms are numbered in one sequence.
#[derive(Clone, Debug)]
pub(super) struct Table {
    pub unknowns: usize,
    /// Monomial 0 is 1. Monomial i + 1 is `(earlier monomial, unknown)`.
    pub chain: Vec<(usize, usize)>,
    /// The terms of each polynomial.
    pub polynomials: Vec<Range<usize>>,
    /// Each term's monomial.
    pub monomials: Vec<usize>,
    /// Each term's exponents, one term after another.
    pub exponents: Vec<f64>,
    /// The monomials that some term has.
    pub support: Vec<usize>,
    nodes: Vec<Node>,
    /// The Jacobian, column-major.
    slopes: Vec<Vec<Slope>>,
}

impl Table {
    pub fn new(unknowns: usize, polynomials: &[Polynomial<Node>]) -> Self {
        let mut table = Self {
            unknowns,
            chain: Vec::new(),
            polynomials: Vec::new(),
            monomials: Vec::new(),
            exponents: Vec::new(),
            support: Vec::new(),
            nodes: Vec::new(),
            slopes: vec![Vec::new(); unknowns * polynomials.len()],
        };
        let mut places = FxHashMap::default();
        for (row, polynomial) in polynomials.iter().enumerate() {
            let start = table.nodes.len();
            for (monomial, node) in polynomial.terms() {
                for (unknown, &exponent) in monomial.exponents().iter().enumerate() {
                    table.exponents.push(exponent.into());
                    if exponent > 0 {
                        let slope = Slope {
                            term: table.nodes.len() as u32,
                            monomial: table.place(&mut places, &monomial.times_power(unknown, -1))
                                as u32,
                            exponent: exponent.into(),
                        };
                        table.slopes[unknown * polynomials.len() + row].push(slope);
                    }
                }
                let place = table.place(&mut places, monomial);
                table.monomials.push(place);
                table.nodes.push(*node);
            }
            table.polynomials.push(start..table.nodes.len());
        }
        table.support = table.monomials.clone();
        table.support.sort_unstable();
        table.support.dedup();
        table
    }

    /// The monomial's place in the chain, which grows to reach it.
    fn place(&mut self, places: &mut FxHashMap<(usize, usize), usize>, to: &Monomial) -> usize {
        let factors = (to.exponents().iter().enumerate())
            .flat_map(|(unknown, &exponent)| (0..exponent).map(move |_| unknown));
        factors.fold(0, |earlier, unknown| {
            *places.entry((earlier, unknown)).or_insert_with(|| {
                self.chain.push((earlier, unknown));
                self.chain.len()
            })
        })
    }

    /// Each term's coefficient on one instance.
    pub fn coefficients<C: Copy>(&self, values: &Values<C>) -> Vec<C> {
        self.nodes.iter().map(|&node| values[node]).collect()
    }

    /// Every monomial at a point.
    pub fn powers<T: Copy + From<f64> + Mul<Output = T>>(&self, point: &[T], powers: &mut Vec<T>) {
        powers.clear();
        powers.push(T::from(1.0));
        for &(earlier, unknown) in &self.chain {
            powers.push(powers[earlier] * point[unknown]);
        }
    }

    /// A polynomial's value, and the sum of its terms' sizes, which bounds its rounding error.
    pub fn value<C: Coefficient>(
        &self,
        row: usize,
        coefficients: &[C],
        powers: &[Complex64],
    ) -> (Complex64, f64) {
        let terms = self.terms(row, coefficients);
        terms.fold((Complex64::ZERO, 0.0), |(sum, size), (c, monomial)| {
            let term = c * powers[monomial];
            (sum + term, size + term.l1_norm())
        })
    }

    /// The sum of a polynomial's terms' sizes, where the monomials have these sizes.
    pub fn size<C: Coefficient>(&self, row: usize, coefficients: &[C], sizes: &[f64]) -> f64 {
        let terms = self.terms(row, coefficients);
        terms.map(|(c, m)| c.magnitude() * sizes[m]).sum()
    }

    /// A polynomial's derivative by one unknown.
    pub fn slope<C, T>(&self, row: usize, unknown: usize, coefficients: &[C], powers: &[T]) -> T
    where
        C: Copy + Mul<T, Output = T>,
        T: Copy + From<f64> + Add<Output = T> + Mul<f64, Output = T>,
    {
        let slopes = self.slopes[unknown * self.polynomials.len() + row].iter();
        slopes.fold(T::from(0.0), |sum, slope| {
            sum + coefficients[slope.term as usize]
                * (powers[slope.monomial as usize] * slope.exponent)
        })
    }

    /// A polynomial's coefficients, each with its monomial.
    pub fn terms<'a, C: Copy>(
        &'a self,
        row: usize,
        coefficients: &'a [C],
    ) -> impl Iterator<Item = (C, usize)> + 'a {
        let range = self.polynomials[row].clone();
        let monomials = self.monomials[range.clone()].iter().copied();
        coefficients[range].iter().copied().zip(monomials)
    }
}
