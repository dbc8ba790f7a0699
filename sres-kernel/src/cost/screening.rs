//! A count of the operations that a template's structure calls for, which needs no plan.
//!
//! It only orders the many templates of one system, so that a few are worth planning.

use sres_lang::System;
use sres_poly::{Node, Operation};
use sres_template::{Layout, Template};

use super::machine::LANES;

/// Past about this size, a characteristic polynomial needs pivoting and double-doubles.
const LARGEST_PLAIN_BASIS: f64 = 16.0;
/// What is left of the work where `keep` rules out the eigenvalues of one sign. That also halves
/// the polishing and the instances for the safe path, which are not counted otherwise.
const ONE_SIDED: f64 = 0.4;

/// The instructions of the elimination and of the eigenproblem, at the least.
pub fn least_operations(system: &System, template: &Template, layout: &Layout) -> f64 {
    let is_unit = |product: &&Vec<(usize, f64)>| matches!(product[..], [(column, 1.0)] if column >= layout.rows.len());
    let basis = layout.products.len() as f64;
    // Only the action matrix's other rows come from the elimination.
    let chains = basis - layout.products.iter().filter(is_unit).count() as f64;
    let eigenvalues = match basis <= LARGEST_PLAIN_BASIS {
        true => (chains + 12.0) * basis * basis,
        false => (36.0 + 0.6 * basis) * basis * basis,
    };
    let eigenvectors = (1.6 + basis / 15.0) * chains * (chains * chains / 3.0 + basis);
    let share = template.action.kept_sign(system).map_or(1.0, |_| ONE_SIDED);
    share * (linear_solves(layout) + elimination(layout, chains) + eigenvalues + eigenvectors)
}

/// The operations of the `\` nodes behind the entries, which a formulation may add to.
fn linear_solves(layout: &Layout) -> f64 {
    let operations = |node: Node| match layout.graph.operation(node) {
        Operation::Solve { size, joined } => 1.5 * (size * joined.len()) as f64,
        _ => 0.0,
    };
    layout.graph.nodes().map(operations).sum()
}

fn elimination(layout: &Layout, chains: f64) -> f64 {
    let (rows, basis) = (layout.rows.len() as f64, layout.products.len() as f64);
    let Fill {
        lower,
        upper,
        operations,
    } = Fill::of(layout);
    let traced = operations + basis * (lower + chains * chains.min(rows) / 2.0);
    if traced <= crate::eigen::LONGEST_ELIMINATION as f64 {
        return traced;
    }
    // Loops read each entry's place from a table, and then work on whole vectors.
    let entries = layout.rows.iter().map(Vec::len).sum::<usize>() as f64;
    let factorization = lower * (8.0 + rows / 10.0) + 0.12 * rows * rows;
    factorization + (2.0 * lower + upper + entries) * (1.2 + (chains / LANES as f64).ceil())
}

/// The entries of the square block's factors, and the operations that make them.
#[derive(Debug, Default, PartialEq)]
struct Fill {
    lower: f64,
    upper: f64,
    operations: f64,
}

impl Fill {
    fn of(layout: &Layout) -> Self {
        let size = layout.rows.len();
        let pattern = |entries: &Vec<(usize, Node)>| {
            let mut words = vec![0_u64; size.div_ceil(64)];
            for &(column, _) in entries.iter().filter(|(column, _)| *column < size) {
                words[column / 64] |= 1 << (column % 64);
            }
            words
        };
        Self::of_pattern(layout.rows.iter().map(pattern).collect())
    }

    /// Pivots in the shortest row, on the sparsest of its first few columns.
    fn of_pattern(mut rows: Vec<Vec<u64>>) -> Self {
        let length = |row: &[u64]| row.iter().map(|word| word.count_ones()).sum::<u32>();
        let has = |row: &[u64], column: usize| row[column / 64] >> (column % 64) & 1 == 1;
        let mut fill = Self::default();
        while let Some(shortest) = (0..rows.len()).min_by_key(|&row| length(&rows[row])) {
            let top = rows.swap_remove(shortest);
            let columns = (0..64 * top.len()).filter(|&column| has(&top, column));
            let height = |&column: &usize| rows.iter().filter(|row| has(row, column)).count();
            let Some(pivot) = columns.take(8).min_by_key(height) else {
                continue;
            };
            let width = f64::from(length(&top));
            fill.upper += width;
            for row in rows.iter_mut().filter(|row| has(row, pivot)) {
                row.iter_mut()
                    .zip(&top)
                    .for_each(|(word, other)| *word |= other);
                row[pivot / 64] ^= 1 << (pivot % 64);
                fill.lower += 1.0;
                fill.operations += width;
            }
        }
        fill
    }
}

#[cfg(test)]
mod tests {
    use super::Fill;

    #[test]
    fn an_arrow_does_not_fill_and_a_dense_matrix_costs_a_third_of_its_cube() {
        let arrow = (0..10).map(|row| vec![if row == 0 { 0x3ff } else { 1 | 1 << row }]);
        let fill = Fill::of_pattern(arrow.collect());
        assert_eq!((fill.lower, fill.upper), (9.0, 19.0));
        let dense = Fill {
            lower: 45.0,
            upper: 55.0,
            operations: 330.0,
        };
        assert_eq!(Fill::of_pattern(vec![vec![0x3ff]; 10]), dense);
    }
}
