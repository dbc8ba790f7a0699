//! Changes of sign that permute the roots: f to −f, all depths at once, or mixed ones.
//!
//! The unknowns that change sign are written as σ·y, with y in a chart, and the equations then hold
//! only σ² (Hubert and Labahn, "Computation of invariants of finite abelian groups", 2016). Half the
//! roots are left. If the equations were homogeneous but for constants, σ² enters linearly.
//!
//! Unless one of those unknowns cannot be zero, the chart is a plane in general position, and to solve
//! it for one y fills the equations in. So the plane may also stay as an equation, whose rows go offline.
//! A template can then keep to one class of monomials, as in Larsson and Åström, "Uncovering symmetries
//! in polynomial systems", 2016.

use sres_lang::Condition;
use sres_poly::{Function, Node, Rational};

use crate::arena::{Arena, Unknown};
use crate::constraint::Constraint;
use crate::poly::{Poly, degree_in, product};
use crate::stage::{Stage, sign_symmetries};
use crate::substitute::Images;

/// The square of rounding noise is about 2⁻¹⁰⁶, and that of a scene 10¹² times its own size away 2⁻⁸⁰.
const NEGLIGIBLE_BITS: u32 = 80;

/// What becomes of the chart's linear equation.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Plane {
    Substituted,
    Kept,
}

pub fn apply(arena: &mut Arena, stage: &Stage) -> Vec<Stage> {
    let Some(odd) = odd_unknowns(arena, stage) else {
        return Vec::new();
    };
    let mut stages = by_both_squares(arena, stage, &odd, Plane::Substituted);
    // Where σ² or its reciprocal can be eliminated at once, the other is not worth a path.
    if let Some(place) = stages.iter().position(square_enters_alone) {
        let mut stage = stages.swap_remove(place);
        keep_off_zero(arena, &mut stage);
        return vec![stage];
    }
    stages
}

/// The same with the plane as an equation, where `apply` would fill the equations in and keep σ². The
/// unknown is 1/σ². A template may divide by it, so σ² itself would give the same ones.
pub fn beside_a_plane(arena: &mut Arena, stage: &Stage) -> Option<Stage> {
    let odd = odd_unknowns(arena, stage).filter(|_| !stage.has_rotation())?;
    (odd.len() > 1 && safe_pivot(stage, &odd).is_none()).then_some(())?;
    let mut stages = by_both_squares(arena, stage, &odd, Plane::Kept);
    (!stages.iter().any(square_enters_alone)).then(|| stages.swap_remove(0))
}

/// The fewest unknowns whose change of sign can be folded.
fn odd_unknowns(arena: &mut Arena, stage: &Stage) -> Option<Vec<Unknown>> {
    let equations = stage.all_equations(arena);
    let in_rotation = |odd: &[Unknown]| {
        let meets = |entries: &[Unknown]| entries.iter().any(|entry| odd.contains(entry));
        (stage.constraints.iter())
            .any(|c| matches!(c, Constraint::Rotation(entries) if meets(entries)))
    };
    let mut symmetries =
        sign_symmetries(&stage.unknowns, &[&equations[..], &stage.nonzero].concat());
    symmetries.retain(|odd| !in_rotation(odd) && moves_every_root(arena, stage, &equations, odd));
    symmetries.into_iter().min_by_key(Vec::len)
}

fn by_both_squares(arena: &mut Arena, stage: &Stage, odd: &[Unknown], plane: Plane) -> Vec<Stage> {
    Vec::from([true, false].map(|is_reciprocal| folded(arena, stage, odd, is_reciprocal, plane)))
}

fn square_enters_alone(stage: &Stage) -> bool {
    let square = stage.unknowns[stage.unknowns.len() - 1];
    (stage.equations.iter()).all(|f| f.cofactor(square).degree() == 0)
}

/// Once the square is eliminated, no root count keeps it from zero, and degenerate data has roots
/// there that rounding makes positive. So it must exceed a tiny share of the size that its first
/// equation gives it.
fn keep_off_zero(arena: &mut Arena, stage: &mut Stage) {
    let square = stage.unknowns[stage.unknowns.len() - 1];
    let Some(equation) = stage.equations.iter().find(|f| f.holds(&[square])) else {
        return;
    };
    let weight = equation.coefficient(&[square]);
    if let Some(rule) = stage
        .way_back
        .keep
        .last_mut()
        .filter(|_| arena.is_safe_divisor(weight))
    {
        let rest = equation.without(&[square]);
        let size = |term| arena.builder.apply(Function::Abs, &[term]);
        let sizes = Vec::from_iter(rest.coefficients().map(size));
        let (total, reciprocal) = (arena.builder.add_all(sizes), arena.reciprocal(weight));
        let size = arena.builder.multiply(total, reciprocal);
        let size = arena.builder.apply(Function::Abs, &[size]);
        let floor = arena
            .builder
            .scaled(-(Rational::from(1) >> NEGLIGIBLE_BITS), size);
        rule.node = arena.builder.add_all([rule.node, floor]);
    }
}

/// Whether real data is unlikely to have a root where all of `odd` are zero. That root would be a
/// double one, which rounding can push off the real line once it is a simple root at σ² = 0.
fn moves_every_root(arena: &Arena, stage: &Stage, equations: &[Poly], odd: &[Unknown]) -> bool {
    let mut rests = Vec::from_iter(equations.iter().map(|f| f.without(odd)));
    rests.retain(|rest| !rest.is_zero());
    odd.iter().any(|&unknown| stage.may_divide_by(unknown))
        || rests
            .iter()
            .any(|rest| rest.degree() == 0 && arena.is_safe_divisor(rest.coefficient(&[])))
        || rests.len() + odd.len() >= stage.unknowns.len() + 2
}

fn folded(
    arena: &mut Arena,
    stage: &Stage,
    odd: &[Unknown],
    is_reciprocal: bool,
    plane: Plane,
) -> Stage {
    let mut stage = stage.clone();
    stage.release(arena, odd);
    let names = arena.phrase(odd);
    let (chart, ratios) = match plane {
        Plane::Substituted => chart(arena, &stage, odd),
        Plane::Kept => {
            let ratios = arena.add_unknowns("ratio", odd.len());
            let images = ratios.iter().copied().map(Poly::unknown);
            (Images::from_iter(odd.iter().copied().zip(images)), ratios)
        }
    };
    let square = arena.add_unknown(&match (odd.len(), is_reciprocal) {
        (1, false) => format!("{names}^2"),
        (1, true) => format!("1/{names}^2"),
        _ => "scale".to_owned(),
    });
    stage.map_polynomials(|f| {
        let degrees = f.support().map(|monomial| degree_in(monomial, odd));
        let (least, most) = (
            degrees.clone().min().unwrap_or(0),
            degrees.max().unwrap_or(0),
        );
        let with_square = f.map_monomials(|monomial| {
            let degree = degree_in(monomial, odd);
            let power = if is_reciprocal {
                most - degree
            } else {
                degree - least
            };
            Some(product(monomial, &vec![square; power / 2]))
        });
        arena.substitute(&with_square, &chart)
    });
    stage.nonzero.push(Poly::unknown(square));
    if plane == Plane::Kept {
        let mut weights = Vec::from_iter((1..odd.len()).map(|at| arena.generic_constant(at - 1)));
        weights.extend([Node::ONE, arena.negate(Node::ONE)]);
        stage.equations.push(Poly::linear(&ratios, weights));
        stage.keeps_a_plane = true;
    }

    let node = arena.node(square);
    let size = match is_reciprocal {
        true => arena.reciprocal_square_root(node),
        false => arena.builder.graph.sqrt(node),
    };
    let sign = stage.add_sign(arena);
    let scale = arena.builder.multiply(sign, size);
    let mut value = |(&unknown, image): (&Unknown, &Poly)| {
        let ratio = arena.node_of(image);
        (unknown, arena.builder.multiply(scale, ratio))
    };
    let old = Vec::from_iter(chart.iter().map(&mut value));
    stage.exchange(arena, &old, &product(&ratios, &[square]));
    stage.way_back.keep.push(Condition {
        node,
        or_equal: false,
    });
    (stage.steps).push(format!(
        "Changing the sign of {names} permutes the roots, so half of them are enough."
    ));
    if plane == Plane::Kept {
        let step = format!("A linear equation in general position fixes the scale of {names}.");
        stage.steps.push(step);
        stage.stand_in_steps = Some(stage.steps.len());
    }
    stage
}

/// One of `odd` that cannot be zero, and so can be σ itself.
fn safe_pivot(stage: &Stage, odd: &[Unknown]) -> Option<Unknown> {
    let is_homogeneous = |f: &Poly| {
        f.support()
            .all(|m| m.is_empty() || degree_in(m, odd) == f.degree())
    };
    let keeps_sparsity = !stage.equations.iter().all(is_homogeneous);
    let is_safe = |unknown: &&Unknown| {
        stage.generic.contains(unknown) || (keeps_sparsity && stage.may_divide_by(**unknown))
    };
    odd.iter().rev().find(is_safe).copied()
}

/// The unknowns over σ, in terms of one fewer new ones. σ is one of them that cannot be zero, or
/// else a combination in general position.
fn chart(arena: &mut Arena, stage: &Stage, odd: &[Unknown]) -> (Images, Vec<Unknown>) {
    let safe = safe_pivot(stage, odd);
    let pivot = safe.unwrap_or(odd[odd.len() - 1]);
    let others = odd.iter().filter(|&&unknown| unknown != pivot);
    let ratios = arena.add_unknowns("ratio", odd.len() - 1);
    let mut chart = Images::from_iter(
        others
            .copied()
            .zip(ratios.iter().map(|&ratio| Poly::unknown(ratio))),
    );
    let mut weights = vec![Node::ZERO; ratios.len()];
    if safe.is_none() {
        for (place, weight) in weights.iter_mut().enumerate() {
            let constant = arena.generic_constant(place);
            *weight = arena.negate(constant);
        }
    }
    chart.insert(
        pivot,
        Poly::linear(&ratios, weights.into_iter().chain([Node::ONE])),
    );
    (chart, ratios)
}
