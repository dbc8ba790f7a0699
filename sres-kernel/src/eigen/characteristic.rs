//! The characteristic polynomial of a small action matrix, without branches.

use std::collections::BTreeMap;

use sres_poly::Zp;

use super::chains::Chains;
use crate::memory::Reduced;
use crate::trace::program::{ONE, Program, Slot, Term, Value, ZERO, minus, plus};

/// The relative change of a plain quotient that has settled: what a polynomial may differ from its determinant by.
const SETTLED_QUOTIENT: f64 = 1e-9;

/// The action matrix, given its entries in the chains' last rows.
pub(crate) fn action_matrix<T: Copy>(
    chains: &Chains,
    [zero, one]: [T; 2],
    mut entry: impl FnMut(usize, usize) -> T,
) -> Vec<Vec<T>> {
    let size = chains.order.len();
    let mut matrix = Vec::new();
    for chain in 0..chains.count() {
        for next in chains.members(chain).skip(1) {
            matrix.push(
                (0..size)
                    .map(|column| if column == next { one } else { zero })
                    .collect(),
            );
        }
        matrix.push((0..size).map(|column| entry(chain, column)).collect());
    }
    matrix
}

/// How many eigenvalues are zero on every instance: the nullity of a high power over Z_p.
pub(crate) fn zero_eigenvalues(matrix: &[Vec<Zp>]) -> usize {
    let zero = Zp::new(0);
    let mut span = matrix.to_vec();
    loop {
        let before = span.len();
        let mut echelon: Vec<(usize, Vec<Zp>)> = Vec::new();
        for row in &span {
            let entry = |column: usize| {
                row.iter()
                    .zip(matrix)
                    .fold(zero, |sum, (&a, b)| sum + a * b[column])
            };
            let mut image: Vec<Zp> = (0..matrix.len()).map(entry).collect();
            for (lead, other) in &echelon {
                let (own, theirs) = (image[*lead], other[*lead]);
                image
                    .iter_mut()
                    .zip(other)
                    .for_each(|(a, &b)| *a = *a * theirs - b * own);
            }
            echelon.extend(
                image
                    .iter()
                    .position(|&entry| entry != zero)
                    .map(|lead| (lead, image)),
            );
        }
        span = echelon.into_iter().map(|(_, row)| row).collect();
        if span.len() == before {
            return matrix.len() - before;
        }
    }
}

/// det P(λ), expanded in minors, as in Nistér's five-point solver. It needs no division, but its
/// length doubles with each chain.
pub(crate) fn by_minors(program: &mut Program, chains: &Chains, reduced: &Reduced) -> Vec<Value> {
    let count = chains.count();
    let negative = program.constant(-1.0);
    // By the set of its rows, each minor of the columns so far.
    let mut minors: BTreeMap<u32, Vec<Value>> = BTreeMap::from([(0, vec![ONE])]);
    for chain in (0..count).rev() {
        let mut sums: BTreeMap<u32, Vec<Vec<Term>>> = BTreeMap::new();
        for (&rows, minor) in &minors {
            for row in (0..count).filter(|row| rows >> row & 1 == 0) {
                let mut entry: Vec<Value> = chains
                    .members(chain)
                    .map(|column| reduced.load(program, row, column))
                    .collect();
                entry.push(if row == chain { negative } else { ZERO });
                let signed = if (rows & ((1 << row) - 1)).count_ones() % 2 == 0 {
                    plus
                } else {
                    minus
                };
                let sum = sums
                    .entry(rows | 1 << row)
                    .or_insert_with(|| vec![Vec::new(); entry.len() + minor.len() - 1]);
                for (low, &a) in entry.iter().enumerate() {
                    sum[low..]
                        .iter_mut()
                        .zip(minor)
                        .for_each(|(terms, &b)| terms.push(signed(a, b)));
                }
            }
        }
        let summed = |(rows, sum): (u32, Vec<Vec<Term>>)| {
            (
                rows,
                sum.into_iter().map(|terms| program.sum(terms)).collect(),
            )
        };
        minors = sums.into_iter().map(summed).collect();
    }
    minors.into_values().flatten().collect()
}

/// Gaussian reduction to lower Hessenberg form without pivoting, and La Budde's recurrence. Taking
/// the chains in turn keeps the unit rows until each is reached.
pub(crate) fn by_hessenberg(
    program: &mut Program,
    chains: &Chains,
    reduced: &Reduced,
) -> Vec<Value> {
    let mut matrix = action_matrix(chains, [ZERO, ONE], |row, column| {
        reduced.load(program, row, column)
    });
    let size = matrix.len();
    for next in 1..size {
        let Some(best) = (next..size).find(|&column| matrix[next - 1][column] != ZERO) else {
            continue;
        };
        matrix.swap(next, best);
        matrix.iter_mut().for_each(|row| row.swap(next, best));
        let reciprocal = program.reciprocal(matrix[next - 1][next]);
        let factors: Vec<Value> = matrix[next - 1][next + 1..]
            .iter()
            .map(|&a| program.multiply(a, reciprocal))
            .collect();
        for column in (0..size).rev() {
            if let Some(place) = column.checked_sub(next + 1) {
                for row in &mut matrix[next + 1..] {
                    row[column] = program.less_dot(row[column], [(row[next], factors[place])]);
                }
            }
            let below = factors
                .iter()
                .zip(&matrix[next + 1..])
                .map(|(&factor, row)| plus(factor, row[column]));
            let mut terms: Vec<Term> = vec![plus(ONE, matrix[next][column])];
            terms.extend(
                column
                    .checked_sub(next + 1)
                    .map(|place| minus(matrix[next][next], factors[place])),
            );
            terms.extend(below);
            matrix[next][column] = program.sum(terms);
        }
    }
    let (mut minors, mut links) = (vec![vec![ONE]], Vec::new());
    for (place, row) in matrix.iter().enumerate() {
        links
            .iter_mut()
            .for_each(|link| *link = program.multiply(*link, matrix[place - 1][place]));
        links.push(ONE);
        let weights: Vec<Value> = links
            .iter()
            .zip(row)
            .map(|(&link, &entry)| program.multiply(link, entry))
            .collect();
        let coefficient = |power: usize| {
            let shifted = power
                .checked_sub(1)
                .map_or(ZERO, |lower| minors[place][lower]);
            program.less_dot(
                shifted,
                (power..=place).map(|other| (weights[other], minors[other][power])),
            )
        };
        let minor = (0..place + 2).map(coefficient).collect();
        minors.push(minor);
    }
    minors.swap_remove(size)
}

/// What `deflate` in `source/dd_polynomial.rs` does, in two turns and with plain numbers. Unless
/// the second changes next to nothing, the constant term is too large to pass as sound.
fn deflate(program: &mut Program, whole: &[Value], zeros: usize) -> Vec<Value> {
    let mut quotient = whole[zeros..].to_vec();
    if zeros == 0 {
        return quotient;
    }
    let mut before = ZERO;
    for _ in 0..2 {
        before = quotient[0];
        let (reciprocal, mut factor) = (program.reciprocal(quotient[0]), Vec::new());
        for &coefficient in &whole[..zeros] {
            let known = factor
                .iter()
                .rev()
                .copied()
                .zip(quotient[1..].iter().copied());
            let rest = program.less_dot(coefficient, known);
            factor.push(program.multiply(rest, reciprocal));
        }
        for power in (0..quotient.len()).rev() {
            let known = factor
                .iter()
                .rev()
                .copied()
                .zip(quotient[power + 1..].iter().copied());
            quotient[power] = program.less_dot(whole[zeros + power], known);
        }
    }
    let change = program.subtract(quotient[0], before);
    let (change, size) = (program.abs(change), program.abs(before));
    let (most, unsound) = (
        program.scale(SETTLED_QUOTIENT, size),
        program.constant(1e300),
    );
    quotient[0] = program.pick(change, most, quotient[0], unsound);
    quotient
}

/// Stores it without its roots that are always zero, as a polynomial of this degree in λ / scale.
pub(crate) fn store(
    program: &mut Program,
    polynomial: &[Value],
    degree: usize,
    scale: f64,
    first: usize,
) {
    let polynomial = deflate(program, polynomial, polynomial.len() - 1 - degree);
    let mut factor = 1.0;
    for (power, &coefficient) in (0..=degree).rev().zip(polynomial.iter().rev()) {
        let scaled = program.scale(factor, coefficient);
        program.store(Slot::Item(first + power), scaled);
        factor /= scale;
    }
}

/// What `dd_map_cells` does, unrolled and with plain numbers. `bound` gets the sum of the sizes
/// of the polynomial's terms at the outer end.
pub(crate) fn map_cells(
    degree: usize,
    [inner, reach, turned, mapped, bound]: [usize; 5],
) -> Program {
    fn shift(program: &mut Program, highest_first: &mut [Value], by: Value) {
        // Along the diagonals, so that neighbouring operations are independent.
        for diagonal in 1..highest_first.len() {
            for place in (1..=diagonal).rev() {
                highest_first[place] = program.sum([
                    plus(ONE, highest_first[place]),
                    plus(by, highest_first[place - 1]),
                ]);
            }
        }
        highest_first.reverse();
    }
    let mut program = Program::new();
    let (inner, reach) = (program.vector(inner), program.vector(reach));
    let mut coefficients: Vec<Value> = (0..=degree)
        .map(|place| program.vector(turned + place))
        .collect();
    let outer = program.add(inner, reach);
    let outer = program.abs(outer);
    let size = coefficients.iter().fold(ZERO, |size, &coefficient| {
        let coefficient = program.abs(coefficient);
        program.sum([plus(ONE, coefficient), plus(size, outer)])
    });
    program.store(Slot::Vector(bound), size);
    shift(&mut program, &mut coefficients, inner);
    let mut powers = vec![ONE, reach];
    for power in 2..=degree {
        powers.push(program.multiply(powers[power / 2], powers[power - power / 2]));
    }
    coefficients
        .iter_mut()
        .zip(powers)
        .for_each(|(a, power)| *a = program.multiply(*a, power));
    shift(&mut program, &mut coefficients, ONE);
    for (place, value) in coefficients.into_iter().enumerate() {
        program.store(Slot::Vector(mapped + place), value);
    }
    program
}
