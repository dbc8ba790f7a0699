//! One instance's polynomials, modulo the prime and in any precision.

use malachite::base::num::arithmetic::traits::Pow;
use malachite::base::num::conversion::traits::RoundingFrom;
use malachite::base::rounding_modes::RoundingMode;
use sres_lang::System;
use sres_poly::{Monomial, Node, Operation, Polynomial, Rational, Scalar, Values, Zp};

use crate::newton::Newton;
use crate::table::Table;
use crate::wide::Real;
use crate::{nearby, scales};

/// The sizes of the inputs that may have been typed. Others would need too much precision.
const TYPED_SIZES: std::ops::Range<f64> = 1e-30..1e30;
/// A float is a short binary fraction if so many of its 52 bits are zero, which leaves 17.
const UNUSED_BITS: u32 = 36;
/// Below this, a float is whole by chance at most once in ten thousand times.
const LARGEST_WHOLE: f64 = 1e12;
/// A float is a decimal of so many digits by chance about once in ten billion times.
const TYPED_DIGITS: i64 = 6;

/// The number that was surely meant by an input: a whole one, a short decimal, or a short binary
/// fraction. Longer ones are taken to be measured or rounded.
fn as_written(input: f64) -> Option<Rational> {
    (input == 0.0 || TYPED_SIZES.contains(&input.abs())).then_some(())?;
    let exact = Rational::try_from(input).ok()?;
    if input.to_bits().trailing_zeros() >= UNUSED_BITS
        || (input.fract() == 0.0 && input.abs() < LARGEST_WHOLE)
    {
        return Some(exact);
    }
    let last_digit = libm::log10(input.abs()).floor() as i64 + 1 - TYPED_DIGITS;
    let unit = Rational::from(10).pow(last_digit);
    let digits = i64::rounding_from(&(exact / &unit), RoundingMode::Nearest).0;
    Some(Rational::from(digits) * unit)
        .filter(|decimal| f64::rounding_from(decimal, RoundingMode::Nearest).0 == input)
}

/// The equations, and t·g − 1 with a new last unknown t for each `nonzero` polynomial g.
pub(super) struct Equations<'a> {
    system: &'a System,
    /// How many unknowns there are, the new ones included.
    pub unknowns: usize,
    /// The binary logarithm of each one's expected size.
    pub scales: Vec<i64>,
    /// The nodes that the coefficients need.
    nodes: Vec<Node>,
    /// Their values, if all are rational.
    rationals: Option<Values<Rational>>,
    floats: Values<f64>,
}

impl<'a> Equations<'a> {
    /// `None` if there are inputs, and the coefficients are not rational functions of short ones.
    pub fn new(system: &'a System, inputs: &[f64]) -> Option<Self> {
        let typed: Vec<_> = inputs
            .iter()
            .map(|&x| as_written(x))
            .collect::<Option<_>>()?;
        let graph = &system.graph;
        let terms = (system.equations.iter().chain(&system.nonzero)).flat_map(Polynomial::terms);
        let nodes = graph.needed(terms.map(|(_, node)| *node));
        // Over the rationals these have stand-ins, which are not the values that floats have.
        let is_inexact = |&node: &Node| match graph.operation(node) {
            Operation::Apply(function, _) => function.is_transcendental(),
            Operation::Sin(_) | Operation::Cos(_) | Operation::NullSpace { .. } => true,
            _ => false,
        };
        let mut values = Values::new(graph);
        let is_rational = !nodes.iter().any(is_inexact)
            && values
                .compute(graph, nodes.iter().copied(), &typed, &[])
                .is_ok();
        (is_rational || inputs.is_empty()).then_some(())?;

        let floats = graph.evaluate(inputs).ok()?;
        let unknowns = system.unknown_count() + system.nonzero.len();
        let table = Table::new(system.unknown_count(), &system.equations);
        let exponents = Newton::of(&table, &floats)
            .map(|newton| scales::exponents(&table, &newton.coefficients));
        let mut scales = Vec::from_iter(
            exponents
                .into_iter()
                .flatten()
                .map(|exponent| exponent as i64),
        );
        scales.resize(unknowns, 0);
        Some(Self {
            system,
            unknowns,
            scales,
            nodes,
            rationals: is_rational.then_some(values),
            floats,
        })
    }

    /// How many of the unknowns are the system's own.
    pub fn reported(&self) -> usize {
        self.system.unknown_count()
    }

    /// `None` if the prime divides a rational coefficient's numerator or denominator.
    pub fn residues(&self) -> Option<Vec<Polynomial<Zp>>> {
        if let Some(rationals) = &self.rationals {
            return self.polynomials(|node| {
                let exact = &rationals[node];
                Zp::constant(exact, 0.0).filter(|&residue| residue != Zp::default() || *exact == 0)
            });
        }
        let mut values = Values::new(&self.system.graph);
        values
            .compute(&self.system.graph, self.nodes.iter().copied(), &[], &[])
            .ok()?;
        self.polynomials(|node| Some(values[node]))
    }

    /// The polynomials have the same terms as those of [`Self::residues`], zero or not.
    pub fn wide<const N: usize>(&self) -> Option<Vec<Polynomial<Real<N>>>> {
        if let Some(rationals) = &self.rationals {
            return self.polynomials(|node| Real::constant(&rationals[node], 0.0));
        }
        let values = nearby::evaluate_some(
            &self.system.graph,
            self.nodes.iter().copied(),
            &[],
            &self.floats,
        )?;
        self.polynomials(|node| Some(values[node]))
    }

    fn polynomials<S: Scalar>(
        &self,
        value: impl Fn(Node) -> Option<S>,
    ) -> Option<Vec<Polynomial<S>>> {
        let terms = |polynomial: &Polynomial<Node>, factor: &Monomial| -> Option<Vec<_>> {
            let term = |(monomial, node): &(Monomial, Node)| {
                let mut exponents = monomial.exponents().to_vec();
                exponents.resize(self.unknowns, 0);
                Some((&Monomial::new(exponents) * factor, value(*node)?))
            };
            polynomial.terms().iter().map(term).collect()
        };
        let one = Monomial::one(self.unknowns);
        let mut all = Vec::new();
        for equation in &self.system.equations {
            all.push(Polynomial::new(terms(equation, &one)?));
        }
        for (polynomial, place) in self.system.nonzero.iter().zip(self.reported()..) {
            let mut terms = terms(polynomial, &Monomial::unknown(self.unknowns, place))?;
            terms.push((one.clone(), S::whole(-1)));
            all.push(Polynomial::new(terms));
        }
        Some(all)
    }
}
