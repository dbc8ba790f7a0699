//! Matrices of nodes. Shapes are checked by the caller, who knows the source.

use sres_poly::{Node, Product, Rational, Rng};

use super::Builder;
use crate::limits::ENTRIES;

/// Entries are column-major.
#[derive(Clone, Debug, Default)]
pub struct Matrix {
    pub rows: usize,
    pub cols: usize,
    pub entries: Vec<Node>,
}

impl Matrix {
    pub fn column(entries: Vec<Node>) -> Self {
        Self {
            rows: entries.len(),
            cols: 1,
            entries,
        }
    }

    pub fn scalar(node: Node) -> Self {
        Self::column(vec![node])
    }

    pub fn at(&self, row: usize, col: usize) -> Node {
        self.entries[col * self.rows + row]
    }

    /// An entry, where a scalar stands for a matrix of any shape.
    pub fn spread(&self, row: usize, col: usize) -> Node {
        self.as_scalar().unwrap_or_else(|| self.at(row, col))
    }

    pub fn as_scalar(&self) -> Option<Node> {
        (self.entries.len() == 1).then(|| self.entries[0])
    }

    pub fn shape(&self) -> (usize, usize) {
        (self.rows, self.cols)
    }

    pub fn is_vector(&self) -> bool {
        self.rows == 1 || self.cols == 1
    }

    /// The shape, as messages show it.
    pub fn size(&self) -> String {
        format!("{}×{}", self.rows, self.cols)
    }
}

impl Builder {
    /// The matrix with these entries, or an empty one past a limit.
    pub fn matrix(
        &mut self,
        rows: usize,
        cols: usize,
        mut entry: impl FnMut(&mut Self, usize, usize) -> Node,
    ) -> Matrix {
        let count = rows.max(1).saturating_mul(cols.max(1));
        if !self.within(ENTRIES, count) || !self.spend(count / 4) {
            return Matrix::default();
        }
        let entries = (0..rows * cols)
            .map(|index| match self.passed {
                None => entry(self, index % rows, index / rows),
                Some(_) => Node::ZERO,
            })
            .collect();
        match self.passed {
            None => Matrix {
                rows,
                cols,
                entries,
            },
            Some(_) => Matrix::default(),
        }
    }

    pub fn identity(&mut self, rows: usize, cols: usize) -> Matrix {
        self.matrix(
            rows,
            cols,
            |_, i, j| if i == j { Node::ONE } else { Node::ZERO },
        )
    }

    /// Fixed numbers in general position, after `unit` columns of the identity.
    pub fn mixer(&mut self, rows: usize, cols: usize, unit: usize) -> Matrix {
        let mut rng = Rng::with_seed(cols as u64);
        self.matrix(rows, cols, |builder, i, j| {
            if j < unit {
                return builder.constant(u8::from(i == j));
            }
            let size = rng.i32(1 << 18..1 << 20);
            builder.constant(Rational::from_signeds(
                if rng.bool() { size } else { -size },
                1 << 20,
            ))
        })
    }

    pub fn transpose(&mut self, a: &Matrix) -> Matrix {
        self.matrix(a.cols, a.rows, |_, i, j| a.at(j, i))
    }

    pub fn product(&mut self, a: &Matrix, b: &Matrix) -> Matrix {
        self.matrix(a.rows, b.cols, |builder, i, j| {
            builder.sum((0..a.cols).map(|k| Product::plus(a.at(i, k), b.at(k, j))))
        })
    }

    pub fn matrix_power(&mut self, a: &Matrix, exponent: u64) -> Matrix {
        let mut power = self.identity(a.rows, a.cols);
        for bit in (0..u64::BITS - exponent.leading_zeros()).rev() {
            power = self.product(&power, &power);
            if exponent >> bit & 1 == 1 {
                power = self.product(&power, a);
            }
        }
        power
    }

    /// The matrix of the cross product with `v`.
    pub fn skew(&mut self, v: &[Node]) -> Matrix {
        self.matrix(3, 3, |builder, i, j| {
            builder.sum(skew_entry(i, j, Node::ONE, v))
        })
    }

    /// (w² − v·v)I + 2vv' + 2w·skew(v).
    pub fn quaternion_rotation(&mut self, w: Node, v: &[Node]) -> Matrix {
        self.matrix(3, 3, |builder, i, j| {
            if i == j {
                let squares = (0..3).map(|k| Product {
                    negative: k != i,
                    ..Product::plus(v[k], v[k])
                });
                return builder.sum(squares.chain([Product::plus(w, w)]));
            }
            let half = builder.sum(
                skew_entry(i, j, w, v)
                    .into_iter()
                    .chain([Product::plus(v[i], v[j])]),
            );
            builder.scaled(2.into(), half)
        })
    }

    /// The monomials in `x` up to a degree: by degree, and earlier entries of `x` first.
    pub fn monomials(&mut self, x: &[Node], degree: usize) -> Matrix {
        // Each with the last entry of `x` that it holds.
        let mut all = vec![(Node::ONE, 0)];
        let mut previous = 0..1;
        for _ in 0..degree {
            for place in previous.clone() {
                let (monomial, last) = all[place];
                for (index, &factor) in x.iter().enumerate().skip(last) {
                    all.push((self.multiply(monomial, factor), index));
                }
                if !self.within(ENTRIES, all.len()) {
                    return Matrix::default();
                }
            }
            previous = previous.end..all.len();
        }
        Matrix::column(all.into_iter().map(|pair| pair.0).collect())
    }

    /// `A \ B`. A constant A is eliminated exactly, so that rational coefficients stay constants.
    /// A must be invertible.
    pub fn solve(&mut self, a: &Matrix, b: &Matrix) -> Matrix {
        let size = a.rows;
        if a.entries
            .iter()
            .all(|&node| self.graph.as_constant(node).is_some())
        {
            let inverse = self.exact_inverse(a);
            return self.product(&inverse, b);
        }
        // A column of B that is a column of A has a unit vector for its solution.
        let own = |column: &[Node]| a.entries.chunks(size).position(|other| other == column);
        let is_new = |column: &&[Node]| {
            own(column).is_none() && column.iter().any(|&node| node != Node::ZERO)
        };
        if !self.spend(size * size * (size + b.cols) / 16 + 2 * b.entries.len()) {
            return Matrix::default();
        }
        let columns: Vec<&[Node]> = b.entries.chunks(size).filter(is_new).collect();
        let mut solved = self
            .graph
            .solve(size, &a.entries, &columns.concat())
            .into_iter();
        let mut entries = Vec::new();
        for column in b.entries.chunks(size) {
            match (is_new(&column), own(column)) {
                (true, _) => entries.extend(solved.by_ref().take(size)),
                (false, unit) => entries.extend((0..size).map(|i| {
                    if Some(i) == unit {
                        Node::ONE
                    } else {
                        Node::ZERO
                    }
                })),
            }
        }
        Matrix { entries, ..*b }
    }

    fn exact_inverse(&mut self, a: &Matrix) -> Matrix {
        let size = a.rows;
        let unit = |i, j| if i == j { Node::ONE } else { Node::ZERO };
        let mut rows: Vec<Vec<Node>> = (0..size)
            .map(|i| {
                (0..size)
                    .map(|j| a.at(i, j))
                    .chain((0..size).map(|j| unit(i, j)))
                    .collect()
            })
            .collect();
        for col in 0..size {
            let Some(pivot) = (col..size).find(|&row| rows[row][col] != Node::ZERO) else {
                break;
            };
            rows.swap(col, pivot);
            let lead: Vec<Node> = rows[col]
                .iter()
                .map(|&node| self.divide(node, rows[col][col]))
                .collect();
            for row in rows.iter_mut().filter(|row| row[col] != Node::ZERO) {
                let factor = row[col];
                for (entry, &above) in row.iter_mut().zip(&lead) {
                    *entry = self.sum([
                        Product::plus(Node::ONE, *entry),
                        Product::minus(factor, above),
                    ]);
                }
            }
            rows[col] = lead;
        }
        self.matrix(size, size, |_, i, j| rows[i][size + j])
    }
}

/// Entry (i, j) of `weight · skew(v)`.
fn skew_entry(i: usize, j: usize, weight: Node, v: &[Node]) -> Option<Product> {
    (i != j).then(|| Product {
        negative: (i + 1) % 3 == j,
        ..Product::plus(weight, v[3 - i - j])
    })
}
