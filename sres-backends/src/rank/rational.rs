//! Rank tests in exact rationals.
//!
//! Reducing each fraction would cost far more than the arithmetic. So a row has one denominator,
//! and is reduced as a whole.

use std::sync::Arc;

use malachite::base::num::arithmetic::traits::{DivExact, DivExactAssign, Gcd, Lcm};
use malachite::{Integer, Natural};
use sres_poly::{Graph, Node, Operation, Rational, Sample, Values};

use super::{Coefficients, RankField, Tableau, draw_values};
use crate::BackendError;

/// Exact rationals on an instance of whole numbers. They are slow, and never wrong about it.
#[derive(Clone, Copy, Debug, Default)]
pub struct RationalField;

impl RankField for RationalField {
    fn name(&self) -> &str {
        "rational"
    }

    fn draw(
        &self,
        graph: &Graph,
        sample: &Sample,
        seed: u64,
    ) -> Result<Box<dyn Coefficients>, BackendError> {
        let takes_root = |graph: &Graph| {
            (graph.nodes()).any(|node| {
                matches!(graph.operation(node), Operation::Sqrt(_)) && !graph.reads_unknowns(node)
            })
        };
        let sample = &sample.without_scene();
        match draw_values::<Rational>(graph, sample, seed) {
            Ok(values) => Ok(Box::new(values)),
            Err(_) if takes_root(graph) || takes_root(&sample.graph) => Err(BackendError::Failed(
                "the problem takes a square root that is not rational: use the field `zp` or `float`".into(),
            )),
            Err(error) => Err(error),
        }
    }

    fn slowdown(&self) -> u64 {
        20_000
    }
}

impl Coefficients for Values<Rational> {
    fn tableau(
        &self,
        rows: usize,
        cols: usize,
        entries: &[(usize, usize, Node)],
    ) -> Box<dyn Tableau> {
        let mut denominators = vec![Natural::from(1_u8); rows];
        for &(row, _, node) in entries {
            denominators[row] = (&denominators[row]).lcm(self[node].denominator_ref());
        }
        let mut lines = vec![vec![Integer::default(); cols]; rows];
        for &(row, col, node) in entries {
            let value = &self[node];
            let scale = (&denominators[row]).div_exact(value.denominator_ref());
            lines[row][col] =
                Integer::from_sign_and_abs(*value >= 0, scale * value.numerator_ref());
        }
        let line = |(mut line, denominator): (Vec<Integer>, Natural)| {
            line.push(denominator.into());
            line.into()
        };
        let lines = lines.into_iter().zip(denominators).map(line).collect();
        Box::new(RationalTableau { cols, lines })
    }
}

struct RationalTableau {
    cols: usize,
    /// Each row's numerators and then its denominator, with no common factor.
    lines: Vec<Arc<[Integer]>>,
}

fn without_common_factor(mut line: Vec<Integer>) -> Arc<[Integer]> {
    let mut common = Natural::default();
    for entry in &line {
        common = common.gcd(entry.unsigned_abs_ref());
        if common == 1_u8 {
            return line.into();
        }
    }
    let common = Integer::from(common);
    line.iter_mut()
        .for_each(|entry| entry.div_exact_assign(&common));
    line.into()
}

impl Tableau for RationalTableau {
    fn shape(&self) -> (usize, usize) {
        (self.lines.len(), self.cols)
    }

    fn is_zero(&self, row: usize, col: usize) -> bool {
        self.lines[row][col] == 0
    }

    fn exchange(&mut self, row: usize, col: usize) {
        if self.is_zero(row, col) {
            return;
        }
        let mut lead = self.lines[row].to_vec();
        lead.swap(col, self.cols);
        let pivot = &lead[self.cols];
        for (place, line) in self.lines.iter_mut().enumerate() {
            if place == row || line[col] == 0 {
                continue;
            }
            let common = Integer::from(pivot.unsigned_abs_ref().gcd(line[col].unsigned_abs_ref()));
            let (scale, factor) = (pivot.div_exact(&common), (&line[col]).div_exact(&common));
            let update = |other: usize| match other {
                _ if other == col => -(&factor * &lead[col]),
                _ if other == self.cols => &line[other] * &scale,
                _ => &line[other] * &scale - &factor * &lead[other],
            };
            *line = without_common_factor((0..=self.cols).map(update).collect());
        }
        self.lines[row] = lead.into();
    }

    fn select(&self, rows: &[usize]) -> Box<dyn Tableau> {
        let lines = rows.iter().map(|&row| self.lines[row].clone()).collect();
        Box::new(Self { lines, ..*self })
    }
}
