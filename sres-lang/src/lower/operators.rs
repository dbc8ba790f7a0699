//! The arithmetic operators. A scalar combines with any shape.

use sres_poly::{Node, Product};

use super::{Locals, Lowered, Lowering, Operand};
use crate::algebra::Matrix;
use crate::error::{Fault, Span};
use crate::limits::DEGREE;
use crate::syntax::{Expression, Kind, Operator};

impl<'a> Lowering<'a> {
    /// The shape of an entry-by-entry operation.
    pub(super) fn common_shape(
        &self,
        verb: &str,
        operands: &[&Operand],
    ) -> Result<(usize, usize), Fault> {
        let mut shaped = operands
            .iter()
            .filter(|operand| operand.matrix.as_scalar().is_none());
        let Some(first) = shaped.next() else {
            return Ok((1, 1));
        };
        let Some(other) = shaped.find(|other| other.matrix.shape() != first.matrix.shape()) else {
            return Ok(first.matrix.shape());
        };
        let (a, b) = (&first.matrix, &other.matrix);
        let fault = self.mismatch(
            format!("cannot {verb} a {} and a {}", a.size(), b.size()),
            &[first, other],
        );
        Err(if a.shape() == (b.cols, b.rows) {
            fault.help("transpose one of them with '")
        } else if a.rows == b.rows && a.cols.min(b.cols) == 1 {
            fault.help(format!(
                "to repeat a column v, write v * ones(1, {})",
                a.cols.max(b.cols)
            ))
        } else {
            fault
        })
    }

    pub(super) fn sum(&mut self, terms: &'a [(bool, Expression)], locals: &Locals) -> Lowered {
        let operands: Vec<Operand> = terms
            .iter()
            .map(|term| self.operand(&term.1, locals))
            .collect::<Result<_, _>>()?;
        let (rows, cols) = self.common_shape("add or subtract", &Vec::from_iter(&operands))?;
        Ok(self.builder.matrix(rows, cols, |builder, i, j| {
            let (mut others, mut products) = (Vec::new(), Vec::new());
            for ((negative, term), operand) in terms.iter().zip(&operands) {
                let node = operand.matrix.spread(i, j);
                let is_product =
                    matches!(term.kind, Kind::Chain(..)) && builder.graph.reads_unknowns(node);
                let list = if is_product {
                    &mut products
                } else {
                    &mut others
                };
                list.push(Product {
                    negative: *negative,
                    ..Product::plus(Node::ONE, node)
                });
            }
            builder.sum_with_common_factors(others, products)
        }))
    }

    pub(super) fn apply(&mut self, operator: Operator, left: &Operand, right: &Operand) -> Lowered {
        let (a, b) = (&left.matrix, &right.matrix);
        let has_scalar = a.as_scalar().or(b.as_scalar()).is_some();
        match operator {
            Operator::Times if !has_scalar => self.matrix_product(left, right),
            Operator::Times | Operator::EachTimes => {
                let (rows, cols) =
                    self.common_shape("multiply, entry by entry,", &[left, right])?;
                Ok(self.builder.matrix(rows, cols, |builder, i, j| {
                    builder.multiply(a.spread(i, j), b.spread(i, j))
                }))
            }
            Operator::Over if !has_scalar => Err(self
                .mismatch(
                    format!("cannot divide a {} by a {}", a.size(), b.size()),
                    &[left, right],
                )
                .help("write A ./ B to divide entry by entry, or A * inv(B)")),
            Operator::Over | Operator::EachOver => self.quotient(left, right),
            Operator::Under if a.as_scalar().is_some() => self.quotient(right, left),
            Operator::Under => self.left_divide(left, right),
            Operator::Power if a.as_scalar().is_none() => self.matrix_power(left, right),
            Operator::Power | Operator::EachPower => {
                let (rows, cols) = self.common_shape("raise, entry by entry,", &[left, right])?;
                let entries = (0..rows * cols).map(|k| {
                    self.power(
                        a.spread(k % rows, k / rows),
                        b.spread(k % rows, k / rows),
                        left.span,
                        right.span,
                    )
                });
                Ok(Matrix {
                    rows,
                    cols,
                    entries: entries.collect::<Result<_, _>>()?,
                })
            }
        }
    }

    fn matrix_product(&mut self, left: &Operand, right: &Operand) -> Lowered {
        let (a, b) = (&left.matrix, &right.matrix);
        if a.cols == b.rows {
            return Ok(self.builder.product(a, b));
        }
        let fault = self.mismatch(
            format!("cannot multiply a {} by a {}", a.size(), b.size()),
            &[left, right],
        );
        let name = right.span.of(self.source);
        Err(if a.shape() == b.shape() && a.is_vector() {
            fault
                .help("write dot(a, b) for the inner product, or a .* b to multiply entry by entry")
        } else if a.rows == b.rows || a.cols == b.cols {
            fault.help("the left side needs as many columns as the right has rows: is a transpose (') missing?")
        } else if (a.cols, b.shape()) == (3, (4, 1)) && self.names.values.contains_key(name) {
            fault.help(format!(
                "for three entries of {name}, write {name}[1:3] or {name}[2:4]"
            ))
        } else {
            fault.help("the left side needs as many columns as the right has rows")
        })
    }

    pub(super) fn quotient(&mut self, above: &Operand, below: &Operand) -> Lowered {
        let (rows, cols) = self.common_shape("divide, entry by entry,", &[above, below])?;
        let (a, b) = (&above.matrix, &below.matrix);
        if b.entries.contains(&Node::ZERO) {
            return Err(division_by_zero(below.span));
        }
        // One reciprocal is cheaper than several divisions.
        let shared = b
            .as_scalar()
            .filter(|_| a.entries.len() > 1)
            .map(|node| self.builder.divide(Node::ONE, node));
        Ok(self
            .builder
            .matrix(rows, cols, |builder, i, j| match shared {
                Some(reciprocal) => builder.multiply(a.at(i, j), reciprocal),
                None => builder.divide(a.spread(i, j), b.spread(i, j)),
            }))
    }

    pub(super) fn power(
        &mut self,
        base: Node,
        exponent: Node,
        base_span: Span,
        span: Span,
    ) -> Result<Node, Fault> {
        let Some(exponent) = self.whole_entry(exponent) else {
            return self.real_power(base, exponent, base_span.to(span));
        };
        if self.builder.graph.as_constant(base).is_none()
            || exponent.unsigned_abs() >= i64::MAX as u64
        {
            DEGREE.check(
                usize::try_from(exponent.unsigned_abs()).unwrap_or(usize::MAX),
                span,
            )?;
        }
        let power = self.builder.power(base, exponent.unsigned_abs());
        match exponent {
            0.. => Ok(power),
            _ if base == Node::ZERO => Err(division_by_zero(base_span)),
            _ => Ok(self.builder.divide(Node::ONE, power)),
        }
    }

    fn matrix_power(&mut self, base: &Operand, exponent: &Operand) -> Lowered {
        self.square("`^`", base)
            .map_err(|fault| fault.help("write .^ to raise each entry"))?;
        let count = self.whole(exponent, "an exponent")?;
        DEGREE.check(
            usize::try_from(count.unsigned_abs()).unwrap_or(usize::MAX),
            exponent.span,
        )?;
        let matrix = if count < 0 {
            self.inverse(base)?
        } else {
            base.matrix.clone()
        };
        Ok(self.builder.matrix_power(&matrix, count.unsigned_abs()))
    }
}

pub(super) fn division_by_zero(span: Span) -> Fault {
    Fault::new("division by zero").at(span, "the divisor is zero on every instance")
}
