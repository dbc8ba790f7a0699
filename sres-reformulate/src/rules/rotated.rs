//! A vector that the equations hold only after a rotation, such as the centre c in R·(X − c), gives
//! way to the rotated one, which enters linearly.

use crate::arena::{Arena, Unknown};
use crate::constraint::Constraint;
use crate::poly::{Poly, degree_in};
use crate::stage::Stage;
use crate::substitute::Images;

pub fn apply(arena: &mut Arena, stage: &mut Stage) {
    for constraint in stage.constraints.clone() {
        for vector in arena.triples(&stage.free_unknowns()) {
            let turned = inverses(arena, &constraint, &vector)
                .into_iter()
                .find_map(|images| {
                    let mut turned = stage.clone();
                    turned.map_polynomials(|f| {
                        let f = arena.substitute(f, &images);
                        constraint.normal_form(arena, &f).unwrap_or(f)
                    });
                    let before = coupling(stage, &constraint, &vector);
                    (coupling(&turned, &constraint, &vector) < before).then_some((turned, images))
                });
            if let Some((turned, images)) = turned {
                *stage = turned;
                let change =
                    |(&old, image): (&Unknown, &Poly)| (arena.node(old), arena.node_of(image));
                let changes = images.iter().map(change).collect();
                stage.change_way_back(arena, &changes);
                stage.one_sided.retain(|unknown| !vector.contains(unknown));
                stage.equations = arena.tidied(std::mem::take(&mut stage.equations));
                let (name, rotation) = (arena.phrase(&vector), arena.phrase(constraint.unknowns()));
                (stage.steps).push(format!(
                    "{name} is taken in the frame that {rotation} turns it to."
                ));
            }
        }
    }
}

/// How many equations multiply the vector by the rotation.
fn coupling(stage: &Stage, constraint: &Constraint, vector: &[Unknown]) -> usize {
    let is_mixed =
        |m: &Vec<Unknown>| degree_in(m, vector) > 0 && degree_in(m, constraint.unknowns()) > 0;
    stage
        .equations
        .iter()
        .filter(|f| f.support().any(is_mixed))
        .count()
}

/// The vector times each matrix that the constraint may be a rotation of: R′ and R, or the turns
/// about each axis in both senses.
fn inverses(arena: &mut Arena, constraint: &Constraint, vector: &[Unknown]) -> Vec<Images> {
    let [one, minus] = [1, -1].map(|weight| arena.builder.constant(weight));
    let term = |entry: Unknown, place: usize, weight| {
        (crate::poly::product(&[entry], &[vector[place]]), weight)
    };
    match *constraint.unknowns() {
        [c, s] => {
            let turn = |(i, j): (usize, usize)| {
                let first = Poly([term(c, i, one), term(s, j, minus)].into());
                let second = Poly([term(s, i, one), term(c, j, one)].into());
                Images::from([(vector[i], first), (vector[j], second)])
            };
            [(0, 1), (1, 0), (0, 2), (2, 0), (1, 2), (2, 1)]
                .map(turn)
                .to_vec()
        }
        ref entries if matches!(constraint, Constraint::Rotation(_)) => {
            let product = |(row, col): (usize, usize)| {
                let entry = |i: usize| {
                    Poly(
                        (0..3)
                            .map(|j| term(entries[row * i + col * j], j, one))
                            .collect(),
                    )
                };
                (0..3).map(|i| (vector[i], entry(i))).collect()
            };
            [(3, 1), (1, 3)].map(product).to_vec()
        }
        _ => Vec::new(),
    }
}
