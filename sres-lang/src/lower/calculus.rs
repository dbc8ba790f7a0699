//! `coeffs` and `jacobian`, which look inside polynomials, and expansion's errors.

use std::rc::Rc;

use sres_poly::{Function, Monomial, Node, Operation, Polynomial, Product};

use super::operators::division_by_zero;
use super::{Lowered, Lowering, Operand};
use crate::algebra::{Builder, Fraction, Obstacle};
use crate::error::{Fault, Span};

impl Lowering<'_> {
    /// A node as a fraction of polynomials, for the expression at `span`.
    pub(super) fn expand(&mut self, node: Node, span: Span) -> Result<Rc<Fraction>, Fault> {
        let obstacle = match self.expander.expand(&mut self.builder, node) {
            Ok(fraction) => return self.settle(span).map(|()| fraction),
            Err(Obstacle(obstacle)) => obstacle,
        };
        let obstacle = self.outermost_function(obstacle, node);
        let origin = self.origins.get(obstacle.index()).copied().unwrap_or(span);
        self.settle(origin)?;
        let named;
        let (what, help) = match self.builder.graph.operation(obstacle) {
            _ if self.builder.circle_points.contains_key(&obstacle) => {
                return Err(Fault::new("not a polynomial: an angle stands outside sin, cos and tan")
                    .at(span, "holds the angle itself")
                    .help("only a sum of whole multiples of angles may, in an equation of its own, if each is declared as in \"a[3]: angle\""));
            }
            Operation::Divide(..) => return Err(division_by_zero(origin)),
            Operation::Sqrt(_) => (
                "a square root",
                "add an unknown r in its place, with the equation r^2 = ..., and keep = [\"r >= 0\"]",
            ),
            Operation::Sin(_) | Operation::Cos(_) => (
                "a sine or cosine",
                "its argument must be a sum of whole multiples of unknown angles, in radians, and of known ones: for sin(a/2), make a/2 the unknown",
            ),
            Operation::Apply(function, _) => {
                named = match function {
                    Function::Select => "`sign`".to_owned(),
                    Function::Power => "a power that is not a multiple of 1/2".to_owned(),
                    _ => format!("`{}`", function.name()),
                };
                (&*named, remedy(*function))
            }
            Operation::NullSpace { .. } => (
                "a null space",
                "make the null vector v unknown, with the equations A*v = 0",
            ),
            _ => (
                "the left side of `\\`",
                "multiply through by the matrix, or write inv(A) * B",
            ),
        };
        let fault = Fault::new(format!("not a polynomial: {what} holds an unknown"))
            .at(origin, "allowed only in outputs and `keep`");
        let inside = span.start <= origin.start && origin.end <= span.end;
        Err(if inside {
            fault
        } else {
            fault.at(span, "needed here")
        }
        .help(help))
    }

    /// The function to blame for an obstacle. An angle is none where a function of it is needed.
    fn outermost_function(&self, obstacle: Node, within: Node) -> Node {
        let (graph, angles) = (&self.builder.graph, &self.builder.circle_points);
        let is_function = |node: &Node| {
            matches!(
                graph.operation(*node),
                Operation::Sin(_) | Operation::Cos(_) | Operation::Apply(..)
            ) && graph.reads_unknowns(*node)
                && !angles.contains_key(node)
        };
        let function = || graph.needed([within]).into_iter().find(is_function);
        (angles.contains_key(&obstacle).then(function).flatten()).unwrap_or(obstacle)
    }

    fn expand_each(&mut self, operand: &Operand) -> Result<Vec<Rc<Fraction>>, Fault> {
        operand
            .matrix
            .entries
            .iter()
            .map(|&node| self.expand(node, operand.span))
            .collect()
    }

    pub(super) fn coefficients(&mut self, f: &Operand, monomials: &Operand) -> Lowered {
        let (rows, columns) = (self.expand_each(f)?, self.expand_each(monomials)?);
        if rows.iter().any(|row| !row.denominator.is_empty()) {
            return Err(Fault::new("`coeffs` needs polynomials")
                .at(f.span, "has unknowns in a denominator"));
        }
        let is_monomial = |column: &Rc<Fraction>| {
            column.denominator.is_empty() && matches!(column.numerator.terms(), [(_, Node::ONE)])
        };
        if !columns.iter().all(is_monomial) {
            return Err(Fault::new(
                "`coeffs` needs monomials in the unknowns, such as [x^2; x*y; 1]",
            )
            .at(monomials.span, "not all monomials"));
        }
        Ok(self.builder.matrix(rows.len(), columns.len(), |_, i, j| {
            let monomial = &columns[j].numerator.terms()[0].0;
            rows[i]
                .numerator
                .coefficient(monomial)
                .copied()
                .unwrap_or(Node::ZERO)
        }))
    }

    pub(super) fn jacobian(&mut self, f: &Operand, x: &Operand) -> Lowered {
        if let Some(jacobian) = self
            .builder
            .jacobian_of_functions(&f.matrix.entries, &x.matrix.entries)
        {
            return Ok(jacobian);
        }
        let unknown =
            |&node: &Node| match self.builder.graph.operation(node) {
                Operation::Unknown(index) => Ok(*index),
                _ => Err(Fault::new("`jacobian` differentiates by unknowns")
                    .at(x.span, "not all unknowns")),
            };
        let unknowns: Vec<usize> = x
            .matrix
            .entries
            .iter()
            .map(unknown)
            .collect::<Result<_, _>>()?;
        let rows = self.expand_each(f)?;
        let factors = &self.expander.factors;
        // (N / Π Dᵏ)′ = (N′ − N · Σ k D′ / D) / Π Dᵏ
        Ok(self
            .builder
            .matrix(rows.len(), unknowns.len(), |builder, i, j| {
                let Fraction {
                    numerator,
                    denominator,
                } = &*rows[i];
                let mut above = vec![Product::plus(
                    Node::ONE,
                    derivative(builder, numerator, unknowns[j]),
                )];
                let mut below = Node::ONE;
                for (&factor, &power) in denominator {
                    let value = builder.value_of(factors[factor].terms());
                    let slope = derivative(builder, &factors[factor], unknowns[j]);
                    let slope = builder.scaled(power.into(), slope);
                    above.push(Product::minus(
                        builder.value_of(numerator.terms()),
                        builder.divide(slope, value),
                    ));
                    let power = builder.power(value, power as u64);
                    below = builder.multiply(below, power);
                }
                let above = builder.sum(above);
                builder.divide(above, below)
            }))
    }
}

fn remedy(function: Function) -> &'static str {
    match function {
        Function::Abs => "write norm(...), which may hold unknowns",
        Function::Asin | Function::Acos | Function::Atan2 => {
            "take the sine or cosine of both sides"
        }
        Function::Power => "make the power an unknown, as in r^3 = x for r = x^(1/3)",
        Function::Exp | Function::Log => "make its value the unknown, and undo it in an output",
        _ => "solve for each sign, and choose with `keep`",
    }
}

fn derivative(builder: &mut Builder, polynomial: &Polynomial<Node>, unknown: usize) -> Node {
    builder.spend(polynomial.terms().len() / 4);
    let terms: Vec<(Monomial, Node)> = (polynomial.terms().iter())
        .filter(|term| term.0.exponents()[unknown] != 0)
        .map(|(monomial, node)| {
            (
                monomial.times_power(unknown, -1),
                builder.scaled(monomial.exponents()[unknown].into(), *node),
            )
        })
        .collect();
    builder.value_of(&terms)
}
