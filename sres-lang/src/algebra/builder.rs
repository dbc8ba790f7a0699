//! Sums of products in a normal form, within a budget.
//!
//! A sign or constant factor is kept outside a node, as a sum of one term that later sums look
//! through. So `a·b`, `−b·a` and `2a·b` share one product, and equal terms merge or cancel.

use malachite::base::num::arithmetic::traits::Abs;
use malachite::base::num::logic::traits::SignificantBits;
use rustc_hash::FxHashMap;
use sres_poly::{Function, Graph, Node, Operation, Product, Rational};

use crate::limits::{CONSTANT_BITS, Limit, WORK};

/// A weight times two nodes that are not scaled. Either may be [`Node::ONE`].
type Term = (Product, Rational);

/// A graph under construction. Once a limit is passed every result is zero, and the caller, who
/// knows the place in the source, reports [`Builder::passed`].
#[derive(Default)]
pub struct Builder {
    pub graph: Graph,
    /// The cosine and sine of each angle that is known by them.
    pub(crate) circle_points: FxHashMap<Node, [Node; 2]>,
    pub(crate) passed: Option<Limit>,
    work: usize,
}

impl Builder {
    /// Whether `amount` is within the limit, and no limit was passed before.
    pub(crate) fn within(&mut self, limit: Limit, amount: usize) -> bool {
        if amount > limit.most {
            self.passed.get_or_insert(limit);
        }
        self.passed.is_none()
    }

    /// Counts work, and says whether it may be done.
    pub fn spend(&mut self, work: usize) -> bool {
        self.work = self.work.saturating_add(work);
        self.within(WORK, self.work)
    }

    /// Starts the count of work again.
    pub fn forgive(&mut self) {
        self.work = 0;
    }

    /// Starts afresh, and says whether every result since the last start is right.
    pub fn restart(&mut self) -> bool {
        self.forgive();
        self.passed.take().is_none()
    }

    pub fn constant(&mut self, value: impl Into<Rational>) -> Node {
        let value = value.into();
        match self.afford(&value) {
            true => self.graph.constant(value),
            false => Node::ZERO,
        }
    }

    fn afford(&mut self, value: &Rational) -> bool {
        let bits = value.significant_bits() as usize;
        self.within(CONSTANT_BITS, bits) && self.spend(1 + bits / 16)
    }

    /// A node as a constant times a node that is not scaled.
    pub fn split(&self, node: Node) -> (Rational, Node) {
        match self.graph.operation(node) {
            Operation::Constant(value) => return (value.clone(), Node::ONE),
            Operation::Sum(terms) if terms.len() == 1 => {
                let Product {
                    left,
                    right,
                    negative,
                } = terms[0];
                for (weight, base) in [(left, right), (right, left)] {
                    if let Some(weight) = self.graph.as_constant(weight) {
                        return (if negative { -weight } else { weight.clone() }, base);
                    }
                }
            }
            _ => {}
        }
        (Rational::from(1), node)
    }

    /// The terms without scaled factors, merged and in order.
    fn merged(&mut self, products: impl IntoIterator<Item = Product>) -> Vec<Term> {
        let mut terms: Vec<Term> = Vec::new();
        for product in products {
            if product.left == Node::ZERO {
                self.spend(1);
                continue;
            }
            let ((a, left), (b, right)) = (self.split(product.left), self.split(product.right));
            let weight = if product.negative { -(a * b) } else { a * b };
            if !self.afford(&weight) {
                return Vec::new();
            }
            terms.push(match self.graph.operation(left) {
                Operation::Sqrt(square) if left == right => {
                    let (scale, base) = self.split(*square);
                    (Product::plus(Node::ONE, base), weight * scale)
                }
                Operation::Apply(Function::Abs, inner) if left == right => {
                    (Product::plus(inner[0], inner[0]), weight)
                }
                Operation::Apply(Function::Sign, _) if left == right => {
                    (Product::plus(Node::ONE, Node::ONE), weight)
                }
                _ => (Product::plus(left, right), weight),
            });
        }
        terms.sort_by_key(|term| term.0);
        terms.dedup_by(|later, kept| {
            let same = later.0 == kept.0;
            if same && self.afford(&kept.1) {
                kept.1 += &later.1;
            }
            same
        });
        terms.retain(|term| term.1 != 0);
        terms
    }

    pub fn sum(&mut self, products: impl IntoIterator<Item = Product>) -> Node {
        let mut terms = self.merged(products);
        let Some((_, first)) = terms.first() else {
            return Node::ZERO;
        };
        let uniform = terms.iter().all(|term| (&term.1).abs() == first.abs());
        let outside = match uniform {
            true => first.clone(),
            false => Rational::from(if *first < 0 { -1 } else { 1 }),
        };
        terms.iter_mut().for_each(|term| term.1 /= &outside);
        let inside = self.weighted(terms);
        self.scaled(outside, inside)
    }

    /// Terms whose weights have one size share one multiplication by it.
    fn weighted(&mut self, mut terms: Vec<Term>) -> Node {
        terms.sort_by_cached_key(|term| (&term.1).abs());
        let mut products = Vec::new();
        for group in terms.chunk_by(|a, b| (&a.1).abs() == (&b.1).abs()) {
            let size = self.constant((&group[0].1).abs());
            let flipped = size != Node::ONE && group[0].1 < 0;
            let signed = (group.iter()).map(|(product, weight)| Product {
                negative: (*weight < 0) != flipped,
                ..*product
            });
            if size == Node::ONE {
                products.extend(signed);
            } else {
                let inner = self.graph.sum(signed);
                products.push(Product {
                    negative: flipped,
                    ..Product::plus(size, inner)
                });
            }
        }
        self.graph.sum(products)
    }

    pub fn scaled(&mut self, weight: Rational, node: Node) -> Node {
        let (own, base) = self.split(node);
        let weight = weight * own;
        let negative = weight < 0;
        let size = self.constant(weight.abs());
        self.graph.sum([Product {
            negative,
            ..Product::plus(size, base)
        }])
    }

    pub fn multiply(&mut self, a: Node, b: Node) -> Node {
        self.sum([Product::plus(a, b)])
    }

    pub fn add_all(&mut self, nodes: impl IntoIterator<Item = Node>) -> Node {
        self.sum(nodes.into_iter().map(|node| Product::plus(Node::ONE, node)))
    }

    /// `a / b`, for a `b` that is not the constant zero.
    pub fn divide(&mut self, a: Node, b: Node) -> Node {
        let ((above, a), (below, b)) = (self.split(a), self.split(b));
        if above == 0 || below == 0 || !self.spend(1) {
            return Node::ZERO;
        }
        let quotient = self.graph.divide(a, b);
        self.scaled(above / below, quotient)
    }

    /// A function of its arguments. A constant factor stays outside `Abs` and `Sign`.
    pub fn apply(&mut self, function: Function, arguments: &[Node]) -> Node {
        if !self.spend(1) {
            return Node::ZERO;
        }
        let (weight, base) = self.split(arguments[0]);
        match function {
            Function::Abs => {
                let size = self.graph.apply(function, &[base]);
                self.scaled(weight.abs(), size)
            }
            Function::Sign if weight > 0 => self.graph.apply(function, &[base]),
            _ => self.graph.apply(function, arguments),
        }
    }

    /// The number of the chart that an instance is solved in, 0 or 1.
    pub fn chart(&mut self) -> Node {
        self.graph.chart()
    }

    pub fn power(&mut self, base: Node, exponent: u64) -> Node {
        let bits = (0..u64::BITS - exponent.leading_zeros()).rev();
        bits.fold(Node::ONE, |power, bit| {
            let square = self.multiply(power, power);
            self.multiply(
                square,
                if exponent >> bit & 1 == 1 {
                    base
                } else {
                    Node::ONE
                },
            )
        })
    }

    /// Adds `others` and `products`, which are each a sum of products that nothing else uses. A
    /// polynomial that is a factor in several is multiplied once: `S·E − t·E` is `(S − t)·E`.
    pub fn sum_with_common_factors(
        &mut self,
        mut others: Vec<Product>,
        products: Vec<Product>,
    ) -> Node {
        let mut opened = Vec::new();
        for product in &products {
            let (weight, base) = self.split(product.right);
            let weight = if product.negative { -weight } else { weight };
            let Operation::Sum(terms) = self.graph.operation(base).clone() else {
                others.push(*product);
                continue;
            };
            for term in terms {
                let left = self.scaled(weight.clone(), term.left);
                opened.push(Product {
                    negative: term.negative,
                    ..Product::plus(left, term.right)
                });
            }
        }
        let terms = self.merged(opened);
        let mut uses: FxHashMap<Node, usize> = FxHashMap::default();
        for (Product { left, right, .. }, _) in terms.iter().filter(|term| term.0.left != Node::ONE)
        {
            *uses.entry(*left).or_default() += 1;
            *uses.entry(*right).or_default() += usize::from(left != right);
        }
        uses.retain(|&node, count| {
            *count > 1
                && self.graph.reads_unknowns(node)
                && matches!(self.graph.operation(node), Operation::Sum(_))
        });
        if uses.is_empty() {
            let is_sum = |product: &Product| {
                matches!(
                    self.graph.operation(self.split(product.right).1),
                    Operation::Sum(_)
                )
            };
            others.extend(products.into_iter().filter(is_sum));
            return self.sum(others);
        }
        let mut groups = std::collections::BTreeMap::<Node, Vec<Product>>::new();
        for (Product { left, right, .. }, weight) in terms {
            let (common, other) = if uses.get(&left) > uses.get(&right) {
                (left, right)
            } else {
                (right, left)
            };
            let weight = self.constant(weight);
            groups
                .entry(common)
                .or_default()
                .push(Product::plus(weight, other));
        }
        for (common, cofactors) in groups {
            others.push(Product::plus(common, self.sum(cofactors)));
        }
        self.sum(others)
    }
}
