//! Rank tests in Z_p, vectorised.
//!
//! Rows are cut into chunks of eight entries. An exchange touches only the chunks in which the
//! pivot row is not zero, and only the rows that are read afterwards.

mod arithmetic;
#[cfg(target_arch = "x86_64")]
mod avx2;
mod chunks;
mod rows;

use std::sync::{Mutex, MutexGuard, PoisonError};

use fixedbitset::FixedBitSet;
use sres_poly::{Graph, Node, Sample, Values, Zp};

use super::{Coefficients, RankField, Tableau, draw_values};
use crate::BackendError;
use chunks::LANES;
use rows::Rows;

/// Z_p: exact and fast. A non-zero entry reads as zero about once in 2·10⁹.
#[derive(Clone, Copy, Debug, Default)]
pub struct ModularField;

impl RankField for ModularField {
    fn name(&self) -> &str {
        "zp"
    }

    fn draw(
        &self,
        graph: &Graph,
        sample: &Sample,
        seed: u64,
    ) -> Result<Box<dyn Coefficients>, BackendError> {
        Ok(Box::new(draw_values::<Zp>(graph, sample, seed)?))
    }
}

impl Coefficients for Values<Zp> {
    fn tableau(
        &self,
        rows: usize,
        cols: usize,
        entries: &[(usize, usize, Node)],
    ) -> Box<dyn Tableau> {
        let stride = cols.max(1).div_ceil(LANES);
        let mut chunks = vec![[0; LANES]; rows * stride];
        for &(row, col, node) in entries {
            chunks[row * stride + col / LANES][col % LANES] = self[node].value();
        }
        Box::new(ModularTableau {
            shape: (rows, cols),
            rows: Mutex::new(Rows::new(stride, chunks)),
        })
    }
}

struct ModularTableau {
    shape: (usize, usize),
    /// To read a row may change it.
    rows: Mutex<Rows>,
}

impl ModularTableau {
    fn rows(&self) -> MutexGuard<'_, Rows> {
        self.rows.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Tableau for ModularTableau {
    fn shape(&self) -> (usize, usize) {
        self.shape
    }

    fn is_zero(&self, row: usize, col: usize) -> bool {
        self.rows().current(row)[col / LANES][col % LANES] == 0
    }

    fn support(&self, row: usize, set: &mut FixedBitSet) {
        arithmetic::mark(self.rows().current(row), set.as_mut_slice());
    }

    fn exchange(&mut self, row: usize, col: usize) {
        self.rows().exchange(row, col);
    }

    fn select(&self, rows: &[usize]) -> Box<dyn Tableau> {
        Box::new(Self {
            shape: (rows.len(), self.shape.1),
            rows: Mutex::new(self.rows().select(rows)),
        })
    }
}
