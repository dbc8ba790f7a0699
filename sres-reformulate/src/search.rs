//! Tries the rules in several orders.
//!
//! Some rules can only help, and are applied wherever they fit. Each of the others opens a path of
//! its own. Every stage on every path is a candidate, if its root count is what its steps predict.

use std::collections::VecDeque;

use sres_poly::Monomial;

use crate::arena::Arena;
use crate::count::Counter;
use crate::poly::{Poly, monomial_count};
use crate::rules::{
    chart, depth, fixed, frames, implicit, linear, minors, null_space, origin, plane_frames,
    projector, quaternion, recognise, reduce, rotated, sphere, symmetry, torus,
};
use crate::stage::Stage;

/// How many stages are looked at. The problems of the catalogue have at most half as many.
const MOST_STAGES: usize = 32;

/// A system with more monomials than this up to its degree has no template of a workable size, and
/// counting its roots may take long.
const MOST_MONOMIALS: f64 = 5000.0;

/// A stage that can be solved as it stands.
pub struct Candidate {
    pub stage: Stage,
    /// The standard monomials of a generic instance.
    pub basis: Vec<Monomial>,
    /// Whether roots that are not wanted must be kept out by `nonzero`.
    pub is_saturated: bool,
}

pub fn candidates(arena: &mut Arena, counter: &Counter, written: Stage) -> Vec<Candidate> {
    let mut open = VecDeque::from(first_stages(arena, counter, written));
    let (mut seen, mut found) = (Vec::new(), Vec::new());
    while let Some(stage) = open.pop_front() {
        if seen.len() == MOST_STAGES || (counter.stop)() {
            break;
        }
        let outline = outline(&stage);
        if !arena.builder.restart() || stage.unknowns.is_empty() || seen.contains(&outline) {
            continue;
        }
        seen.push(outline);
        let degree = stage.degree(&stage.equations);
        if stage.constraints.is_empty()
            && monomial_count(stage.chart_unknowns().len(), degree) > MOST_MONOMIALS
        {
            continue;
        }
        if !stage.has_rotation() && !stage.steps.is_empty() {
            match checked(arena, counter, &stage) {
                Some(candidate) => found.push(candidate),
                None => continue,
            }
        }
        if stage.keeps_a_plane {
            continue;
        }
        let choices = choices(arena, counter, &stage);
        if arena.builder.restart() {
            open.extend(
                choices
                    .into_iter()
                    .flat_map(|choice| simplified(arena, choice)),
            );
        }
    }
    found
}

/// The written system with its constraints recognised and its data centred, then simplified.
fn first_stages(arena: &mut Arena, counter: &Counter, mut stage: Stage) -> Vec<Stage> {
    fixed::apply(arena, counter, &mut stage);
    recognise::apply(arena, counter, &mut stage);
    quaternion::apply(arena, &mut stage);
    reduce::modulo_constraints(arena, &mut stage);
    rotated::apply(arena, &mut stage);
    origin::apply(arena, &mut stage);
    // Depths go best by their minors, before any of them is eliminated alone.
    let mut stages = Vec::from_iter(
        minors::apply(arena, &stage)
            .into_iter()
            .flat_map(|next| simplified(arena, next)),
    );
    stages.extend(simplified(arena, stage.clone()));
    // A plane is kept for the written equations' sparsity, which the other rules do not keep.
    stages.extend(symmetry::beside_a_plane(arena, &stage));
    if let Some(charted) = projector::apply(arena, counter, &stage) {
        // It goes first, since the written system's other paths can only be longer.
        stages.splice(
            ..0,
            [vec![charted.clone()], simplified(arena, charted)].concat(),
        );
    }
    // A centred system stands in for the written one, should every further step do harm.
    stages.extend((stage.is_centred && !stage.has_rotation()).then_some(stage));
    stages
}

/// Applies the rules that can only help, until none fits.
fn simplified(arena: &mut Arena, mut stage: Stage) -> Vec<Stage> {
    let mut forks = Vec::new();
    depth::apply(arena, &mut stage);
    loop {
        reduce::by_nonzero_factors(arena, &mut stage);
        reduce::modulo_constraints(arena, &mut stage);
        // Frames need the depths that the next rules take away, so here the path forks.
        let mut framed = stage.clone();
        if forks.is_empty()
            && (frames::apply(arena, &mut framed) || plane_frames::apply(arena, &mut framed))
        {
            forks.extend(simplified(arena, framed));
        }
        let has_changed = linear::by_constant_pivots(arena, &mut stage)
            || linear::by_pivots_in_inputs(arena, &mut stage)
            || reduce::common_leading_terms(arena, &mut stage)
            || reduce::modulo_a_sphere(arena, &mut stage)
            || reduce::dependent_equation(arena, &mut stage);
        if !has_changed {
            forks.push(stage);
            return forks;
        }
    }
}

/// The stages that the other rules lead to, the likeliest first.
fn choices(arena: &mut Arena, counter: &Counter, stage: &Stage) -> Vec<Stage> {
    let mut choices = Vec::from_iter(implicit::apply(arena, counter, stage));
    choices.extend(null_space::apply(arena, stage));
    choices.extend(minors::apply(arena, stage));
    choices.extend(symmetry::apply(arena, stage));
    choices.extend(chart::apply(arena, stage));
    choices.extend(torus::apply(arena, stage));
    choices.extend(linear::with_higher_degrees(arena, stage));
    choices.extend(sphere::apply(arena, stage));
    choices
}

/// What two orders of the same steps have in common: the counts of signs and constraints, and each
/// equation's monomials, with the unknowns by their places.
fn outline(stage: &Stage) -> (usize, usize, Vec<Vec<Monomial>>) {
    let support = |f: &Poly| Vec::from_iter(f.to_dense(&stage.unknowns).support().cloned());
    let mut supports = Vec::from_iter(stage.equations.iter().map(support));
    supports.sort_unstable();
    (stage.signs.len(), stage.constraints.len(), supports)
}

/// The stage as a candidate, with no more of `nonzero` than it needs or is cheap to test.
fn checked(arena: &mut Arena, counter: &Counter, stage: &Stage) -> Option<Candidate> {
    let mut stage = stage.clone();
    let all = std::mem::take(&mut stage.nonzero);
    if let Some(basis) = counter.check(arena, &stage) {
        let is_written = |f: &Poly| f.0.len() == 1 && f.degree() == 1;
        stage.nonzero = all.into_iter().filter(is_written).collect();
        return Some(Candidate {
            stage,
            basis,
            is_saturated: false,
        });
    }
    (!all.is_empty()).then_some(())?;
    stage.nonzero = all;
    let basis = counter.check(arena, &stage)?;
    Some(Candidate {
        stage,
        basis,
        is_saturated: true,
    })
}
