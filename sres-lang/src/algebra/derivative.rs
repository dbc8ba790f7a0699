//! Derivatives by the chain rule, for what is no quotient of polynomials in the unknowns.

use rustc_hash::FxHashMap;
use sres_poly::{Node, Operation, Product};

use super::{Builder, Matrix};

impl Builder {
    /// The derivatives of `f` by the unknowns and angles `by`. `None` if no length, sine or angle
    /// calls for the chain rule, or if it does not reach.
    pub(crate) fn jacobian_of_functions(&mut self, f: &[Node], by: &[Node]) -> Option<Matrix> {
        let mut nodes = self.graph.needed(f.iter().copied());
        nodes.retain(|&node| self.graph.reads_unknowns(node));
        let is_function = |&node: &Node| {
            matches!(
                self.graph.operation(node),
                Operation::Sqrt(_) | Operation::Sin(_) | Operation::Cos(_)
            )
        };
        let is_angle = |node| self.circle_points.contains_key(node);
        (nodes.iter().any(is_function) || nodes.iter().chain(by).any(is_angle)).then_some(())?;
        let columns: Vec<_> = by
            .iter()
            .map(|&x| self.slopes(&nodes, x))
            .collect::<Option<_>>()?;
        let slope = |i: usize, j: usize| columns[j].get(&f[i]).copied().unwrap_or(Node::ZERO);
        Some(self.matrix(f.len(), by.len(), |_, i, j| slope(i, j)))
    }

    /// The derivative of each of `nodes` by `x`.
    fn slopes(&mut self, nodes: &[Node], x: Node) -> Option<FxHashMap<Node, Node>> {
        let mut slopes = FxHashMap::from_iter([(x, Node::ONE)]);
        match self.circle_points.get(&x).copied() {
            Some([cosine, sine]) => {
                slopes.extend([(cosine, self.scaled((-1).into(), sine)), (sine, cosine)])
            }
            None => matches!(self.graph.operation(x), Operation::Unknown(_)).then_some(())?,
        }
        for &node in nodes {
            self.spend(1).then_some(())?;
            let of = |node: Node| slopes.get(&node).copied().unwrap_or(Node::ZERO);
            let slope = match self.graph.operation(node).clone() {
                Operation::Unknown(_) => continue,
                _ if self.circle_points.contains_key(&node) => continue,
                Operation::Sum(terms) => self.sum(terms.iter().flat_map(
                    |&Product {
                         left,
                         right,
                         negative,
                     }| {
                        [(of(left), right), (left, of(right))].map(|(a, b)| Product {
                            negative,
                            ..Product::plus(a, b)
                        })
                    },
                )),
                Operation::Divide(a, b) => {
                    let above =
                        self.sum([Product::plus(Node::ONE, of(a)), Product::minus(node, of(b))]);
                    self.divide(above, b)
                }
                Operation::Sqrt(a) => {
                    let twice = self.scaled(2.into(), node);
                    self.divide(of(a), twice)
                }
                Operation::Sin(a) => {
                    let cosine = self.cosine(a);
                    self.multiply(cosine, of(a))
                }
                Operation::Cos(a) => {
                    let sine = self.sine(a);
                    self.sum([Product::minus(sine, of(a))])
                }
                _ => return None,
            };
            slopes.insert(node, slope);
        }
        Some(slopes)
    }
}
