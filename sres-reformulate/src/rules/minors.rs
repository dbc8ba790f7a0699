//! Unknowns that enter linearly, with coefficients in other unknowns: depths, or a translation
//! between two cameras. The matrix of those coefficients must lose rank, so its minors take the
//! equations' place, and its null vector gives the unknowns back.

use std::collections::BTreeMap;

use sres_poly::Node;

use crate::arena::{Arena, Unknown};
use crate::constraint::Constraint;
use crate::poly::{Poly, degree_in};
use crate::rules::counted;
use crate::stage::Stage;

/// More minors than this, or larger ones, cost more to expand than the unknowns did to keep.
const MOST_MINORS: usize = 15;
/// The same before a chart, where a rotation's entries make each minor far longer.
const MOST_MINORS_WITH_CONSTRAINTS: usize = 6;
const MOST_COLUMNS: usize = 5;

/// Unknowns and the equations that hold them, which hold no other of the set that is eliminated.
struct Block {
    unknowns: Vec<Unknown>,
    rows: Vec<usize>,
}

pub fn apply(arena: &mut Arena, stage: &Stage) -> Vec<Stage> {
    let free = stage.free_unknowns();
    let mut sets: Vec<Vec<Unknown>> = Vec::new();
    for &first in &free {
        let mut set = Vec::new();
        for &unknown in [first].iter().chain(&free) {
            let larger = crate::poly::product(&set, &[unknown]);
            if !set.contains(&unknown) && stage.equations.iter().all(|f| f.degree_in(&larger) <= 1)
            {
                set = larger;
            }
        }
        let is_mixed = |m: &Vec<Unknown>| m.len() > 1 && degree_in(m, &set) > 0;
        let is_needed = stage.equations.iter().any(|f| f.support().any(is_mixed));
        if set.contains(&first) && is_needed && !sets.contains(&set) {
            sets.push(set);
        }
    }
    let affine = sets.into_iter().map(|set| (blocks(stage, &set), false));
    let directions = stage.constraints.iter().filter_map(|constraint| {
        let Constraint::Sphere(unknowns) = constraint else {
            return None;
        };
        let rows = holders(stage, unknowns);
        let is_form = |&row: &usize| {
            stage.equations[row]
                .support()
                .all(|m| degree_in(m, unknowns) == 1)
        };
        let unknowns = unknowns.clone();
        rows.iter()
            .all(is_form)
            .then(|| (vec![Block { unknowns, rows }], true))
    });
    let eliminate = |(blocks, is_direction): (Vec<Block>, bool)| {
        eliminated(arena, stage, &blocks, is_direction)
    };
    affine.chain(directions).filter_map(eliminate).collect()
}

fn holders(stage: &Stage, unknowns: &[Unknown]) -> Vec<usize> {
    (0..stage.equations.len())
        .filter(|&row| stage.equations[row].holds(unknowns))
        .collect()
}

fn blocks(stage: &Stage, set: &[Unknown]) -> Vec<Block> {
    let mut blocks: Vec<Block> = Vec::new();
    for &unknown in set {
        let rows = holders(stage, &[unknown]);
        let meets = |block: &mut Block| block.rows.iter().any(|row| rows.contains(row));
        let mut unknowns = Vec::from_iter(
            blocks
                .extract_if(.., meets)
                .flat_map(|block| block.unknowns),
        );
        unknowns.push(unknown);
        blocks.push(Block {
            rows: holders(stage, &unknowns),
            unknowns,
        });
    }
    blocks
}

/// A direction is a unit vector in which the equations are homogeneous.
fn eliminated(
    arena: &mut Arena,
    old: &Stage,
    blocks: &[Block],
    is_direction: bool,
) -> Option<Stage> {
    let (mut stage, mut values, mut minors) = (old.clone(), Vec::new(), Vec::new());
    let most = if old.constraints.is_empty() {
        MOST_MINORS
    } else {
        MOST_MINORS_WITH_CONSTRAINTS
    };
    for Block { unknowns, rows } in blocks {
        let row = |&row: &usize| {
            let equation = &old.equations[row];
            let rest = (!is_direction).then(|| equation.without(unknowns));
            Vec::from_iter(
                unknowns
                    .iter()
                    .map(|&unknown| equation.cofactor(unknown))
                    .chain(rest),
            )
        };
        let matrix = Vec::from_iter(rows.iter().map(row));
        let cols = matrix.first()?.len();
        let count = (0..cols).fold(1, |count, k| count * rows.len().saturating_sub(k) / (k + 1));
        (rows.len() + 1 >= cols && cols <= MOST_COLUMNS && count <= most).then_some(())?;
        minors.extend(maximal_minors(arena, &matrix));
        let vector = null_vector(arena, &matrix);
        let scale = match is_direction {
            true => {
                let square = arena.dot(&vector, &vector);
                let (size, sign) = (arena.reciprocal_square_root(square), stage.add_sign(arena));
                arena.builder.multiply(sign, size)
            }
            false => arena.reciprocal(vector[cols - 1]),
        };
        values.extend(unknowns.iter().copied().zip(arena.times(scale, &vector)));
    }
    let gone = Vec::from_iter(values.iter().map(|pair| pair.0));
    stage.equations.retain(|f| !f.holds(&gone));
    minors.retain(|f| !f.is_zero());
    stage.steps.push(format!(
        "The equations are linear in {}: {} of their matrix must vanish.",
        arena.phrase(&gone),
        counted(minors.len(), "minor")
    ));
    stage.equations.extend(minors);
    stage.exchange(arena, &values, &[]);
    Some(stage)
}

/// The minors that take every column, by Laplace's expansion along one column after the other.
fn maximal_minors(arena: &mut Arena, matrix: &[Vec<Poly>]) -> Vec<Poly> {
    let minus = arena.builder.constant(-1);
    let mut minors = vec![(0_u64, Poly::constant(Node::ONE))];
    for col in 0..matrix[0].len() {
        let mut larger = BTreeMap::<u64, Vec<(Poly, Poly)>>::new();
        for (rows, minor) in &minors {
            for row in (0..matrix.len()).filter(|row| rows >> row & 1 == 0) {
                let sign = if (rows >> row).count_ones() % 2 == 1 {
                    minus
                } else {
                    Node::ONE
                };
                let entry = arena.combination([(sign, &matrix[row][col])]);
                larger
                    .entry(rows | 1 << row)
                    .or_default()
                    .push((minor.clone(), entry));
            }
        }
        minors = larger
            .into_iter()
            .map(|(rows, terms)| (rows, arena.sum_of_products(&terms)))
            .collect();
    }
    minors.into_iter().map(|minor| minor.1).collect()
}

/// The null vector at a root. Rows in general position stand for all, since any named ones may be
/// dependent on tidy data.
fn null_vector(arena: &mut Arena, matrix: &[Vec<Poly>]) -> Vec<Node> {
    let (first, spare) = matrix.split_at(matrix[0].len() - 1);
    let mut rows = Vec::new();
    for (index, row) in first.iter().enumerate() {
        let weights = Vec::from_iter(
            (0..spare.len()).map(|k| arena.generic_constant(index + MOST_COLUMNS * k)),
        );
        let entry = |(col, entry): (usize, &Poly)| {
            let others = Vec::from_iter(spare.iter().map(|other| arena.node_of(&other[col])));
            let (own, more) = (arena.node_of(entry), arena.dot(&weights, &others));
            arena.builder.add_all([own, more])
        };
        rows.push(row.iter().enumerate().map(entry).collect());
    }
    arena.cofactors(&rows)
}
