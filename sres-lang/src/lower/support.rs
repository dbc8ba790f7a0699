//! From equations as nodes to polynomials without denominators or vanishing terms.

use rustc_hash::FxHashSet;
use sres_poly::{Monomial, Node, Operation, Polynomial, Scalar, Zp};

use super::probe::prime_multiple;
use super::{Locals, Lowering};
use crate::error::{Fault, Span};
use crate::limits::DEGREE;
use crate::syntax::Expression;

/// A polynomial and the string that it came from.
pub(super) type Placed = (Polynomial<Node>, Span);

impl<'a> Lowering<'a> {
    /// Every entry of every expression.
    pub(super) fn entries(
        &mut self,
        expressions: &'a [Expression],
    ) -> Result<Vec<(Node, Span)>, Fault> {
        let mut entries = Vec::new();
        for expression in expressions {
            let matrix = self.lower(expression, &Locals::default())?;
            self.builder.spend(matrix.entries.len());
            entries.extend(
                matrix
                    .entries
                    .into_iter()
                    .map(|node| (node, expression.span)),
            );
        }
        Ok(entries)
    }

    pub(super) fn numerators(&mut self, entries: &[(Node, Span)]) -> Result<Vec<Placed>, Fault> {
        let mut numerators = Vec::new();
        for &(node, span) in entries {
            let numerator = self.expand(node, span)?.numerator.clone();
            self.builder.spend(numerator.terms().len());
            numerators.push((numerator, span));
        }
        Ok(numerators)
    }

    /// The factors, with unknowns in them, of what `nonzero` lists and of every divisor.
    pub(super) fn nonzero_factors(
        &mut self,
        listed: &[(Node, Span)],
        equations: &[(Node, Span)],
    ) -> Vec<(Node, Span)> {
        let graph = &self.builder.graph;
        let needed = graph.needed(listed.iter().chain(equations).map(|entry| entry.0));
        let divisors = needed
            .into_iter()
            .filter_map(|node| match graph.operation(node) {
                Operation::Divide(_, divisor) if graph.reads_unknowns(*divisor) => {
                    Some((*divisor, self.origins[node.index()]))
                }
                _ => None,
            });
        let products: Vec<_> = listed.iter().copied().chain(divisors).collect();
        let mut seen = FxHashSet::default();
        let mut factors = Vec::new();
        for (node, span) in products {
            factors.extend(
                self.builder
                    .factors(node)
                    .into_iter()
                    .filter(|&factor| seen.insert(factor))
                    .map(|factor| (factor, span)),
            );
        }
        factors
    }

    /// Drops the terms that vanish on valid instances.
    pub(super) fn trim(&mut self, polynomials: &mut [Placed], span: Span) -> Result<(), Fault> {
        let probe = self.probe(
            &coefficients(polynomials.iter().map(|placed| &placed.0)),
            span,
        )?;
        for (polynomial, _) in polynomials {
            let terms = polynomial
                .terms()
                .iter()
                .filter(|term| !probe.vanishes(term.1));
            *polynomial = Polynomial::new(terms.cloned().collect());
        }
        Ok(())
    }

    /// Refuses a constant that a float or Z_p would take for zero or infinity.
    pub(super) fn check_constants(&self, nodes: &[Node]) -> Result<(), Fault> {
        let graph = &self.builder.graph;
        for node in graph
            .needed(nodes.iter().copied())
            .into_iter()
            .filter(|&node| node != Node::ZERO)
        {
            let (Some(exact), Some(nearest)) = (graph.as_constant(node), graph.as_float(node))
            else {
                continue;
            };
            let origin = self.origins[node.index()];
            if !(f64::MIN_POSITIVE..f64::MAX).contains(&nearest.abs()) {
                return Err(Fault::new(
                    "a constant is outside the limits of floating point, 1e-307 to 1e308",
                )
                .at(origin, "too large or too small")
                .help("rescale the equation or its unknowns"));
            }
            if Zp::constant(exact, nearest).is_none_or(|residue| residue == Zp::default()) {
                return Err(prime_multiple(origin));
            }
        }
        Ok(())
    }

    /// The non-zero polynomials, each times the least monomial that clears its negative exponents.
    pub(super) fn cleared(&self, polynomials: Vec<Placed>) -> Result<Vec<Polynomial<Node>>, Fault> {
        let mut cleared = Vec::new();
        for (polynomial, span) in polynomials {
            let Some(content) = content(&polynomial) else {
                continue;
            };
            let polynomial = divided(
                &polynomial,
                &content.gcd(&Monomial::one(content.exponents().len())),
            );
            DEGREE.check(polynomial.terms()[0].0.degree() as usize, span)?;
            cleared.push(polynomial);
        }
        Ok(cleared)
    }

    /// Splits each into the unknowns that divide it and the rest, and drops what is constant.
    pub(super) fn split_nonzero(
        &mut self,
        polynomials: Vec<Placed>,
    ) -> Result<Vec<Polynomial<Node>>, Fault> {
        let mut parts = Vec::new();
        for (polynomial, span) in polynomials {
            let content = content(&polynomial).ok_or_else(|| {
                Fault::new("what must be nonzero is zero on every instance").at(span, "always zero")
            })?;
            let exponents = content.exponents();
            for index in (0..exponents.len()).filter(|&index| exponents[index] != 0) {
                parts.push(Polynomial::new(vec![(
                    Monomial::unknown(exponents.len(), index),
                    Node::ONE,
                )]));
            }
            if let [(_, lead), _, ..] = polynomial.terms() {
                let sign = if self.builder.split(*lead).0 < 0 {
                    -1
                } else {
                    1
                };
                parts.push(
                    divided(&polynomial, &content)
                        .map(|&node| self.builder.scaled(sign.into(), node)),
                );
            }
        }
        Ok(parts)
    }
}

/// The greatest monomial that divides every term, if there is a term.
fn content(polynomial: &Polynomial<Node>) -> Option<Monomial> {
    polynomial
        .support()
        .cloned()
        .reduce(|content, monomial| content.gcd(&monomial))
}

fn divided(polynomial: &Polynomial<Node>, divisor: &Monomial) -> Polynomial<Node> {
    Polynomial::new(
        polynomial
            .terms()
            .iter()
            .map(|(monomial, node)| (monomial / divisor, *node))
            .collect(),
    )
}

pub(super) fn coefficients<'p>(
    polynomials: impl IntoIterator<Item = &'p Polynomial<Node>>,
) -> Vec<Node> {
    polynomials
        .into_iter()
        .flat_map(Polynomial::terms)
        .map(|term| term.1)
        .collect()
}

/// Keeps the first of each set of equal polynomials.
pub(super) fn drop_duplicates(polynomials: &mut Vec<Polynomial<Node>>) {
    let mut seen = FxHashSet::default();
    polynomials.retain(|polynomial| seen.insert(polynomial.clone()));
}
