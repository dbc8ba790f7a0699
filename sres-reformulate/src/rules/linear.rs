//! Unknowns that enter linearly, with coefficients free of unknowns, such as a translation.
//!
//! They are eliminated from the equations, and the pivot rows give them back. No pivot may vanish
//! on tidy data, and a kernel cannot swap rows. So where no coefficient is a constant, the pivot row
//! is the sum of all rows, each signed so that its coefficient is positive. The other rows then
//! have one dependence, whose weights are ±1, and any one of them can go.

use sres_poly::{Function, Node};

use crate::arena::{Arena, Unknown};
use crate::poly::{Factors, Poly, product, quotient};
use crate::stage::Stage;
use crate::substitute::Images;

/// An unknown, and the equations in which it stands alone in one term.
struct Column {
    unknown: Unknown,
    rows: Vec<usize>,
    /// Whether it is in no other equation.
    is_whole: bool,
}

fn columns(stage: &Stage) -> Vec<Column> {
    let column = |unknown: Unknown| {
        let holders =
            (0..stage.equations.len()).filter(|&row| stage.equations[row].holds(&[unknown]));
        let (rows, others): (Vec<usize>, Vec<usize>) =
            holders.partition(|&row| stage.equations[row].cofactor(unknown).degree() == 0);
        Column {
            unknown,
            rows,
            is_whole: others.is_empty(),
        }
    };
    let mut columns = Vec::from_iter(stage.free_unknowns().into_iter().map(column));
    columns.retain(|column| !column.rows.is_empty());
    columns
}

/// Eliminates one unknown that some equation gives with a constant coefficient, if that raises no
/// degree.
pub fn by_constant_pivots(arena: &mut Arena, stage: &mut Stage) -> bool {
    absorb_factors(arena, stage);
    let pivots = columns(stage).into_iter().flat_map(|column| {
        let Column {
            unknown,
            rows,
            is_whole,
        } = column;
        rows.into_iter().map(move |row| (unknown, row, is_whole))
    });
    let fits = |&(unknown, row, is_whole): &(Unknown, usize, bool)| {
        let equation = &stage.equations[row];
        arena.is_constant(equation.coefficient(&[unknown])) && (is_whole || equation.degree() == 1)
    };
    let pivots = Vec::from_iter(pivots.filter(fits));
    let best = pivots
        .into_iter()
        .min_by_key(|&(unknown, row, _)| (unknown, stage.equations[row].0.len()));
    let Some((unknown, row, _)) = best.filter(|_| stage.unknowns.len() > 1) else {
        return false;
    };
    let pivot = stage.equations.remove(row);
    let solution = solved_for(arena, &pivot, unknown);
    substitute(arena, stage, &[(unknown, solution)].into());
    true
}

/// Eliminates unknowns that have no unknown in any of their coefficients.
pub fn by_pivots_in_inputs(arena: &mut Arena, stage: &mut Stage) -> bool {
    let all = columns(stage);
    let fewest = all
        .iter()
        .filter(|column| column.is_whole)
        .min_by_key(|column| column.rows.len());
    let Some(column) = fewest.filter(|_| stage.unknowns.len() > 1) else {
        return false;
    };
    eliminate(arena, stage, column, &all);
    true
}

/// Eliminates an unknown by the equations in which it stands alone, although that raises the degree
/// of others.
pub fn with_higher_degrees(arena: &mut Arena, stage: &Stage) -> Option<Stage> {
    let all = columns(stage);
    let is_nonlinear = |&row: &usize| {
        let equation = &stage.equations[row];
        equation.degree() > 1 || !equation.is_in(&stage.free_unknowns())
    };
    // One input alone is no pivot, and linear equations alone are for the rule on null spaces.
    let fits = |column: &&Column| {
        let is_safe = |&row: &usize| {
            arena.is_safe_divisor(stage.equations[row].coefficient(&[column.unknown]))
        };
        (column.rows.len() > 1 || column.rows.iter().any(is_safe))
            && column.rows.iter().any(is_nonlinear)
    };
    let column = all.iter().find(fits).filter(|_| stage.unknowns.len() > 1)?;
    let mut stage = stage.clone();
    eliminate(arena, &mut stage, column, &all);
    Some(stage)
}

/// An unknown that is always multiplied by the same nonzero ones gives way to that product.
fn absorb_factors(arena: &mut Arena, stage: &mut Stage) {
    for unknown in stage.free_unknowns() {
        let cofactors = Vec::from_iter(stage.equations.iter().map(|f| f.cofactor(unknown)));
        let [factor] = &crate::poly::joint_support(&cofactors)[..] else {
            continue;
        };
        let is_absorbed = |other: &Unknown| *other != unknown && stage.may_divide_by(*other);
        if factor.is_empty() || stage.may_divide_by(unknown) || !factor.iter().all(is_absorbed) {
            continue;
        }
        let new = arena.add_unknown(&arena.name(unknown));
        let old = product(factor, &[unknown]);
        let renamed =
            |m: &Factors| Some(quotient(m, &old).map_or(m.clone(), |rest| product(&rest, &[new])));
        stage.equations = stage
            .equations
            .iter()
            .map(|f| f.map_monomials(renamed))
            .collect();
        let divisor = arena.node_of(&Poly::term(factor.clone(), Node::ONE));
        let (above, reciprocal) = (arena.node(new), arena.reciprocal(divisor));
        let value = arena.builder.multiply(above, reciprocal);
        stage.exchange(arena, &[(unknown, value)], &[new]);
    }
}

/// The unknown, from an equation in which it stands alone.
fn solved_for(arena: &mut Arena, pivot: &Poly, unknown: Unknown) -> Poly {
    let negative = arena.negate(pivot.coefficient(&[unknown]));
    let weight = arena.reciprocal(negative);
    arena.combination([(weight, &pivot.without(&[unknown]))])
}

fn eliminate(arena: &mut Arena, stage: &mut Stage, column: &Column, all: &[Column]) {
    let rows = Vec::from_iter(column.rows.iter().map(|&row| stage.equations[row].clone()));
    let mut unknowns = vec![column.unknown];
    let partner = all
        .iter()
        .find(|other| other.unknown != column.unknown && other.rows == column.rows);
    unknowns.extend(
        partner
            .filter(|_| rows.len() == 3)
            .map(|other| other.unknown),
    );
    let weights =
        |&unknown: &Unknown| Vec::from_iter(rows.iter().map(|f| f.coefficient(&[unknown])));
    let matrix = Vec::from_iter(unknowns.iter().map(weights));
    let rests = Vec::from_iter(rows.iter().map(|f| f.without(&unknowns)));
    let safe = matrix[0]
        .iter()
        .position(|&weight| arena.is_safe_divisor(weight));

    column
        .rows
        .iter()
        .rev()
        .for_each(|&row| drop(stage.equations.remove(row)));
    let mut images = Images::new();
    let has_full_rank = |arena: &mut Arena| {
        !arena
            .cofactors(&matrix)
            .into_iter()
            .all(|minor| arena.vanishes(minor))
    };
    if safe.is_none() && rows.len() == unknowns.len() + 1 && has_full_rank(arena) {
        let (normal, duals) = arena.normal_and_dual_basis(&matrix);
        stage
            .equations
            .push(arena.combination(normal.into_iter().zip(&rests)));
        for (&unknown, dual) in unknowns.iter().zip(duals) {
            let weights = Vec::from_iter(dual.into_iter().map(|weight| arena.negate(weight)));
            images.insert(unknown, arena.combination(weights.into_iter().zip(&rests)));
        }
    } else {
        let spare = safe.unwrap_or(0);
        let pivot = match safe.is_some() || rows.len() == 1 {
            true => rows[spare].clone(),
            false => {
                let signs = Vec::from_iter(
                    matrix[0]
                        .iter()
                        .map(|&weight| arena.builder.apply(Function::Sign, &[weight])),
                );
                arena.combination(signs.into_iter().zip(&rows))
            }
        };
        return by_pivot_row(arena, stage, column.unknown, &pivot, rows, spare);
    }
    substitute(arena, stage, &images);
}

/// Subtracts multiples of the pivot row from all rows but the spare one. Only the multipliers are
/// divided, so that the long rows need not wait for the division.
fn by_pivot_row(
    arena: &mut Arena,
    stage: &mut Stage,
    unknown: Unknown,
    pivot: &Poly,
    mut rows: Vec<Poly>,
    spare: usize,
) {
    rows.remove(spare);
    let negative = arena.negate(pivot.coefficient(&[unknown]));
    let (scale, rest) = (arena.reciprocal(negative), pivot.without(&[unknown]));
    for row in rows {
        let multiplier = arena.builder.multiply(scale, row.coefficient(&[unknown]));
        let reduced =
            arena.combination([(Node::ONE, &row.without(&[unknown])), (multiplier, &rest)]);
        stage.equations.push(reduced);
    }
    let images = [(unknown, solved_for(arena, pivot, unknown))].into();
    stage.map_polynomials(|f| arena.substitute(f, &images));
    let rest = arena.node_of(&rest);
    let value = arena.builder.multiply(scale, rest);
    note(arena, stage, &[unknown]);
    stage.exchange(arena, &[(unknown, value)], &[]);
}

fn substitute(arena: &mut Arena, stage: &mut Stage, images: &Images) {
    note(arena, stage, &Vec::from_iter(images.keys().copied()));
    stage.substitute(arena, images, &[]);
}

/// One sentence covers a run of eliminations.
fn note(arena: &Arena, stage: &mut Stage, unknowns: &[Unknown]) {
    const START: &str = "Linear equations give ";
    if stage
        .steps
        .last()
        .is_some_and(|step| step.starts_with(START))
    {
        stage.steps.pop();
    } else {
        stage.eliminated.clear();
    }
    stage.eliminated.extend(unknowns);
    (stage.steps).push(format!(
        "{START}{} in terms of the other unknowns.",
        arena.phrase(&stage.eliminated)
    ));
}
