//! Gauss-Jordan elimination in any rank field, by the pattern of zeros alone.

use fixedbitset::FixedBitSet;

use super::Tableau;

/// How many rows are eliminated between two looks at the clock.
const ROWS_UNWATCHED: usize = 16;

/// The set of all numbers below `count`.
pub fn full_set(count: usize) -> FixedBitSet {
    let mut all = FixedBitSet::with_capacity(count);
    all.insert_range(..);
    all
}

/// The least member of both sets. It compares whole words, where `intersection` tests each member.
pub fn first_shared(a: &FixedBitSet, b: &FixedBitSet) -> Option<usize> {
    let words = a.as_slice().iter().zip(b.as_slice()).map(|(a, b)| a & b);
    let (index, word) = words.enumerate().find(|&(_, word)| word != 0)?;
    Some(index * usize::BITS as usize + word.trailing_zeros() as usize)
}

/// The columns in which any of these rows is not zero.
pub fn columns_used(tableau: &dyn Tableau, rows: impl IntoIterator<Item = usize>) -> FixedBitSet {
    let mut union = FixedBitSet::with_capacity(tableau.shape().1);
    let mut support = union.clone();
    for row in rows {
        tableau.support(row, &mut support);
        union.union_with(&support);
    }
    union
}

/// Pivots each of `rows` in turn on its first `open` column, which then leaves that set. Returns the
/// row and column of each pivot, or `None` if stopped.
pub fn eliminate<T: Tableau + ?Sized>(
    tableau: &mut T,
    rows: impl IntoIterator<Item = usize>,
    open: &mut FixedBitSet,
    stop: &dyn Fn() -> bool,
) -> Option<Vec<(usize, usize)>> {
    let mut support = FixedBitSet::with_capacity(tableau.shape().1);
    let mut pivots = Vec::new();
    for (done, row) in (1..).zip(rows) {
        if done % ROWS_UNWATCHED == 0 && stop() {
            return None;
        }
        tableau.support(row, &mut support);
        if let Some(col) = first_shared(&support, open) {
            tableau.exchange(row, col);
            open.remove(col);
            pivots.push((row, col));
        }
    }
    Some(pivots)
}
