//! An order of elimination that is fixed offline.
//!
//! The matrix is eliminated on one instance over Z_p, which tells what is zero, and on several over
//! floats, which tell what is small. Each step weighs fill against the digits that a pivot loses.

use sres_poly::Zp;

use crate::samples::log2;

/// A pivot that loses one bit more is worth it if it halves the fill.
const BITS_OF_FILL_FOR_A_LOST_BIT: f64 = 1.0;

/// A matrix on several instances.
pub(crate) struct Sampled {
    pub exact: Vec<Vec<Zp>>,
    /// By row, column and instance.
    pub floats: Vec<Vec<Vec<f64>>>,
}

/// The order, and the factors over Z_p in that order: L below the diagonal, and U from it on.
pub(crate) struct Pivots {
    pub rows: Vec<usize>,
    pub columns: Vec<usize>,
    pub factors: Vec<Vec<Zp>>,
}

impl Pivots {
    pub fn is_filled(&self, row: usize, column: usize) -> bool {
        self.factors[row][column].value() != 0
    }
}

fn mean_log(numbers: &[f64]) -> f64 {
    numbers
        .iter()
        .map(|&number| log2(number).clamp(-60.0, 60.0))
        .sum::<f64>()
        / numbers.len().max(1) as f64
}

impl Sampled {
    fn normalize_rows(&mut self) {
        for row in &mut self.floats {
            for instance in 0..row[0].len() {
                let size: f64 = row.iter().map(|entry| entry[instance].abs()).sum();
                row.iter_mut()
                    .for_each(|entry| entry[instance] /= size.max(f64::MIN_POSITIVE));
            }
        }
    }

    /// Takes `steps` pivots. A column's turn comes when none of a lower `phase` is left, and those
    /// past the end of `phases` get none. Without a pivot, the order is completed as it stands.
    pub fn pivots(mut self, phases: &[u8], steps: usize) -> Pivots {
        self.normalize_rows();
        let mut rows: Vec<usize> = (0..self.exact.len()).collect();
        let mut columns: Vec<usize> = (0..self.exact.first().map_or(0, Vec::len)).collect();
        for step in 0..steps {
            let phase = |column: &usize| phases.get(*column).copied();
            let current = columns[step..].iter().filter_map(phase).min();
            let best = self.best_pivot(&rows[step..], &columns[step..], |column| {
                phase(column) == current
            });
            let Some((row, column)) = best else { break };
            rows[step..=step + row].rotate_right(1);
            columns[step..=step + column].rotate_right(1);
            self.eliminate(&rows[step..], &columns[step..]);
        }
        let ordered = |&row: &usize| {
            columns
                .iter()
                .map(|&column| self.exact[row][column])
                .collect()
        };
        Pivots {
            factors: rows.iter().map(ordered).collect(),
            rows,
            columns,
        }
    }

    fn best_pivot(
        &self,
        rows: &[usize],
        columns: &[usize],
        is_due: impl Fn(&usize) -> bool,
    ) -> Option<(usize, usize)> {
        let is_filled = |row: usize, column: usize| self.exact[row][column].value() != 0;
        let length = |&row: &usize| {
            columns
                .iter()
                .filter(|&&column| is_filled(row, column))
                .count()
        };
        let lengths: Vec<usize> = rows.iter().map(length).collect();
        let mut best: Option<(f64, (usize, usize))> = None;
        for (across, &column) in columns
            .iter()
            .enumerate()
            .filter(|(_, column)| is_due(column))
        {
            let filled: Vec<usize> = (0..rows.len())
                .filter(|&down| is_filled(rows[down], column))
                .collect();
            let mut largest = vec![0.0_f64; self.floats[rows[0]][column].len()];
            for &down in &filled {
                (largest.iter_mut().zip(&self.floats[rows[down]][column]))
                    .for_each(|(a, b)| *a = a.max(b.abs()));
            }
            let largest = mean_log(&largest);
            for &down in &filled {
                let fill = (lengths[down] - 1) * (filled.len() - 1);
                let loss = largest - mean_log(&self.floats[rows[down]][column]);
                let price = log2(fill as f64 + 1.0) + BITS_OF_FILL_FOR_A_LOST_BIT * loss;
                if best.is_none_or(|(least, _)| price < least) {
                    best = Some((price, (down, across)));
                }
            }
        }
        best.map(|(_, place)| place)
    }

    /// One step, with the pivot in the first row and column.
    fn eliminate(&mut self, rows: &[usize], columns: &[usize]) {
        let (exact, floats) = (self.exact[rows[0]].clone(), self.floats[rows[0]].clone());
        let (pivot, zero) = (columns[0], Zp::new(0));
        let reciprocal = exact[pivot].inverse().unwrap_or(zero);
        for &row in &rows[1..] {
            let factor = self.exact[row][pivot] * reciprocal;
            if factor == zero {
                continue;
            }
            self.exact[row][pivot] = factor;
            let factors: Vec<f64> = self.floats[row][pivot]
                .iter()
                .zip(&floats[pivot])
                .map(|(a, b)| a / b)
                .collect();
            for &column in columns[1..].iter().filter(|&&column| exact[column] != zero) {
                self.exact[row][column] = self.exact[row][column] - factor * exact[column];
                let changes = factors.iter().zip(&floats[column]).map(|(a, b)| a * b);
                self.floats[row][column]
                    .iter_mut()
                    .zip(changes)
                    .for_each(|(entry, change)| *entry -= change);
            }
        }
    }
}
