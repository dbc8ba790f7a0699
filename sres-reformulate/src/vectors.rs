//! Closed forms of small linear algebra on nodes, which hold on tidy data too.

use sres_lang::algebra::Matrix;
use sres_poly::{Function, Node};

use crate::arena::Arena;

impl Arena {
    /// The generalised cross product of n − 1 vectors of n entries: their signed minors.
    pub fn cofactors(&mut self, vectors: &[Vec<Node>]) -> Vec<Node> {
        let size = vectors.len();
        let cofactor = |skipped: usize| {
            let others = |vector: &Vec<Node>| [&vector[..skipped], &vector[skipped + 1..]].concat();
            let minor = self.builder.determinant(&Matrix {
                rows: size,
                cols: size,
                entries: vectors.iter().flat_map(others).collect(),
            });
            self.builder
                .scaled(if skipped.is_multiple_of(2) { 1 } else { -1 }.into(), minor)
        };
        (0..=size).map(cofactor).collect()
    }

    /// For one or two vectors with one more entry than that: their cross product, and the dual
    /// basis of their span. Only a sum of squares is divided by.
    pub fn normal_and_dual_basis(&mut self, vectors: &[Vec<Node>]) -> (Vec<Node>, Vec<Vec<Node>>) {
        let normal = self.cofactors(vectors);
        let square = self.dot(&normal, &normal);
        let reciprocal = self.reciprocal(square);
        let duals = match vectors {
            [a, b] => vec![self.cross(b, &normal), self.cross(&normal, a)],
            _ => vectors.to_vec(),
        };
        let duals = duals
            .iter()
            .map(|dual| self.times(reciprocal, dual))
            .collect();
        (normal, duals)
    }

    /// A vector v, from the rows of v·v′. The row of the largest diagonal entry is used, as in
    /// Shepperd's method for quaternions.
    pub fn vector_of_outer_product(&mut self, rows: &[Vec<Node>]) -> Vec<Node> {
        let (mut best, mut largest) = (rows[0].clone(), rows[0][0]);
        if rows.len() == 1 {
            return vec![self.builder.graph.sqrt(largest)];
        }
        for (place, row) in rows.iter().enumerate().skip(1) {
            let so_far = largest;
            let mut choose =
                |new, old| (self.builder).apply(Function::Select, &[so_far, row[place], new, old]);
            best = row
                .iter()
                .zip(best)
                .map(|(&new, old)| choose(new, old))
                .collect();
            largest = choose(row[place], so_far);
        }
        let scale = self.reciprocal_square_root(largest);
        self.times(scale, &best)
    }

    pub fn reciprocal_square_root(&mut self, square: Node) -> Node {
        let reciprocal = self.reciprocal(square);
        self.builder.graph.sqrt(reciprocal)
    }
}
