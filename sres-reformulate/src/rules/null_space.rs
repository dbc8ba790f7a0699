//! Linear equations alone: their unknowns give way to coordinates in a basis of the null space.
//!
//! The basis is in general position. No named entry is fixed, since real data makes entries zero.

use sres_poly::{Node, Rational, Zp};

use crate::arena::{Arena, Unknown};
use crate::constraint::Constraint;
use crate::modular::independent;
use crate::poly::{Poly, joint_support};
use crate::rules::counted;
use crate::stage::Stage;
use crate::substitute::Images;

/// Columns whose sizes differ by this many bits cost three digits, which polishing does not need.
const HARMLESS_BITS: i64 = 10;

pub fn apply(arena: &mut Arena, stage: &Stage) -> Option<Stage> {
    let in_rotation = |f: &Poly| {
        (stage.constraints.iter())
            .any(|c| matches!(c, Constraint::Rotation(entries) if f.holds(entries)))
    };
    let is_linear = |f: &Poly| f.degree() == 1 && !in_rotation(f);
    let unknowns = joint_support(stage.equations.iter().filter(|f| is_linear(f))).concat();
    let count = stage.equations.iter().filter(|f| is_linear(f)).count();
    (count > 0 && count < unknowns.len()).then_some(())?;

    let mut stage = stage.clone();
    for (unknown, unit) in units(
        arena,
        &Vec::from_iter(stage.equations.iter().filter(|f| is_linear(f))),
        &unknowns,
    ) {
        stage.rescale(arena, unknown, unit);
    }
    let linear = Vec::from_iter(stage.equations.extract_if(.., |f| is_linear(f)));
    let row = |f: &Poly| Vec::from_iter(unknowns.iter().map(|&unknown| f.coefficient(&[unknown])));
    let rows = Vec::from_iter(linear.iter().map(row));
    has_full_rank(arena, &rows).then_some(())?;
    let sides = Vec::from_iter(linear.iter().map(|f| arena.negate(f.coefficient(&[]))));
    let (basis, offset) = solutions(arena, &rows, &sides);
    let coordinates = arena.add_unknowns("z", basis.len());
    let image = |(place, &unknown): (usize, &Unknown)| {
        let weights = basis.iter().chain([&offset]).map(|vector| vector[place]);
        (unknown, arena.trimmed(Poly::linear(&coordinates, weights)))
    };
    let images = Images::from_iter(unknowns.iter().enumerate().map(image));
    stage.release(arena, &unknowns);
    stage.substitute(arena, &images, &coordinates);
    stage.generic.extend(&coordinates);
    stage.steps.push(format!(
        "The null space of {} leaves {} in place of {}.",
        counted(count, "linear equation"),
        counted(coordinates.len(), "unknown"),
        arena.phrase(&unknowns)
    ));
    Some(stage)
}

/// Units that make the columns of one size, if they are far from it on the problem's own sample, as
/// those of metres and seconds are. A basis in general position would lose the small ones.
fn units(arena: &mut Arena, equations: &[&Poly], unknowns: &[Unknown]) -> Vec<(Unknown, Node)> {
    let exponent = |&unknown: &Unknown| {
        let column = Vec::from_iter(equations.iter().map(|f| f.coefficient(&[unknown])));
        arena.typical_exponent(&column)
    };
    let exponents: Vec<i64> = unknowns
        .iter()
        .map(exponent)
        .collect::<Option<_>>()
        .unwrap_or_default();
    let least = exponents.iter().copied().min().unwrap_or(0);
    let far = unknowns
        .iter()
        .zip(exponents)
        .filter(|pair| pair.1 - least > HARMLESS_BITS);
    let unit = |(&unknown, exponent): (&Unknown, i64)| {
        (
            unknown,
            arena
                .builder
                .constant(Rational::from(1) >> (exponent - least)),
        )
    };
    far.map(unit).collect()
}

pub fn has_full_rank(arena: &mut Arena, rows: &[Vec<Node>]) -> bool {
    let values = arena.on_valid_instance(&rows.concat()).unwrap_or_default();
    let vectors = Vec::from_iter(values.chunks(rows[0].len()).map(<[Zp]>::to_vec));
    independent(&vectors).len() == rows.len()
}

/// A basis of the null space of independent rows.
pub fn basis(arena: &mut Arena, rows: &[Vec<Node>]) -> Vec<Vec<Node>> {
    let cols = rows[0].len();
    let basis = arena
        .builder
        .graph
        .null_space(rows.len(), cols, by_columns(rows));
    basis.chunks(cols).map(<[Node]>::to_vec).collect()
}

fn by_columns(rows: &[Vec<Node>]) -> Vec<Node> {
    (0..rows[0].len())
        .flat_map(|col| rows.iter().map(move |row| row[col]))
        .collect()
}

/// A basis of the null space, and the shortest solution.
fn solutions(arena: &mut Arena, rows: &[Vec<Node>], sides: &[Node]) -> (Vec<Vec<Node>>, Vec<Node>) {
    let size = rows[0].len();
    if size == rows.len() + 1 && size <= 3 {
        let (normal, duals) = arena.normal_and_dual_basis(rows);
        let entry =
            |place: usize| arena.dot(&Vec::from_iter(duals.iter().map(|dual| dual[place])), sides);
        return (vec![normal], (0..size).map(entry).collect());
    }
    let (basis, mut offset) = (basis(arena, rows), vec![Node::ZERO; size]);
    if sides.iter().any(|&side| side != Node::ZERO) {
        offset[..sides.len()].copy_from_slice(sides);
        offset = (arena.builder.graph).solve(size, &by_columns(&[rows, &basis].concat()), &offset);
    }
    (basis, offset)
}
