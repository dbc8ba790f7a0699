//! The built-in functions.

use std::ops::RangeInclusive;

use sres_poly::{Distribution, Node, Product};

use super::{Leaves, Lowered, Lowering, Operand};
use crate::algebra::Matrix;
use crate::error::{Fault, Span};
use crate::limits::DEGREE;

/// Each function, with the fewest and the most arguments that it takes.
#[rustfmt::skip]
const FUNCTIONS: [(&str, usize, usize); 37] = [
    ("det", 1, 1), ("trace", 1, 1), ("sum", 1, 1), ("dot", 2, 2), ("cross", 2, 2), ("skew", 1, 1),
    ("kron", 2, 2), ("vec", 1, 1), ("reshape", 3, 3), ("eye", 1, 2), ("ones", 1, 2),
    ("zeros", 1, 2), ("diag", 1, 1), ("inv", 1, 1), ("adjugate", 1, 1), ("sqrt", 1, 1),
    ("sin", 1, 1), ("cos", 1, 1), ("nullspace", 1, 1), ("quatrot", 1, 1), ("cayley", 1, 1),
    ("jacobian", 2, 2), ("coeffs", 2, 2), ("monomials", 2, 2), ("randn", 0, 2), ("uniform", 2, 4),
    ("randrot", 0, 0), ("norm", 1, 1), ("abs", 1, 1), ("sign", 1, 1), ("tan", 1, 1), ("asin", 1, 1),
    ("acos", 1, 1), ("atan", 1, 1), ("atan2", 2, 2), ("exp", 1, 1), ("log", 1, 1),
];

pub(super) fn names() -> impl Iterator<Item = &'static str> {
    FUNCTIONS.iter().map(|function| function.0)
}

pub(super) fn argument_counts(name: &str) -> Option<RangeInclusive<usize>> {
    let (_, least, most) = FUNCTIONS.iter().find(|function| function.0 == name)?;
    Some(*least..=*most)
}

/// What to write for a function of another language.
pub(super) fn substitute(name: &str) -> Option<&'static str> {
    Some(match name {
        "ln" => "log(a)",
        "arcsin" => "asin(a)",
        "arccos" => "acos(a)",
        "arctan" | "arctan2" => "atan(a), or atan2(y, x)",
        "hypot" => "norm([a, b])",
        "transpose" => "A'",
        "null" => "nullspace(A)",
        "rand" => "uniform(0, 1, rows, cols)",
        "pow" => "a^n",
        "diff" => "jacobian(f, x)",
        "solve" => "A \\ B",
        _ => return None,
    })
}

impl Lowering<'_> {
    /// Applies a function of [`FUNCTIONS`] to a number of arguments that it takes.
    pub(super) fn built_in(&mut self, name: &str, arguments: &[Operand], span: Span) -> Lowered {
        if let Some(lowered) = self.elementary(name, arguments, span) {
            return lowered;
        }
        let what = &format!("`{name}`");
        Ok(match (name, arguments) {
            ("det", [a]) => self.determinant(a)?,
            ("adjugate", [a]) => self.builder.adjugate(self.square(what, a)?),
            ("inv", [a]) => self.inverse(a)?,
            ("nullspace", [a]) => self.null_space(a)?,
            ("trace", [a]) => {
                let a = self.square(what, a)?;
                Matrix::scalar(self.builder.add_all((0..a.rows).map(|i| a.at(i, i))))
            }
            ("sum", [a]) => Matrix::scalar(self.builder.add_all(a.matrix.entries.iter().copied())),
            ("dot", [a, b]) => self.dot(a, b)?,
            ("skew", [v]) => self.builder.skew(self.vector(what, v, 3)?),
            ("cross", [a, b]) => {
                let (a, b) = (self.vector(what, a, 3)?, self.vector(what, b, 3)?);
                self.builder.matrix(3, 1, |builder, i, _| {
                    let (j, k) = ((i + 1) % 3, (i + 2) % 3);
                    builder.sum([Product::plus(a[j], b[k]), Product::minus(a[k], b[j])])
                })
            }
            ("kron", [Operand { matrix: a, .. }, Operand { matrix: b, .. }]) => {
                self.builder.matrix(
                    a.rows.saturating_mul(b.rows),
                    a.cols.saturating_mul(b.cols),
                    |builder, i, j| {
                        builder.multiply(a.at(i / b.rows, j / b.cols), b.at(i % b.rows, j % b.cols))
                    },
                )
            }
            ("vec", [a]) => Matrix::column(a.matrix.entries.clone()),
            ("reshape", [a, shape @ ..]) => {
                let (rows, cols) = self.shape(shape)?;
                if rows.checked_mul(cols) != Some(a.matrix.entries.len()) {
                    return Err(self.mismatch(
                        format!("cannot reshape a {} to {rows}×{cols}", a.matrix.size()),
                        &[a],
                    ));
                }
                self.builder
                    .matrix(rows, cols, |_, i, j| a.matrix.entries[j * rows + i])
            }
            ("eye", shape) => {
                let (rows, cols) = self.shape(shape)?;
                self.builder
                    .identity(rows, if shape.len() == 1 { rows } else { cols })
            }
            ("ones" | "zeros", shape) => {
                let (rows, cols) = self.shape(shape)?;
                self.builder.matrix(rows, cols, |_, _, _| {
                    if name == "ones" {
                        Node::ONE
                    } else {
                        Node::ZERO
                    }
                })
            }
            ("diag", [Operand { matrix: a, .. }]) if a.is_vector() => {
                let size = a.entries.len();
                self.builder.matrix(
                    size,
                    size,
                    |_, i, j| if i == j { a.entries[i] } else { Node::ZERO },
                )
            }
            ("diag", [Operand { matrix: a, .. }]) => {
                self.builder
                    .matrix(a.rows.min(a.cols), 1, |_, i, _| a.at(i, i))
            }
            ("norm", [a]) => Matrix::scalar(self.norm(&a.matrix)),
            ("quatrot", [q]) => {
                let q = self.vector(what, q, 4)?;
                self.builder.quaternion_rotation(q[0], &q[1..])
            }
            ("cayley", [s]) => self
                .builder
                .quaternion_rotation(Node::ONE, self.vector(what, s, 3)?),
            ("jacobian", [f, x]) => self.jacobian(f, x)?,
            ("coeffs", [f, monomials]) => self.coefficients(f, monomials)?,
            ("monomials", [x, degree]) => {
                let count = self.count(degree, "a degree")?;
                DEGREE.check(count, degree.span)?;
                self.builder.monomials(&x.matrix.entries, count)
            }
            _ => self.drawn(name, arguments, span)?,
        })
    }

    fn drawn(&mut self, name: &str, arguments: &[Operand], span: Span) -> Lowered {
        if !matches!(self.leaves, Leaves::Draws(_)) {
            return Err(Fault::new(format!("`{name}` works only in [sample]"))
                .at(span, "random")
                .help("a number that changes from one instance to the next is an input"));
        }
        Ok(match (name, arguments) {
            ("uniform", [low, high, shape @ ..]) => {
                let (rows, cols) = self.shape(shape)?;
                let fits = |bound: &&Operand| {
                    bound.matrix.as_scalar().is_some() || bound.matrix.shape() == (rows, cols)
                };
                if let Some(bound) = [low, high].into_iter().find(|bound| !fits(bound)) {
                    return Err(self.mismatch(
                        format!("a bound of `uniform` must be a scalar or {rows}×{cols}"),
                        &[bound],
                    ));
                }
                let unit = self.random(Distribution::Uniform, rows, cols);
                self.builder.matrix(rows, cols, |builder, i, j| {
                    let low = Product::plus(Node::ONE, low.matrix.spread(i, j));
                    let width = builder.sum([
                        Product::plus(Node::ONE, high.matrix.spread(i, j)),
                        Product {
                            negative: true,
                            ..low
                        },
                    ]);
                    builder.sum([low, Product::plus(width, unit.at(i, j))])
                })
            }
            ("randrot", _) => self.random_rotation(),
            (_, shape) => {
                let (rows, cols) = self.shape(shape)?;
                self.random(Distribution::Normal, rows, cols)
            }
        })
    }

    /// New random numbers of the sample.
    pub(super) fn random(
        &mut self,
        distribution: Distribution,
        rows: usize,
        cols: usize,
    ) -> Matrix {
        let Leaves::Draws(draws) = &mut self.leaves else {
            return Matrix::default();
        };
        self.builder.matrix(rows, cols, |builder, _, _| {
            builder.spend(8);
            draws.push(distribution);
            builder.graph.input(draws.len() - 1)
        })
    }

    fn dot(&mut self, left: &Operand, right: &Operand) -> Lowered {
        let (a, b) = (&left.matrix, &right.matrix);
        if a.shape() != b.shape() && !(a.is_vector() && a.shape() == (b.cols, b.rows)) {
            return Err(self.mismatch(
                format!("cannot take `dot` of a {} and a {}", a.size(), b.size()),
                &[left, right],
            ));
        }
        let products = a
            .entries
            .iter()
            .zip(&b.entries)
            .map(|(&a, &b)| Product::plus(a, b));
        Ok(Matrix::scalar(self.builder.sum(products)))
    }

    pub(super) fn square<'o>(&self, what: &str, a: &'o Operand) -> Result<&'o Matrix, Fault> {
        match a.matrix.rows == a.matrix.cols && a.matrix.rows > 0 {
            true => Ok(&a.matrix),
            false => Err(self.mismatch(format!("{what} needs a square matrix"), &[a])),
        }
    }

    fn vector<'o>(&self, what: &str, v: &'o Operand, length: usize) -> Result<&'o [Node], Fault> {
        match v.matrix.is_vector() && v.matrix.entries.len() == length {
            true => Ok(&v.matrix.entries),
            false => Err(self.mismatch(format!("{what} needs a vector of {length} entries"), &[v])),
        }
    }

    fn count(&self, operand: &Operand, what: &str) -> Result<usize, Fault> {
        usize::try_from(self.whole(operand, what)?).map_err(|_| {
            Fault::new(format!("{what} cannot be negative")).at(operand.span, "negative")
        })
    }

    /// Rows and columns. Each that is left out is 1.
    fn shape(&self, sizes: &[Operand]) -> Result<(usize, usize), Fault> {
        let size = |place| {
            sizes
                .get(place)
                .map_or(Ok(1), |size| self.count(size, "a size"))
        };
        Ok((size(0)?, size(1)?))
    }
}
