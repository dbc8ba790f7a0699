//! Rotations, unit vectors and angles: what each kind satisfies, and how it is drawn.

use sres_poly::{Distribution, Node, Product, Rng, Sample};

use super::Lowering;
use crate::algebra::{Matrix, pi};
use crate::error::Fault;
use crate::syntax::{Declaration, VariableKind};

/// A sampled input has its kind if it is this near: half the digits of a float, which leaves room
/// for the rounding of a long scene.
const SAMPLED_DEFECT: f64 = 1e-8;

/// How many entries each of a matrix's unit vectors has. They are its columns, or its one row.
fn unit_size(rows: usize, cols: usize) -> usize {
    if rows == 1 { cols } else { rows }
}

impl Lowering<'_> {
    /// What vanishes if the matrix is of this kind.
    pub(super) fn defects(&mut self, kind: VariableKind, matrix: &Matrix) -> Vec<Node> {
        match kind {
            VariableKind::Angle => Vec::new(),
            VariableKind::Unit => (matrix.entries.chunks(unit_size(matrix.rows, matrix.cols)))
                .map(|vector| self.unit_length(vector))
                .collect(),
            VariableKind::Rotation => {
                let builder = &mut self.builder;
                let transposed = builder.transpose(matrix);
                let mut have = builder.product(&transposed, matrix).entries;
                let mut want = builder.identity(matrix.rows, matrix.cols).entries;
                have.push(builder.determinant(matrix));
                want.push(Node::ONE);
                let defect = |(a, b)| {
                    builder.sum([Product::plus(Node::ONE, a), Product::minus(Node::ONE, b)])
                };
                have.into_iter().zip(want).map(defect).collect()
            }
        }
    }

    /// An input that `[sample]` says nothing of: uniform in its kind, or else standard normal.
    pub(super) fn random_input(&mut self, input: &Declaration) -> Matrix {
        let (rows, cols) = (input.rows, input.cols);
        let entries = match input.kind {
            None => return self.random(Distribution::Normal, rows, cols),
            Some(VariableKind::Rotation) if rows == 3 => return self.random_rotation(),
            Some(VariableKind::Rotation) => {
                let point = self.random_unit(2);
                let opposite = self.builder.scaled((-1).into(), point[1]);
                vec![point[0], point[1], opposite, point[0]]
            }
            Some(VariableKind::Unit) => {
                let size = unit_size(rows, cols);
                (0..rows * cols / size)
                    .flat_map(|_| self.random_unit(size))
                    .collect()
            }
            Some(VariableKind::Angle) => {
                let shares = self.random(Distribution::Uniform, rows, cols).entries;
                let half_turn = self.builder.constant(pi());
                let angle = |share| {
                    let twice = self.builder.scaled(2.into(), share);
                    (self.builder).sum([
                        Product::plus(half_turn, Node::ONE),
                        Product::minus(half_turn, twice),
                    ])
                };
                shares.into_iter().map(angle).collect()
            }
        };
        // Past a limit there are too few entries, and the caller reports the limit.
        let entry = |place| entries.get(place).copied().unwrap_or(Node::ZERO);
        self.builder
            .matrix(rows, cols, |_, i, j| entry(j * rows + i))
    }

    /// Standard normal numbers, and the sum of their squares.
    fn random_vector(&mut self, size: usize) -> (Vec<Node>, Node) {
        let mut parts = self.random(Distribution::Normal, size, 1).entries;
        parts.resize(size, Node::ZERO);
        let square = (self.builder).sum(parts.iter().map(|&part| Product::plus(part, part)));
        (parts, square)
    }

    /// A normal quaternion gives a uniform rotation, with no square root to fail in Z_p.
    pub(super) fn random_rotation(&mut self) -> Matrix {
        let (q, square) = self.random_vector(4);
        let scaled = self.builder.quaternion_rotation(q[0], &q[1..]);
        let reciprocal = self.builder.divide(Node::ONE, square);
        (self.builder).matrix(3, 3, |builder, i, j| {
            builder.multiply(scaled.at(i, j), reciprocal)
        })
    }

    /// A uniform unit vector. In the plane and in space it needs no square root either.
    fn random_unit(&mut self, size: usize) -> Vec<Node> {
        if size == 3 {
            return self.random_rotation().entries.into_iter().take(3).collect();
        }
        let (mut parts, mut length) = self.random_vector(size);
        match parts[..] {
            [a, b] => parts = self.builder.complex_product([a, b], [a, b]).into(),
            _ => length = self.builder.graph.sqrt(length),
        }
        parts
            .iter()
            .map(|&part| self.builder.divide(part, length))
            .collect()
    }

    /// Refuses a `[sample]` that draws an input outside its kind.
    pub(super) fn check_kind(
        &mut self,
        input: &Declaration,
        drawn: &Matrix,
        draws: Vec<Distribution>,
    ) -> Result<(), Fault> {
        let Some(kind) = input.kind else {
            return Ok(());
        };
        let inputs = self.defects(kind, drawn);
        self.builder.spend(self.builder.graph.nodes().len() / 4);
        self.settle(input.name.span)?;
        let sample = Sample {
            graph: self.builder.graph.clone(),
            draws,
            inputs,
        };
        let instance = sample.draw::<f64>(&Default::default(), &mut Rng::with_seed(0));
        let mut defects = instance.into_iter().flat_map(|instance| instance.inputs);
        if !defects.any(|defect| defect.abs() > SAMPLED_DEFECT) {
            return Ok(());
        }
        let (what, help) = match kind {
            VariableKind::Rotation => ("a rotation", "draw it with randrot(), or drop the kind"),
            _ => (
                "of length 1",
                "divide each column by its norm, or drop the kind",
            ),
        };
        Err(Fault::new(format!(
            "[sample] draws a `{}` that is not {what}",
            input.name.text
        ))
        .at(input.name.span, "declared here")
        .help(help))
    }
}
