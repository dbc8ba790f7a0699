//! The expansion of `a / b` and of `A \ B`.

use std::collections::BTreeMap;
use std::rc::Rc;

use sres_poly::{Monomial, Node, Operation, Polynomial, Product, Rational};

use super::{Denominator, Expander, Fraction, include};
use crate::algebra::{Builder, Matrix};

impl Expander {
    /// Divides by each factor of a product in turn, so that `(x − 1)²` and `x − 1` have one factor.
    pub(super) fn quotient(
        &mut self,
        builder: &mut Builder,
        a: Node,
        b: Node,
    ) -> Option<Rc<Fraction>> {
        let mut quotient = self.fraction(a);
        for factor in builder.factors(b) {
            let reciprocal = self.reciprocal(builder, &self.fraction(factor))?;
            quotient = self.sum(builder, &[(false, quotient, reciprocal)]);
        }
        Some(quotient)
    }

    fn reciprocal(&mut self, builder: &mut Builder, divisor: &Fraction) -> Option<Rc<Fraction>> {
        let terms = divisor.numerator.terms();
        let (first, lead) = terms.first()?;
        let content = (divisor.numerator.support())
            .fold(first.clone(), |content, monomial| content.gcd(monomial));
        let mut denominator = Denominator::new();
        let scale = if terms.len() == 1 {
            builder.divide(Node::ONE, *lead)
        } else {
            let scale = Rational::from(1) / builder.split(*lead).0;
            let monic = (terms.iter()).map(|(monomial, node)| {
                (monomial / &content, builder.scaled(scale.clone(), *node))
            });
            let factor = Polynomial::new(monic.collect());
            builder.spend(self.factors.len() / 8).then_some(())?;
            let place = self.factors.iter().position(|known| *known == factor);
            denominator.insert(place.unwrap_or(self.factors.len()), 1);
            self.factors.extend(place.is_none().then_some(factor));
            builder.constant(scale)
        };
        let numerator = self.term(&Monomial::one(self.unknowns) / &content, scale);
        let numerator = self.raised(
            builder,
            &numerator,
            &Denominator::new(),
            &divisor.denominator,
        );
        Some(Rc::new(Fraction {
            numerator,
            denominator,
        }))
    }

    /// `A \ B` is linear in B: one solve, with a right side for each monomial of each column.
    pub(super) fn solve(
        &self,
        builder: &mut Builder,
        size: usize,
        joined: &[Node],
    ) -> Option<Vec<Rc<Fraction>>> {
        let (a, b) = joined.split_at(size * size);
        (!a.iter().any(|&node| builder.graph.reads_unknowns(node))).then_some(())?;
        let mut sides = Vec::new();
        let mut columns = Vec::new();
        for column in b.chunks(size) {
            let entries: Vec<_> = column.iter().map(|&node| self.fraction(node)).collect();
            let mut denominator = Denominator::new();
            entries
                .iter()
                .for_each(|entry| include(&mut denominator, &entry.denominator));
            let mut by_monomial = BTreeMap::<Monomial, Vec<Node>>::new();
            for (row, entry) in entries.iter().enumerate() {
                let numerator =
                    self.raised(builder, &entry.numerator, &entry.denominator, &denominator);
                builder
                    .spend(size * numerator.terms().len() / 4)
                    .then_some(())?;
                for (monomial, node) in numerator.terms() {
                    by_monomial
                        .entry(monomial.clone())
                        .or_insert_with(|| vec![Node::ZERO; size])[row] = *node;
                }
            }
            let first = sides.len() / size;
            sides.extend(by_monomial.values().flatten());
            columns.push((first, Vec::from_iter(by_monomial.into_keys()), denominator));
        }
        let a = Matrix {
            rows: size,
            cols: size,
            entries: a.to_vec(),
        };
        let solved = builder.solve(
            &a,
            &Matrix {
                rows: size,
                cols: sides.len() / size,
                entries: sides,
            },
        );
        builder.passed.is_none().then_some(())?;
        let mut solution = Vec::new();
        for (first, monomials, denominator) in columns {
            for row in 0..size {
                let terms = (monomials.iter().cloned().zip(first..))
                    .map(|(monomial, col)| (monomial, solved.at(row, col)));
                let numerator =
                    Polynomial::new(terms.filter(|term| term.1 != Node::ZERO).collect());
                solution.push(Rc::new(Fraction {
                    numerator,
                    denominator: denominator.clone(),
                }));
            }
        }
        Some(solution)
    }
}

impl Builder {
    /// Nodes whose product is `node`, as far as it was written as a product.
    pub fn factors(&mut self, node: Node) -> Vec<Node> {
        let (mut open, mut factors) = (vec![node], Vec::new());
        while let Some(next) = open.pop().filter(|_| self.spend(1)) {
            match self.graph.operation(next) {
                Operation::Sum(terms) if terms.len() == 1 && self.graph.reads_unknowns(next) => {
                    let Product {
                        left,
                        right,
                        negative,
                    } = terms[0];
                    open.extend([left, right]);
                    factors.extend(negative.then(|| self.constant(-1)));
                }
                _ => factors.push(next),
            }
        }
        factors
    }
}
