//! A template's candidates in wide arithmetic.

use sres_poly::Values;
use sres_template::{Combination, Layout};

use crate::wide::{Complex, Dense, Real, recurrence, subtract_multiple, to_hessenberg};

/// The most entries of a template, which then takes 200 MB: about 2000 columns.
const MOST_ENTRIES: usize = 4_000_000;
/// The most products in an elimination: a few seconds.
const MOST_PRODUCTS: usize = 200_000_000;
/// A pivot may be smaller than the largest by this many bits if its row is shorter, which keeps the
/// template sparse. Of the 200 bits, about 100 are to spare.
const PIVOT_SLACK: i64 = 8;
/// Aberth's iteration takes some tens of steps to a simple root.
const STEPS_PER_ROOT: usize = 100;

fn combine(weights: &[Real], vector: &[Complex]) -> Complex {
    (weights.iter().zip(vector)).fold(Complex::ZERO, |sum, (&weight, &x)| sum + weight * x)
}

/// Each of the layout's columns that is read, written in the basis.
fn eliminate(layout: &Layout, values: &Values<Real>) -> Option<Vec<Vec<Real>>> {
    let (size, cols) = (layout.rows.len(), layout.monomials.len());
    let mut rows = vec![vec![Real::ZERO; cols]; size];
    for (row, entries) in rows.iter_mut().zip(&layout.rows) {
        let top = entries
            .iter()
            .map(|&(_, node)| values[node].exponent())
            .max()?;
        entries
            .iter()
            .for_each(|&(col, node)| row[col] = values[node].scaled(-top));
    }
    let mut lengths: Vec<usize> = layout.rows.iter().map(Vec::len).collect();
    let mut allowed = MOST_PRODUCTS;
    for col in 0..size {
        let top = (col..size).map(|row| rows[row][col].exponent()).max()?;
        let large = (col..size).filter(|&row| rows[row][col].exponent() >= top - PIVOT_SLACK);
        let best = large.min_by_key(|&row| lengths[row])?;
        rows.swap(col, best);
        lengths.swap(col, best);
        let (pivot, below) = rows[col..].split_first_mut()?;
        let scale = pivot[col].reciprocal()?;
        let present: Vec<usize> = (col + 1..cols).filter(|&j| !pivot[j].is_zero()).collect();
        present.iter().for_each(|&j| pivot[j] = pivot[j] * scale);
        for (row, length) in below.iter_mut().zip(&mut lengths[col + 1..]) {
            let factor = row[col];
            if factor.is_zero() {
                continue;
            }
            allowed = allowed.checked_sub(present.len())?;
            for &j in &present {
                *length += usize::from(row[j].is_zero());
                row[j] = row[j] - factor * pivot[j];
            }
            *length -= 1;
        }
    }
    let mut columns = vec![vec![Real::ZERO; cols - size]; cols];
    (size..cols).for_each(|col| columns[col][col - size] = 1.0.into());
    let sums = layout
        .products
        .iter()
        .chain(layout.known.iter().map(|known| &known.value));
    let first_read = sums.flatten().map(|term| term.0).min()?;
    for (col, row) in rows.iter().enumerate().skip(first_read).rev() {
        let (column, later) = columns[col..].split_first_mut()?;
        (row[col + 1..].iter().zip(later))
            .for_each(|(&entry, other)| subtract_multiple(column, entry, other));
    }
    Some(columns)
}

/// Points among which are all the roots. Of a conjugate pair, one may be left out.
pub(crate) fn candidates(layout: &Layout, values: &Values<Real>) -> Option<Vec<Vec<Complex>>> {
    (layout.rows.len() * layout.monomials.len() <= MOST_ENTRIES).then_some(())?;
    let (columns, size) = (eliminate(layout, values)?, layout.products.len());
    let exact_weight = layout.exact_weights();
    let expand = |sum: &Combination| {
        let mut row = vec![Real::ZERO; size];
        sum.iter().for_each(|&(col, weight)| {
            subtract_multiple(&mut row, -values[exact_weight(weight)], &columns[col])
        });
        row
    };
    let sums = layout
        .products
        .iter()
        .chain(layout.known.iter().map(|known| &known.value));
    let mut rows: Vec<_> = sums.map(expand).collect();
    to_hessenberg(&mut rows, size)?;
    let (characteristic, entries) = recurrence(&rows[..size])?;
    let characteristic = Dense::new(characteristic);
    let mut eigenvalues = characteristic.starts();
    // Those that have not settled by then belong to a cluster.
    let mut steps = 0..STEPS_PER_ROOT * size;
    characteristic.find_roots(&mut eigenvalues, || steps.next().map(drop));

    let point = |eigenvalue: Complex| {
        let powers = std::iter::successors(Some(Complex::from(1.0)), |&x| Some(x * eigenvalue));
        let powers: Vec<_> = powers.take(size).collect();
        let vector: Vec<_> = entries
            .iter()
            .map(|entry| combine(entry, &powers))
            .collect();
        let known: Vec<_> = rows[size..]
            .iter()
            .map(|row| combine(row, &vector))
            .collect();
        let read = |pairs: &Vec<(usize, usize)>| {
            let merit = |pair: &&(usize, usize)| known[pair.0].log_size() as i64;
            let &(low, high) = pairs.iter().max_by_key(merit)?;
            Some(known[high] * known[low].reciprocal()?)
        };
        layout.ratios.iter().map(read).collect()
    };
    eigenvalues.retain(|z| !z.im.is_negative() || z.im.exponent() < z.re.exponent().max(-20) - 30);
    Some(eigenvalues.into_iter().filter_map(point).collect())
}
