//! Polynomials in the arena's unknowns, whose coefficients are nodes.

use std::collections::BTreeMap;

use sres_poly::{Monomial, Node, Polynomial, Product, Zp};

use crate::arena::{Arena, Unknown};

/// A monomial, as its factors in order, each as often as its exponent says.
pub type Factors = Vec<Unknown>;

/// No coefficient vanishes on a generic instance.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Poly(pub BTreeMap<Factors, Node>);

/// The product of two monomials.
pub fn product(a: &[Unknown], b: &[Unknown]) -> Factors {
    let mut factors = [a, b].concat();
    factors.sort_unstable();
    factors
}

/// `a / b`, if `b` divides `a`.
pub fn quotient(a: &[Unknown], b: &[Unknown]) -> Option<Factors> {
    let mut rest = a.to_vec();
    for factor in b {
        rest.remove(rest.iter().position(|other| other == factor)?);
    }
    Some(rest)
}

/// A monomial's degree in some unknowns.
pub fn degree_in(monomial: &[Unknown], unknowns: &[Unknown]) -> usize {
    (monomial.iter().filter(|factor| unknowns.contains(factor))).count()
}

/// The monomials of one degree in these unknowns, which are in order.
pub fn monomials(unknowns: &[Unknown], degree: usize) -> Vec<Factors> {
    (0..degree).fold(vec![Factors::new()], |lower, _| {
        let raise = |monomial: &Factors| -> Vec<Factors> {
            let later =
                (unknowns.iter()).filter(|&next| monomial.last().is_none_or(|last| last <= next));
            later.map(|&next| product(monomial, &[next])).collect()
        };
        lower.iter().flat_map(raise).collect()
    })
}

/// How many monomials there are up to a degree.
pub fn monomial_count(unknowns: usize, degree: usize) -> f64 {
    (1..=unknowns)
        .map(|k| (degree + k) as f64 / k as f64)
        .product()
}

/// A monomial's value at a point, which has a value for every unknown.
pub fn value_at(monomial: &[Unknown], point: &[Zp]) -> Zp {
    (monomial.iter()).fold(Zp::new(1), |value, factor| value * point[factor.0])
}

impl Poly {
    pub fn term(monomial: Factors, coefficient: Node) -> Self {
        Self(BTreeMap::from_iter(
            (coefficient != Node::ZERO).then_some((monomial, coefficient)),
        ))
    }

    pub fn constant(coefficient: Node) -> Self {
        Self::term(Factors::new(), coefficient)
    }

    pub fn unknown(unknown: Unknown) -> Self {
        Self::term(vec![unknown], Node::ONE)
    }

    /// Σ coefficient·unknown, plus the coefficient after the last unknown's if there is one.
    pub fn linear(unknowns: &[Unknown], coefficients: impl IntoIterator<Item = Node>) -> Self {
        let monomials = unknowns.iter().map(|&unknown| vec![unknown]);
        let terms = monomials.chain([Factors::new()]).zip(coefficients);
        Self(terms.filter(|term| term.1 != Node::ZERO).collect())
    }

    /// A polynomial of the written system.
    pub fn from_dense(polynomial: &Polynomial<Node>) -> Self {
        let factors = |monomial: &Monomial| -> Factors {
            (monomial.exponents().iter().enumerate())
                .flat_map(|(index, &power)| (0..power).map(move |_| Unknown(index)))
                .collect()
        };
        let terms = polynomial.terms().iter();
        Self(
            terms
                .map(|(monomial, node)| (factors(monomial), *node))
                .collect(),
        )
    }

    /// The polynomial with an exponent for each of `unknowns`, which hold all of its own.
    pub fn to_dense(&self, unknowns: &[Unknown]) -> Polynomial<Node> {
        let exponents = |monomial: &Factors| {
            let powers = unknowns
                .iter()
                .map(|&unknown| degree_in(monomial, &[unknown]) as i32);
            Monomial::new(powers.collect())
        };
        Polynomial::new(self.terms().map(|(m, node)| (exponents(m), node)).collect())
    }

    pub fn terms(&self) -> impl Iterator<Item = (&Factors, Node)> + Clone {
        self.0.iter().map(|(monomial, &node)| (monomial, node))
    }

    pub fn support(&self) -> impl Iterator<Item = &Factors> + Clone {
        self.0.keys()
    }

    pub fn coefficients(&self) -> impl Iterator<Item = Node> + Clone {
        self.0.values().copied()
    }

    pub fn coefficient(&self, monomial: &[Unknown]) -> Node {
        self.0.get(monomial).copied().unwrap_or(Node::ZERO)
    }

    pub fn is_zero(&self) -> bool {
        self.0.is_empty()
    }

    pub fn degree(&self) -> usize {
        self.support().map(Vec::len).max().unwrap_or(0)
    }

    pub fn degree_in(&self, unknowns: &[Unknown]) -> usize {
        let degrees = self.support().map(|monomial| degree_in(monomial, unknowns));
        degrees.max().unwrap_or(0)
    }

    pub fn holds(&self, unknowns: &[Unknown]) -> bool {
        self.degree_in(unknowns) > 0
    }

    /// Whether it has no other unknown than these.
    pub fn is_in(&self, unknowns: &[Unknown]) -> bool {
        self.support()
            .flatten()
            .all(|factor| unknowns.contains(factor))
    }

    /// The terms whose monomial has an image, with that image. No two may have the same.
    pub fn map_monomials(&self, image: impl Fn(&Factors) -> Option<Factors>) -> Self {
        Self(
            self.terms()
                .filter_map(|(m, node)| Some((image(m)?, node)))
                .collect(),
        )
    }

    /// The terms that an unknown divides, divided by it.
    pub fn cofactor(&self, unknown: Unknown) -> Self {
        self.map_monomials(|monomial| quotient(monomial, &[unknown]))
    }

    /// The terms that hold none of these unknowns.
    pub fn without(&self, unknowns: &[Unknown]) -> Self {
        self.map_monomials(|m| (degree_in(m, unknowns) == 0).then(|| m.clone()))
    }

    /// The polynomial in `unknowns` alone: each of its monomials, with what multiplies it.
    pub fn collected(&self, unknowns: &[Unknown]) -> BTreeMap<Factors, Poly> {
        let mut parts = BTreeMap::<Factors, Poly>::new();
        for (monomial, node) in self.terms() {
            let (own, other) = monomial
                .iter()
                .partition(|factor| unknowns.contains(factor));
            parts.entry(own).or_default().0.insert(other, node);
        }
        parts
    }

    /// The greatest monomial that divides every term.
    pub fn content(&self) -> Factors {
        let mut content = Factors::new();
        for &factor in self.support().next().into_iter().flatten() {
            let larger = product(&content, &[factor]);
            if self.support().all(|m| quotient(m, &larger).is_some()) {
                content = larger;
            }
        }
        content
    }
}

/// The distinct monomials of some polynomials, in order.
pub fn joint_support<'a>(polynomials: impl IntoIterator<Item = &'a Poly>) -> Vec<Factors> {
    let mut all = Vec::from_iter(polynomials.into_iter().flat_map(Poly::support).cloned());
    all.sort_unstable();
    all.dedup();
    all
}

impl Arena {
    /// Σ left·right, with one sum of products for each coefficient.
    pub fn sum_of_products(&mut self, pairs: &[(Poly, Poly)]) -> Poly {
        let mut products = BTreeMap::<Factors, Vec<Product>>::new();
        for (left, right) in pairs {
            if !self.builder.spend(left.0.len() * right.0.len()) {
                return Poly::default();
            }
            for (a, first) in left.terms() {
                for (b, second) in right.terms() {
                    (products.entry(product(a, b)).or_default()).push(Product::plus(first, second));
                }
            }
        }
        let sums = products
            .into_iter()
            .map(|(m, terms)| (m, self.builder.sum(terms)));
        let sums = Poly(sums.collect());
        self.trimmed(sums)
    }

    /// The polynomial without the terms that vanish.
    pub fn trimmed(&mut self, mut polynomial: Poly) -> Poly {
        polynomial.0.retain(|_, node| !self.vanishes(*node));
        polynomial
    }

    /// Σ weight·polynomial.
    pub fn combination<'a>(&mut self, parts: impl IntoIterator<Item = (Node, &'a Poly)>) -> Poly {
        let pair = |(weight, part): (Node, &Poly)| (Poly::constant(weight), part.clone());
        self.sum_of_products(&Vec::from_iter(parts.into_iter().map(pair)))
    }

    pub fn difference(&mut self, a: &Poly, b: &Poly) -> Poly {
        let minus = self.builder.constant(-1);
        self.combination([(Node::ONE, a), (minus, b)])
    }

    pub fn product(&mut self, a: &Poly, b: &Poly) -> Poly {
        self.sum_of_products(&[(a.clone(), b.clone())])
    }

    pub fn inner_product(&mut self, a: &[Poly], b: &[Poly]) -> Poly {
        self.sum_of_products(&Vec::from_iter(a.iter().cloned().zip(b.iter().cloned())))
    }

    /// The polynomial as one node, which reads the unknowns.
    pub fn node_of(&mut self, polynomial: &Poly) -> Node {
        let mut products = Vec::new();
        for (monomial, coefficient) in polynomial.terms() {
            let value = monomial.iter().fold(Node::ONE, |value, &factor| {
                let factor = self.node(factor);
                self.builder.multiply(value, factor)
            });
            products.push(Product::plus(coefficient, value));
        }
        self.builder.sum(products)
    }

    pub fn nodes_of(&mut self, polynomials: &[Poly]) -> Vec<Node> {
        polynomials.iter().map(|f| self.node_of(f)).collect()
    }

    pub fn has_constant_coefficients(&self, polynomial: &Poly) -> bool {
        polynomial.coefficients().all(|node| self.is_constant(node))
    }

    /// The value of a polynomial with constant coefficients.
    pub fn value_at(&mut self, polynomial: &Poly, point: &[Zp]) -> Zp {
        let term = |(m, node): (&Factors, Node)| self.fingerprint(node, 1)[0] * value_at(m, point);
        polynomial
            .terms()
            .map(term)
            .fold(Zp::default(), |a, b| a + b)
    }
}
