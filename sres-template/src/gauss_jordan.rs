//! Gauss-Jordan elimination of sparse rows of constants.
//!
//! It is exact while its fractions are short. Two equations with long constants in the same unknowns
//! give fractions of a thousand bits, and minutes of work. Those are eliminated in [`Rounded`] numbers.

use std::collections::BTreeMap;

use sres_poly::{Monomial, Rational};

use crate::allowance::Allowance;
use crate::weight::{Rounded, Weight};

/// Columns with their weights, in order.
pub(crate) type Sum<W = Rational> = Vec<(usize, W)>;

/// Each pivot's column, as a sum of columns that are none.
type Solved<W = Rational> = BTreeMap<usize, Sum<W>>;

/// For each column that may be a pivot, a degree and a monomial. Those columns come first.
pub(crate) type Pivots<'a> = [(i32, &'a Monomial)];

enum Failure {
    Singular,
    TooLong,
    /// The numbers are not fit for these rows.
    Unfit,
}

/// Each row pivots on its highest degree. There it takes its largest weight, to keep the others small,
/// and among equals its largest monomial. `None` if a row has no pivot, or the allowance runs out.
pub(crate) fn solve(rows: &[Sum], pivots: &Pivots, allowance: &Allowance) -> Option<Solved> {
    match eliminate(rows, pivots, allowance, Rational::is_fit) {
        Ok(solved) => Some(solved),
        Err(Failure::Singular | Failure::TooLong) => None,
        Err(Failure::Unfit) => match rounded(rows, pivots, allowance) {
            // Constants beyond the range of floats, or that have no residue, leave no choice.
            Err(Failure::Unfit) => eliminate(rows, pivots, allowance, |_| true).ok(),
            outcome => outcome.ok(),
        },
    }
}

fn rounded(rows: &[Sum], pivots: &Pivots, allowance: &Allowance) -> Result<Solved, Failure> {
    let rows = rows.iter().map(|row| converted(row, Rounded::of));
    let solved = eliminate(
        &rows.collect::<Result<Vec<_>, _>>()?,
        pivots,
        allowance,
        Rounded::is_fit,
    )?;
    let fractions = |(column, sum)| Ok((column, converted(&sum, |x: &Rounded| x.fraction())?));
    solved.into_iter().map(fractions).collect()
}

fn converted<A, B>(sum: &Sum<A>, convert: impl Fn(&A) -> Option<B>) -> Result<Sum<B>, Failure> {
    let term =
        |(column, weight): &(usize, A)| Ok((*column, convert(weight).ok_or(Failure::Unfit)?));
    sum.iter().map(term).collect()
}

fn eliminate<W: Weight>(
    rows: &[Sum<W>],
    pivots: &Pivots,
    allowance: &Allowance,
    is_fit: impl Fn(&W) -> bool,
) -> Result<Solved<W>, Failure> {
    let mut solved = Solved::new();
    for mut sum in rows.iter().cloned() {
        let mut products = 0;
        for (&column, by) in &solved {
            products += substitute(&mut sum, column, by);
        }
        let merit = |&place: &usize| {
            let (degree, monomial) = pivots[sum[place].0];
            (degree, sum[place].1.size(), monomial)
        };
        let open = sum.partition_point(|term| term.0 < pivots.len());
        let (pivot, weight) = sum.remove((0..open).max_by_key(merit).ok_or(Failure::Singular)?);
        let scale = weight.pivot_scale().ok_or(Failure::Unfit)?;
        sum.iter_mut()
            .for_each(|term| term.1 = term.1.times(&scale));
        if !sum.iter().all(|term| is_fit(&term.1)) {
            return Err(Failure::Unfit);
        }
        for earlier in solved.values_mut() {
            products += substitute(earlier, pivot, &sum);
        }
        allowance
            .spend(W::COST * products)
            .ok_or(Failure::TooLong)?;
        solved.insert(pivot, sum);
    }
    Ok(solved)
}

/// Returns how many products that took.
fn substitute<W: Weight>(sum: &mut Sum<W>, column: usize, by: &Sum<W>) -> usize {
    let Ok(place) = sum.binary_search_by_key(&column, |term| term.0) else {
        return 0;
    };
    let scale = sum.remove(place).1;
    let room = Vec::with_capacity(sum.len() + by.len());
    let mut own = std::mem::replace(sum, room).into_iter().peekable();
    for (other, weight) in by {
        sum.extend(std::iter::from_fn(|| own.next_if(|term| term.0 < *other)));
        let product = scale.times(weight);
        let total = match own.next_if(|term| term.0 == *other) {
            Some((_, earlier)) => earlier.plus(product),
            None => product,
        };
        if !total.is_zero() {
            sum.push((*other, total));
        }
    }
    sum.extend(own);
    by.len()
}

#[cfg(test)]
mod tests {
    use sres_poly::{DoubleDouble, Rng, Scalar, Zp};

    use super::*;

    fn solve(rows: &[Sum], pivots: &Pivots) -> Option<Solved> {
        super::solve(rows, pivots, &Allowance::new(usize::MAX))
    }

    /// Random rows, of which some share a part, so that entries cancel exactly.
    fn rows(count: usize, rng: &mut Rng) -> Vec<Sum> {
        let mut fraction = || Rational::from_signeds(rng.i32(1..1 << 20), rng.i32(1..1 << 20));
        let shared = Vec::from_iter((count + 3..count + 6).map(|column| (column, fraction())));
        let mut row = |place: usize| {
            let own = (0..count + 3).filter(|column| !(column + place).is_multiple_of(3));
            [
                Vec::from_iter(own.map(|column| (column, fraction()))),
                shared.clone(),
            ]
            .concat()
        };
        (0..count).map(&mut row).collect()
    }

    #[test]
    fn long_fractions_are_rounded_and_keep_their_residues() {
        let (monomial, mut rng) = (Monomial::one(1), Rng::with_seed(3));
        for count in [2, 9, 15] {
            let (rows, pivots) = (rows(count, &mut rng), vec![(0, &monomial); count + 3]);
            let exact = eliminate(&rows, &pivots, &Allowance::new(usize::MAX), |_| true)
                .ok()
                .unwrap();
            let found = solve(&rows, &pivots).unwrap();
            assert_eq!(found == exact, count == 2);
            assert!(found.keys().eq(exact.keys()));
            for (found, exact) in found.values().zip(exact.values()) {
                assert_eq!(found.len(), exact.len());
                for ((column, a), (expected, b)) in found.iter().zip(exact) {
                    assert!(column == expected && a.is_fit());
                    assert_eq!(Zp::constant(a, 0.0), Zp::constant(b, 0.0));
                    assert!(DoubleDouble::from(&(a - b)).high().abs() < 1e-27);
                }
            }
        }
    }

    #[test]
    fn dependent_rows_have_no_solution_in_either_kind_of_number() {
        let (monomial, mut rng) = (Monomial::one(1), Rng::with_seed(4));
        for count in [2, 12] {
            let mut rows = rows(count, &mut rng);
            rows.push(rows[0].clone());
            assert!(solve(&rows, &vec![(0, &monomial); count + 3]).is_none());
        }
    }

    #[test]
    fn the_work_ends_with_its_allowance() {
        let (monomial, rows) = (Monomial::one(1), rows(30, &mut Rng::with_seed(5)));
        let within =
            |products| super::solve(&rows, &[(0, &monomial); 33], &Allowance::new(products));
        assert!(within(30 * 30 * 36).is_some() && within(30 * 30).is_none());
    }

    #[test]
    fn constants_past_the_range_of_floats_stay_exact() {
        let (monomial, huge) = (Monomial::one(1), Rational::from(3) << 2000_u32);
        let rows = [vec![(0, Rational::from(-1)), (1, huge.clone())]];
        assert_eq!(solve(&rows, &[(0, &monomial)]).unwrap()[&0], [(1, huge)]);
    }
}
