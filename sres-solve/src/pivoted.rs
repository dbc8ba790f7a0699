//! A template's candidates with column pivoting (after Byröd, Josephson and Åström, 2009).
//!
//! A template writes every column in its basis. Where the basis monomials are nearly dependent at
//! an instance's roots, the weights are huge and the action matrix keeps few digits. Here the
//! instance chooses the free columns, so that the weights are small, and then the rows of a pencil
//! that stands for the action matrix.

use sres_linalg::Matrix;
use sres_poly::{Complex64, Monomial, reciprocal};
use sres_template::{Action, Combination, Layout};

use crate::scales::{largest, normalizer};
use crate::source::Attempt;

/// The places of as many rows as they have entries, chosen by complete pivoting to span a large volume.
fn independent_rows(mut rows: Vec<Vec<f64>>) -> Option<Vec<usize>> {
    let mut chosen = Vec::new();
    for _ in 0..rows.first()?.len() {
        let sizes = rows.iter().map(|row| largest(row.iter().copied()));
        let (best, size) = sizes.enumerate().max_by(|a, b| a.1.total_cmp(&b.1))?;
        let pivot = rows[best].clone();
        let col = pivot.iter().position(|x| x.abs() == size && size > 0.0)?;
        for row in &mut rows {
            let factor = row[col] / pivot[col];
            row.iter_mut()
                .zip(&pivot)
                .for_each(|(entry, x)| *entry -= factor * x);
            row[col] = 0.0;
        }
        chosen.push(best);
    }
    Some(chosen)
}

/// The filled template in scaled unknowns.
struct Filled<'a> {
    layout: &'a Layout,
    attempt: Attempt<'a>,
    /// The expected size of each column's monomial.
    scales: Vec<f64>,
}

impl Filled<'_> {
    fn scale_of(attempt: Attempt, monomial: &Monomial) -> f64 {
        let parts = monomial.exponents().iter().zip(attempt.exponents);
        libm::exp2(
            parts
                .map(|(&power, exponent)| f64::from(power) * exponent)
                .sum(),
        )
    }

    /// Each column, written in the `free` ones.
    fn null_space(&self, free: &[usize]) -> Option<Vec<Vec<f64>>> {
        let (rows, cols) = (self.layout.rows.len(), self.scales.len());
        let bound = (0..cols).filter(|col| !free.contains(col));
        let mut places = vec![0; cols];
        bound
            .chain(free.iter().copied())
            .enumerate()
            .for_each(|(place, col)| places[col] = place);
        let (mut left, mut right) = (Matrix::zeros(rows, rows), Matrix::zeros(rows, free.len()));
        for (row, entries) in self.layout.rows.iter().enumerate() {
            let entries = (entries.iter())
                .map(|&(col, node)| (places[col], self.attempt.values[node] * self.scales[col]));
            let weight = normalizer(largest(entries.clone().map(|(_, entry)| entry)));
            for (place, entry) in entries {
                match place.checked_sub(rows) {
                    None => left[(row, place)] = entry * weight,
                    Some(place) => right[(row, place)] = -entry * weight,
                }
            }
        }
        let solved = self.attempt.linalg.solve(&left, &right).ok()?;
        let entry = |place: usize, j: usize| {
            if place < rows {
                solved[(place, j)]
            } else {
                f64::from(place == rows + j)
            }
        };
        Some(
            places
                .iter()
                .map(|&place| (0..free.len()).map(|j| entry(place, j)).collect())
                .collect(),
        )
    }

    /// A sum of columns in units of a monomial's size, written in the free columns.
    fn expand(&self, columns: &[Vec<f64>], sum: &Combination, monomial: &Monomial) -> Vec<f64> {
        let (mut row, unit) = (
            vec![0.0; self.layout.products.len()],
            Self::scale_of(self.attempt, monomial),
        );
        for &(col, weight) in sum {
            let weight = weight * self.scales[col] / unit;
            row.iter_mut()
                .zip(&columns[col])
                .for_each(|(entry, x)| *entry += weight * x);
        }
        row
    }
}

/// Points as [`Source::candidates`](crate::Source::candidates) lists them.
pub(crate) fn candidates(layout: &Layout, attempt: Attempt) -> Option<Vec<Complex64>> {
    let scales = layout
        .monomials
        .iter()
        .map(|monomial| Filled::scale_of(attempt, monomial));
    let filled = Filled {
        layout,
        attempt,
        scales: scales.collect(),
    };
    let basis = Vec::from_iter(layout.rows.len()..layout.monomials.len());
    let columns = filled.null_space(&independent_rows(filled.null_space(&basis)?)?)?;
    let known = Vec::from_iter(
        layout
            .known
            .iter()
            .map(|each| filled.expand(&columns, &each.value, &each.monomial)),
    );
    let gains = Vec::from_iter(known.iter().map(|row| largest(row.iter().copied())));

    // Any pair of a known monomial and its product with the action can be a row of the pencil.
    let pairs: Vec<[Vec<f64>; 2]> = match layout.action {
        Action::Unknown(unknown) | Action::Inverse(unknown) if unknown < layout.ratios.len() => {
            (layout.ratios[unknown]
                .iter()
                .map(|&(low, high)| [known[low].clone(), known[high].clone()]))
            .collect()
        }
        _ => (layout.products.iter().zip(&layout.known).zip(&known))
            .map(|((product, each), low)| {
                [
                    low.clone(),
                    filled.expand(&columns, product, &each.monomial),
                ]
            })
            .collect(),
    };
    let balanced = |pair: [Vec<f64>; 2]| {
        let weight = normalizer(largest(pair.iter().flatten().copied()));
        pair.map(|row| Vec::from_iter(row.into_iter().map(|x| x * weight)))
    };
    let pairs = Vec::from_iter(pairs.into_iter().map(balanced));
    // The pencil at an arbitrary shift is regular, where either of its matrices alone may not be.
    let shifted = |[low, high]: &[Vec<f64>; 2]| {
        low.iter()
            .zip(high)
            .map(|(low, high)| high - SHIFT * low)
            .collect()
    };
    let chosen = independent_rows(pairs.iter().map(shifted).collect())?;
    let [low, high] = [0, 1].map(|side| {
        Matrix::from_fn(basis.len(), basis.len(), |row, col| {
            pairs[chosen[row]][side][col]
        })
    });
    let eigen = attempt.linalg.generalized_eigen(&high, &low).ok()?;

    let mut points = Vec::new();
    for place in 0..basis.len() {
        let (side, vector) = (
            (eigen.alpha[place] * eigen.beta[place].conj()).im,
            eigen.vectors.column(place),
        );
        if side < 0.0 {
            continue;
        }
        let at_root = |row: &Vec<f64>| {
            row.iter()
                .zip(vector)
                .map(|(weight, entry)| entry * weight)
                .sum()
        };
        let values: Vec<Complex64> = known.iter().map(at_root).collect();
        for (pairs, &exponent) in layout.ratios.iter().zip(attempt.exponents) {
            let merit = |&&(low, high): &&(usize, usize)| {
                values[low].l1_norm() / (gains[low] + gains[high])
            };
            let &(low, high) = pairs.iter().max_by(|a, b| merit(a).total_cmp(&merit(b)))?;
            let x = values[high] * reciprocal(values[low]) * libm::exp2(exponent);
            points.push(if side == 0.0 { x.re.into() } else { x });
        }
    }
    Some(points)
}

/// Near the size of a scaled unknown, and no round number that tidy data could have as a root.
const SHIFT: f64 = -0.754_877_666;

#[cfg(test)]
mod tests {
    use sres_poly::Graph;
    use sres_template::Known;

    use super::*;

    #[test]
    fn a_nearly_dependent_basis_costs_no_digits() {
        // One row for a cubic, whose leading coefficient is the pivot.
        let mut graph = Graph::default();
        let row = Vec::from_iter((0..4).map(|col| (col, graph.input(col))));
        let monomials = Vec::from_iter((0..4).map(|col| Monomial::new(vec![3 - col])));
        let known = |col: usize| Known {
            monomial: monomials[col].clone(),
            value: vec![(col, 1.0)],
        };
        let layout = Layout {
            known: [1, 2, 3, 0].map(known).into(),
            ratios: vec![vec![(0, 3), (1, 0), (2, 1)]],
            products: (0..3).map(|col| vec![(col, 1.0)]).collect(),
            action: Action::Unknown(0),
            rows: vec![row],
            monomials,
            graph,
        };
        let attempt = Attempt {
            values: &layout.graph.evaluate(&[1e-30, 1.0, -3.0, 2.0]).unwrap(),
            exponents: &[0.0],
            variant: 0,
            linalg: &*crate::SolveOptions::default().linalg,
        };
        let points = candidates(&layout, attempt).unwrap();
        for root in [1.0, 2.0] {
            assert!(
                points.iter().any(|x| (x - root).l1_norm() < 1e-13),
                "{points:?}"
            );
        }
    }
}
