//! From a node that reads unknowns to a polynomial in them.
//!
//! Each sum of products of polynomials gives one sum of products for each coefficient. Division by
//! a monomial gives negative exponents. Any other divisor is kept as a factor of a denominator,
//! and fractions are added over the least common multiple of those factors.

mod division;

use std::collections::BTreeMap;
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};
use sres_poly::{Monomial, Node, Operation, Polynomial, Product};

use super::Builder;
use crate::limits::{DEGREE, TERMS};

type Terms = Polynomial<Node>;

/// The power of each factor, by its place in [`Expander::factors`].
type Denominator = BTreeMap<usize, usize>;

pub(crate) struct Fraction {
    pub numerator: Terms,
    pub denominator: Denominator,
}

/// The node at which expansion stopped: it is no rational function, or it passed a limit.
pub(crate) struct Obstacle(pub Node);

pub(crate) struct Expander {
    unknowns: usize,
    known: FxHashMap<Node, Rc<Fraction>>,
    /// The solution of each `A \ B` with unknowns in B.
    solutions: FxHashMap<Node, Vec<Rc<Fraction>>>,
    /// Polynomials that no unknown divides.
    pub factors: Vec<Terms>,
}

impl Expander {
    pub fn new(unknowns: usize) -> Self {
        Self {
            unknowns,
            known: FxHashMap::default(),
            solutions: FxHashMap::default(),
            factors: Vec::new(),
        }
    }

    pub fn expand(&mut self, builder: &mut Builder, node: Node) -> Result<Rc<Fraction>, Obstacle> {
        let (mut open, mut missing) = (vec![node], FxHashSet::default());
        while let Some(next) = open.pop() {
            let done = self.known.contains_key(&next) || self.solutions.contains_key(&next);
            if builder.graph.reads_unknowns(next) && !done && missing.insert(next) {
                open.extend(builder.graph.operation(next).operands());
            }
        }
        let mut missing: Vec<Node> = missing.into_iter().collect();
        missing.sort_unstable();
        for next in missing {
            if self.step(builder, next).is_none() || builder.passed.is_some() {
                return Err(Obstacle(next));
            }
        }
        Ok(self.fraction(node))
    }

    /// Takes a node for one of the unknowns, whatever it is computed from.
    pub(crate) fn read_as_unknown(&mut self, node: Node, index: usize) {
        let unknown = self.term(Monomial::unknown(self.unknowns, index), Node::ONE);
        self.known.insert(node, whole(unknown));
    }

    /// The expansion of an entry of `A \ B`, if it has been made.
    pub fn solved(&self, op: &Operation) -> Option<Rc<Fraction>> {
        let Operation::Entry(block, index) = op else {
            return None;
        };
        Some(self.solutions.get(block)?[*index].clone())
    }

    /// Expands a node whose operands are expanded.
    fn step(&mut self, builder: &mut Builder, node: Node) -> Option<()> {
        let fraction = match builder.graph.operation(node).clone() {
            Operation::Unknown(index) => {
                whole(self.term(Monomial::unknown(self.unknowns, index), Node::ONE))
            }
            Operation::Sum(terms) => {
                let pair = |term: &Product| {
                    (
                        term.negative,
                        self.fraction(term.left),
                        self.fraction(term.right),
                    )
                };
                self.sum(builder, &terms.iter().map(pair).collect::<Vec<_>>())
            }
            Operation::Divide(a, b) => self.quotient(builder, a, b)?,
            Operation::Solve { size, joined } => {
                let solution = self.solve(builder, size, &joined)?;
                self.solutions.insert(node, solution);
                return Some(());
            }
            op => self.solved(&op)?,
        };
        self.known.insert(node, fraction);
        Some(())
    }

    fn term(&self, monomial: Monomial, coefficient: Node) -> Terms {
        Polynomial::new(Vec::from_iter(
            (coefficient != Node::ZERO).then_some((monomial, coefficient)),
        ))
    }

    fn fraction(&self, node: Node) -> Rc<Fraction> {
        (self.known.get(&node).cloned())
            .unwrap_or_else(|| whole(self.term(Monomial::one(self.unknowns), node)))
    }

    /// Σ ± left · right, with one sum of products for each coefficient.
    fn convolve(&self, builder: &mut Builder, pairs: &[(bool, &Terms, &Terms)]) -> Terms {
        let mut products = FxHashMap::<Monomial, Vec<Product>>::default();
        for &(negative, left, right) in pairs {
            let count = left.terms().len() * right.terms().len();
            if !builder.spend(1 + count * (1 + self.unknowns / 16)) {
                return Polynomial::new(Vec::new());
            }
            for (a, first) in left.terms() {
                for (b, second) in right.terms() {
                    products.entry(a * b).or_default().push(Product {
                        negative,
                        ..Product::plus(*first, *second)
                    });
                }
                if !builder.within(TERMS, products.len()) {
                    return Polynomial::new(Vec::new());
                }
            }
        }
        let mut products: Vec<_> = products.into_iter().collect();
        products.sort_unstable_by(|a, b| b.0.cmp(&a.0));
        let mut terms = Vec::new();
        for (monomial, products) in products {
            let degree = monomial
                .exponents()
                .iter()
                .map(|e| e.unsigned_abs() as usize)
                .sum();
            builder.within(DEGREE, degree);
            terms.push((monomial, builder.sum(products)));
        }
        terms.retain(|term| term.1 != Node::ZERO);
        Polynomial::new(terms)
    }

    /// The numerator over `common`, of which `own` is a divisor.
    fn raised(
        &self,
        builder: &mut Builder,
        numerator: &Terms,
        own: &Denominator,
        common: &Denominator,
    ) -> Terms {
        let mut raised = numerator.clone();
        for (factor, power) in common {
            for _ in own.get(factor).copied().unwrap_or(0)..*power {
                raised = self.convolve(builder, &[(false, &raised, &self.factors[*factor])]);
            }
        }
        raised
    }

    fn sum(
        &self,
        builder: &mut Builder,
        pairs: &[(bool, Rc<Fraction>, Rc<Fraction>)],
    ) -> Rc<Fraction> {
        let mut denominator = Denominator::new();
        let mut owns = Vec::new();
        for (_, left, right) in pairs {
            let mut own = left.denominator.clone();
            (right.denominator.iter())
                .for_each(|(factor, power)| *own.entry(*factor).or_default() += power);
            include(&mut denominator, &own);
            owns.push(own);
        }
        if !builder.within(DEGREE, denominator.values().sum()) {
            return self.fraction(Node::ZERO);
        }
        let lefts: Vec<Terms> = (pairs.iter().zip(&owns))
            .map(|(pair, own)| self.raised(builder, &pair.1.numerator, own, &denominator))
            .collect();
        let pairs: Vec<_> = (pairs.iter().zip(&lefts))
            .map(|(pair, left)| (pair.0, left, &pair.2.numerator))
            .collect();
        Rc::new(Fraction {
            numerator: self.convolve(builder, &pairs),
            denominator,
        })
    }
}

fn whole(numerator: Terms) -> Rc<Fraction> {
    Rc::new(Fraction {
        numerator,
        denominator: Denominator::new(),
    })
}

/// Makes `common` a multiple of `own`.
fn include(common: &mut Denominator, own: &Denominator) {
    for (factor, &power) in own {
        common
            .entry(*factor)
            .and_modify(|most| *most = power.max(*most))
            .or_insert(power);
    }
}

impl Builder {
    /// The value of a polynomial, as a node that reads the unknowns.
    pub fn value_of(&mut self, terms: &[(Monomial, Node)]) -> Node {
        let mut products = Vec::new();
        for (monomial, coefficient) in terms {
            let mut value = Node::ONE;
            for (index, &exponent) in monomial
                .exponents()
                .iter()
                .enumerate()
                .filter(|pair| *pair.1 != 0)
            {
                let unknown = self.graph.unknown(index);
                let power = self.power(unknown, exponent.unsigned_abs().into());
                value = if exponent > 0 {
                    self.multiply(value, power)
                } else {
                    self.divide(value, power)
                };
            }
            products.push(Product::plus(*coefficient, value));
        }
        self.sum(products)
    }
}
