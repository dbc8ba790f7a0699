//! Rank tests on a random instance.
//!
//! Every rank question of the search is answered by one primitive: a [`Tableau`] that writes some
//! vectors in terms of a basis, and exchanges one of them for a basis vector. Only the pattern of
//! zeros leaves a field, so every field leads the search down the same path.

mod eliminate;
mod float;
#[allow(unsafe_code)]
mod modular;
mod rational;
mod wide;

use std::sync::Arc;

use fixedbitset::FixedBitSet;
use sres_poly::{Graph, Node, Rng, Sample, Scalar, Values};

use crate::BackendError;

pub use eliminate::{columns_used, eliminate, first_shared, full_set};
pub use float::FloatField;
pub use modular::ModularField;
pub use rational::RationalField;

/// The numbers in which ranks are decided.
pub trait RankField: Send + Sync {
    /// The name that `--field` takes.
    fn name(&self) -> &str;

    /// Evaluates `graph` on a random instance. One seed gives one instance.
    fn draw(
        &self,
        graph: &Graph,
        sample: &Sample,
        seed: u64,
    ) -> Result<Box<dyn Coefficients>, BackendError>;

    /// How many times fewer steps a search should take in this field than in Z_p.
    fn slowdown(&self) -> u64 {
        1
    }
}

/// The values of a graph's nodes on one instance.
pub trait Coefficients: Send + Sync {
    /// The matrix with these `(row, column, value)` entries, and zero elsewhere.
    fn tableau(
        &self,
        rows: usize,
        cols: usize,
        entries: &[(usize, usize, Node)],
    ) -> Box<dyn Tableau>;
}

/// A matrix whose columns are vectors, written in a basis that has one vector for each row.
pub trait Tableau: Send + Sync {
    /// The rows and columns.
    fn shape(&self) -> (usize, usize);

    /// Whether an entry is zero.
    fn is_zero(&self, row: usize, col: usize) -> bool;

    /// Marks a row's non-zero entries: column `j` is bit `j % 64` of `bits[j / 64]`. `bits` has
    /// `cols.div_ceil(64)` words, and all are overwritten.
    fn pattern(&self, row: usize, bits: &mut [u64]) {
        bits.fill(0);
        for col in (0..self.shape().1).filter(|&col| !self.is_zero(row, col)) {
            bits[col / 64] |= 1 << (col % 64);
        }
    }

    /// The same as a set, whose capacity is the number of columns.
    #[doc(hidden)]
    fn support(&self, row: usize, set: &mut FixedBitSet) {
        let mut bits = vec![0; self.shape().1.div_ceil(64)];
        self.pattern(row, &mut bits);
        let firsts = (0..).step_by(usize::BITS as usize);
        for (word, first) in set.as_mut_slice().iter_mut().zip(firsts) {
            *word = (bits[first / 64] >> (first % 64)) as usize;
        }
    }

    /// Swaps the basis vector of `row` with the vector of `col`, whose entry p is not zero.
    ///
    /// That entry becomes 1/p, the rest of its row is divided by p and the rest of its column by
    /// −p, and every other entry (i, j) loses a(i, col)·a(row, j)/p.
    fn exchange(&mut self, row: usize, col: usize);

    /// A copy of these rows, in this order.
    fn select(&self, rows: &[usize]) -> Box<dyn Tableau>;

    /// The rank.
    fn rank(&self) -> usize {
        let (rows, cols) = self.shape();
        let mut copy = self.select(&(0..rows).collect::<Vec<_>>());
        eliminate(&mut *copy, 0..rows, &mut full_set(cols), &|| false)
            .map_or(0, |pivots| pivots.len())
    }
}

/// The field with this name: `zp`, `float` or `rational`.
pub fn rank_field(name: &str) -> Result<Arc<dyn RankField>, BackendError> {
    match name {
        "zp" => Ok(Arc::new(ModularField)),
        "float" => Ok(Arc::new(FloatField)),
        "rational" => Ok(Arc::new(RationalField)),
        _ => Err(BackendError::Missing(format!(
            "no rank field is called `{name}`: choose zp, float or rational"
        ))),
    }
}

/// The values of `graph` on the instance of this seed.
fn draw_values<S: Scalar>(
    graph: &Graph,
    sample: &Sample,
    seed: u64,
) -> Result<Values<S>, BackendError> {
    let instance = sample.draw(graph, &mut Rng::with_seed(seed));
    let failure =
        || BackendError::Failed("the coefficients are undefined on every instance drawn".into());
    Ok(instance.ok_or_else(failure)?.values)
}
