//! Sines and cosines. Those of the usual multiples of π are exact, so that `cos(pi/2)` is no term.
//!
//! An angle that is known by its cosine and sine is their `atan2`. The sine and cosine of a sum of
//! whole multiples of such angles are polynomials in those, by the addition theorem.

use std::collections::BTreeMap;

use sres_poly::{Function, Node, Operation, Product, Rational};

use super::Builder;
use crate::limits::DEGREE;

/// What `pi` stands for.
pub(crate) fn pi() -> Rational {
    Rational::from_unsigneds(314_159_265_358_979_323_846_u128, 10_u128.pow(20))
}

/// Whole multiples of angles that are known by their cosines and sines, plus an offset.
pub(crate) struct AngleSum {
    pub multiples: Vec<(Node, i64)>,
    pub offset: Node,
}

impl Builder {
    /// The sine.
    pub fn sine(&mut self, angle: Node) -> Node {
        if let Some(sum) = self.angle_sum(angle) {
            return self.circle_point(&sum)[1];
        }
        (self.exact_cosine(angle, 18)).unwrap_or_else(|| self.graph.sin(angle))
    }

    /// The cosine.
    pub fn cosine(&mut self, angle: Node) -> Node {
        if let Some(sum) = self.angle_sum(angle) {
            return self.circle_point(&sum)[0];
        }
        (self.exact_cosine(angle, 0)).unwrap_or_else(|| self.graph.cos(angle))
    }

    /// The angle of a point of the unit circle.
    pub(crate) fn angle_of(&mut self, cosine: Node, sine: Node) -> Node {
        let angle = self.graph.apply(Function::Atan2, &[sine, cosine]);
        self.circle_points.insert(angle, [cosine, sine]);
        angle
    }

    /// The product of two complex numbers, each given by its real and imaginary part.
    pub(crate) fn complex_product(&mut self, [a, b]: [Node; 2], [c, d]: [Node; 2]) -> [Node; 2] {
        [
            self.sum([Product::plus(a, c), Product::minus(b, d)]),
            self.sum([Product::plus(a, d), Product::plus(b, c)]),
        ]
    }

    /// A node as a combination, with constant weights, of nodes that are no such combinations.
    pub(crate) fn linear_terms(&mut self, node: Node) -> Vec<(Node, Rational)> {
        let (mut open, mut terms) = (BTreeMap::from([(node, Rational::from(1))]), Vec::new());
        while let Some((next, weight)) = open.pop_last().filter(|_| self.spend(1)) {
            let products = match self.graph.operation(next) {
                _ if weight == 0 => continue,
                Operation::Sum(products) => products.clone(),
                _ => {
                    terms.push((next, weight));
                    continue;
                }
            };
            for product in products {
                let weight = if product.negative {
                    -&weight
                } else {
                    weight.clone()
                };
                let factors = [(product.left, product.right), (product.right, product.left)];
                let scaled = |&(a, b): &(Node, Node)| Some((self.graph.as_constant(a)?, b));
                match factors.iter().find_map(scaled) {
                    Some((factor, base)) => *open.entry(base).or_default() += weight * factor,
                    None => terms.push((self.multiply(product.left, product.right), weight)),
                }
            }
        }
        terms
    }

    /// `None` unless the node holds an angle of [`Builder::angle_of`], and each a whole number of times.
    pub(crate) fn angle_sum(&mut self, node: Node) -> Option<AngleSum> {
        (!self.circle_points.is_empty()).then_some(())?;
        let (mut multiples, mut others) = (Vec::new(), Vec::new());
        for (term, weight) in self.linear_terms(node) {
            match self.circle_points.contains_key(&term) {
                true => multiples.push((term, i64::try_from(&weight).ok()?)),
                false => others.push(Product::plus(self.constant(weight), term)),
            }
        }
        multiples.reverse();
        (!multiples.is_empty()).then(|| AngleSum {
            multiples,
            offset: self.sum(others),
        })
    }

    /// The cosine and the sine of a sum.
    fn circle_point(&mut self, sum: &AngleSum) -> [Node; 2] {
        let mut point = [Node::ONE, Node::ZERO];
        for &(angle, times) in &sum.multiples {
            let [cosine, sine] = self.circle_points[&angle];
            let step = [cosine, self.scaled(times.signum().into(), sine)];
            let times = usize::try_from(times.unsigned_abs()).unwrap_or(usize::MAX);
            if self.within(DEGREE, times) {
                (0..times).for_each(|_| point = self.complex_product(point, step));
            }
        }
        let offset = [self.cosine(sum.offset), self.sine(sum.offset)];
        self.complex_product(point, offset)
    }

    /// Two polynomials that vanish together just where the sum is a multiple of 2π. Half of the
    /// angles go to the other side, which halves the degree.
    pub(crate) fn whole_turns(&mut self, mut sum: AngleSum) -> [Node; 2] {
        let moved = sum.multiples.split_off(sum.multiples.len() / 2);
        let other = AngleSum {
            multiples: moved
                .iter()
                .map(|&(angle, times)| (angle, times.saturating_neg()))
                .collect(),
            offset: Node::ZERO,
        };
        let (left, right) = (self.circle_point(&sum), self.circle_point(&other));
        [0, 1].map(|k| {
            self.sum([
                Product::plus(Node::ONE, left[k]),
                Product::minus(Node::ONE, right[k]),
            ])
        })
    }

    /// The cosine of `angle + steps · π/12`, if that is a multiple of π/4 or π/6.
    fn exact_cosine(&mut self, angle: Node, steps: i64) -> Option<Node> {
        let own =
            i64::try_from(&(self.graph.as_constant(angle)? * Rational::from(12) / pi())).ok()?;
        let from_half_turn = ((own.rem_euclid(24) + steps) % 24 - 12).abs();
        let four_squares = match (from_half_turn - 6).abs() {
            0 => 0,
            2 => 1,
            3 => 2,
            4 => 3,
            6 => 4,
            _ => return None,
        };
        let square = self.constant(four_squares);
        let twice = self.graph.sqrt(square);
        Some(self.scaled(
            Rational::from_signeds((from_half_turn - 6).signum(), 2),
            twice,
        ))
    }
}
