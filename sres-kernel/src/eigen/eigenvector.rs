//! From a real eigenvalue to a first guess at its root.

use sres_poly::{Distribution, Rng, Scalar, Zp};

use super::chains::{Chains, Reading};
use super::pivots::Sampled;
use crate::memory::{Reduced, RootSlots};
use crate::trace::program::{Function, ONE, Program, Slot, Value, ZERO, plus};

/// What stands for a pivot of zero: far below the rounding of double-doubles, and safe to divide by.
const LEAST_PIVOT: f64 = 1e-60;

/// An entry of P(λ), by Horner's rule.
fn entry(
    program: &mut Program,
    chains: &Chains,
    reduced: &Reduced,
    eigenvalue: Value,
    row: usize,
    chain: usize,
) -> Value {
    let leading = program.constant(if row == chain { -1.0 } else { 0.0 });
    chains.members(chain).rev().fold(leading, |value, column| {
        let coefficient = reduced.load(program, row, column);
        program.sum([plus(ONE, coefficient), plus(value, eigenvalue)])
    })
}

/// P(λ) for some instances' items, each with an eigenvalue.
fn sampled(chains: &Chains, reduced: &Reduced, eigenvalues: &[(&[f64], f64)]) -> Sampled {
    let mut rng = Rng::with_seed(0);
    let count = chains.count();
    let mut exact = |row: usize, chain: usize| match row == chain
        || chains
            .members(chain)
            .any(|column| reduced.is_filled(row, column))
    {
        true => Zp::random(Distribution::Normal, &mut rng),
        false => Zp::new(0),
    };
    let floats = |row: usize, chain: usize| -> Vec<f64> {
        let at = |&(items, eigenvalue): &(&[f64], f64)| {
            let leading = if row == chain { -1.0 } else { 0.0 };
            chains.members(chain).rev().fold(leading, |value, column| {
                value * eigenvalue + items[reduced.slot(row, column)]
            })
        };
        eigenvalues.iter().map(at).collect()
    };
    Sampled {
        exact: (0..count)
            .map(|row| (0..count).map(|chain| exact(row, chain)).collect())
            .collect(),
        floats: (0..count)
            .map(|row| (0..count).map(|chain| floats(row, chain)).collect())
            .collect(),
    }
}

/// The null vector of P(λ), by elimination in an order that suits the sampled eigenvalues. The quick
/// way leaves out the last row and sets the last head to 1. The `careful` way is a step of inverse
/// iteration, which also finds a vector whose last head is zero.
pub(crate) fn eigenvector(
    chains: &Chains,
    reduced: &Reduced,
    slots: &RootSlots,
    eigenvalues: &[(&[f64], f64)],
    careful: bool,
) -> Program {
    let count = chains.count();
    let order = sampled(chains, reduced, eigenvalues).pivots(&vec![0; count], count - 1);
    let last = if careful { count } else { count - 1 };
    let (mut program, mut rng) = (Program::new(), Rng::with_seed(0));
    let eigenvalue = program.vector(slots.eigenvalue);
    // Crout's form: the rows of U are scaled to a unit diagonal.
    let mut upper: Vec<Vec<Value>> = Vec::new();
    for (step, &row) in order.rows[..last].iter().enumerate() {
        let (mut entries, mut reciprocal) = (Vec::new(), ONE);
        for place in 0..=last {
            let start = match order.columns.get(place) {
                Some(&chain) => entry(&mut program, chains, reduced, eigenvalue, row, chain),
                None => program.constant(0.5 + rng.f64()),
            };
            let mut value = program.less_dot(
                start,
                entries
                    .iter()
                    .zip(&upper)
                    .map(|(&a, other)| (a, other[place])),
            );
            if place == step {
                // A pivot that cancels exactly must only be small.
                if careful {
                    let (size, tiny) = (program.abs(value), program.constant(LEAST_PIVOT));
                    value = program.pick(size, tiny, tiny, value);
                }
                reciprocal = program.reciprocal(value);
            } else if place > step {
                value = program.multiply(value, reciprocal);
            }
            entries.push(value);
        }
        upper.push(entries);
    }
    let mut heads = vec![ONE; last + 1];
    for step in (0..last).rev() {
        heads[step] = program.less_dot(
            ZERO,
            (step + 1..=last)
                .rev()
                .map(|place| (upper[step][place], heads[place])),
        );
    }
    for (chain, head) in order.columns.iter().zip(heads) {
        program.store(Slot::Vector(slots.heads + chain), head);
    }
    program
}

/// Each unknown x as the least-squares ratio of its pairs (m, x·m), in which the largest m counts most.
pub(crate) fn read_back(chains: &Chains, reduced: &Reduced, slots: &RootSlots) -> Program {
    let mut program = Program::new();
    let eigenvalue = program.vector(slots.eigenvalue);
    let power = |program: &mut Program, chain: usize, power: usize| {
        let head = program.vector(slots.heads + chain);
        (0..power).fold(head, |value, _| program.multiply(value, eigenvalue))
    };
    let read = |program: &mut Program, reading: Reading| match reading {
        Reading::Power {
            power: exponent,
            chain,
        } => power(program, chain, exponent),
        Reading::Row(row) => {
            let mut terms = Vec::new();
            for chain in 0..chains.count() {
                for (exponent, column) in chains.members(chain).enumerate() {
                    terms.push(plus(
                        reduced.load(program, row, column),
                        power(program, chain, exponent),
                    ));
                }
            }
            program.sum(terms)
        }
    };
    for (unknown, pairs) in chains.pairs.iter().enumerate() {
        let mut side = |side: usize| -> Vec<Value> {
            pairs
                .iter()
                .map(|pair| read(&mut program, pair[side]))
                .collect()
        };
        let (low, high) = (side(0), side(1));
        let value = match pairs[0] {
            [
                Reading::Power { power, chain },
                Reading::Power { chain: other, .. },
            ] if chain == other => match power {
                0 => eigenvalue,
                _ => program.reciprocal(eigenvalue),
            },
            _ => {
                let fit = [program.dot(&low, &high), program.dot(&low, &low)];
                program.call(Function::Divide, &fit)
            }
        };
        program.store(Slot::Vector(slots.point + unknown), value);
    }
    program
}
