//! A unit quaternion that the equations hold only in even powers gives way to its rotation.
//!
//! The products of two entries of q are linear in R, so the degrees halve, q and −q become one
//! root, and the later rules need to know only matrices.

use sres_poly::{Node, Product, Zp};

use crate::arena::{Arena, Unknown};
use crate::constraint::{Constraint, rewritten, rotation_of};
use crate::poly::{Poly, degree_in};
use crate::stage::Stage;
use crate::substitute::POINTS;

pub fn apply(arena: &mut Arena, stage: &mut Stage) {
    for constraint in stage.constraints.clone() {
        if let Constraint::Sphere(q) = &constraint
            && q.len() == 4
            && let Some(changed) = as_rotation(arena, stage, q)
        {
            *stage = changed;
        }
    }
}

fn as_rotation(arena: &mut Arena, stage: &Stage, q: &[Unknown]) -> Option<Stage> {
    let is_even = |f: &Poly| {
        f.support()
            .all(|monomial| degree_in(monomial, q).is_multiple_of(2))
    };
    stage
        .equations
        .iter()
        .chain(&stage.nonzero)
        .all(is_even)
        .then_some(())?;
    let name = format!("rotation({})", arena.phrase(q));
    let entries = arena.add_unknowns(&name, 9);
    let points = |arena: &mut Arena, count: usize| {
        let mut points = Constraint::Sphere(q.to_vec()).points(arena, count);
        for point in &mut points {
            let rotation = rotation_of(&Vec::from_iter(q.iter().map(|u| point[u.0])));
            (entries.iter().zip(rotation)).for_each(|(entry, value)| point[entry.0] = value);
        }
        points
    };
    let mut in_entries = |all: &[Poly]| -> Option<Vec<Poly>> {
        let each = |f: &Poly| rewritten(arena, f, q, &entries, f.degree_in(q) / 2, points);
        let all = all.iter().map(each).collect::<Option<_>>()?;
        Some(arena.tidied(all))
    };
    let mut stage = stage.clone();
    stage.equations = in_entries(&stage.equations)?;
    stage.nonzero = in_entries(&stage.nonzero)?;
    stage.equations.retain(|f| !f.is_zero());

    // Outputs that hold the rotation read it directly, and so need no quaternion.
    let points: Vec<Vec<Zp>> = points(arena, POINTS);
    let rotation = Vec::from_iter(entries.iter().map(|&entry| arena.node(entry)));
    let mut same = Vec::from_iter(rotation.iter().map(|&entry| (entry, entry)));
    let nodes = Vec::from_iter(q.iter().map(|&entry| arena.node(entry)));
    same.push((arena.dot(&nodes, &nodes), Node::ONE));
    let changes = arena.lookalikes(&Vec::from_iter(stage.way_back.nodes()), &same, &points);
    stage.change_way_back(arena, &changes);

    let outer = outer_product(arena, &rotation);
    let (quaternion, sign) = (arena.vector_of_outer_product(&outer), stage.add_sign(arena));
    let old = Vec::from_iter(q.iter().copied().zip(arena.times(sign, &quaternion)));
    stage.exchange(arena, &old, &entries);
    stage.constraints.push(Constraint::Rotation(entries));
    let q = arena.phrase(q);
    (stage.steps).push(format!(
        "{q} is a unit quaternion: {q} and -{q} are one rotation."
    ));
    Some(stage)
}

/// The rows of q·q′, from the rotation's entries by columns.
fn outer_product(arena: &mut Arena, r: &[Node]) -> Vec<Vec<Node>> {
    let at = |row: usize, col: usize| r[3 * col + row];
    let signed = |negative, node| Product {
        negative,
        ..Product::plus(Node::ONE, node)
    };
    let mut entry = |i: usize, j: usize| {
        let terms = match (i.min(j), i.max(j)) {
            (i, j) if i == j => {
                let diagonal = (0..3).map(|k| signed(i > 0 && k + 1 != i, at(k, k)));
                diagonal.chain([signed(false, Node::ONE)]).collect()
            }
            (0, j) => vec![
                signed(false, at((j + 1) % 3, j % 3)),
                signed(true, at(j % 3, (j + 1) % 3)),
            ],
            (i, j) => vec![
                signed(false, at(i - 1, j - 1)),
                signed(false, at(j - 1, i - 1)),
            ],
        };
        let (sum, four) = (arena.builder.sum(terms), arena.builder.constant(4));
        arena.divide(sum, four)
    };
    (0..4)
        .map(|i| (0..4).map(|j| entry(i, j)).collect())
        .collect()
}
