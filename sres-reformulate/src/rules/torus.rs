//! A rotation that turns a direction b into the plane normal to a has two angles left.
//!
//! The equation a·R·b = 0 is linear in R, with a matrix of rank one. The first angle is that of R·b
//! in the plane, and the second turns about R·b. The other equations have a low degree in each.

use sres_poly::{Function, Node, Product};

use crate::arena::{Arena, Unknown};
use crate::constraint::Constraint;
use crate::poly::Poly;
use crate::stage::Stage;
use crate::substitute::{Images, POINTS};

pub fn apply(arena: &mut Arena, stage: &Stage) -> Option<Stage> {
    let entries = stage
        .constraints
        .iter()
        .find(|c| matches!(c, Constraint::Rotation(_)))?
        .unknowns();
    let mut equations = stage.equations.iter().enumerate();
    let (place, matrix) =
        equations.find_map(|(place, f)| Some((place, rank_one(arena, f, entries)?)))?;
    let columns = [0, 1, 2].map(|j| [0, 1, 2].map(|i| matrix[i + 3 * j]));
    let rows = [0, 1, 2].map(|i| columns.map(|column| column[i]));
    let ([a1, a2, a], [b1, b2, b]) = (frame(arena, columns), frame(arena, rows));

    let name = arena.phrase(entries);
    let [first, second] =
        ["heading", "roll"].map(|angle| arena.add_unknowns(&format!("{angle}({name})"), 2));
    let mut images = Images::new();
    for (place, &entry) in entries.iter().enumerate() {
        let (i, j) = (place % 3, place / 3);
        let (minus_a1, minus_b2) = (arena.negate(a1[i]), arena.negate(b2[j]));
        let image = arena.sum_of_products(&[
            (Poly::linear(&first, [a1[i], a2[i]]), Poly::constant(b[j])),
            (
                Poly::linear(&first, [a2[i], minus_a1]),
                Poly::linear(&second, [b1[j], minus_b2]),
            ),
            (Poly::constant(a[i]), Poly::linear(&second, [b2[j], b1[j]])),
        ]);
        images.insert(entry, image);
    }
    let mut stage = stage.clone();
    stage.equations.remove(place);
    stage.substitute(arena, &images, &[&first[..], &second].concat());
    stage
        .constraints
        .extend([first, second].map(Constraint::Sphere));
    (stage.steps).push(format!(
        "One equation holds a direction of {name} in a plane, which leaves two angles."
    ));
    Some(stage)
}

/// The coefficients of an equation a·R·b = 0, by columns.
fn rank_one(arena: &mut Arena, equation: &Poly, entries: &[Unknown]) -> Option<Vec<Node>> {
    (equation.is_in(entries) && equation.support().all(|monomial| monomial.len() == 1))
        .then_some(())?;
    let matrix = Vec::from_iter(entries.iter().map(|&entry| equation.coefficient(&[entry])));
    let prints = Vec::from_iter(matrix.iter().map(|&node| arena.fingerprint(node, POINTS)));
    let minor_vanishes = |(p, q): (usize, usize)| {
        let [r, s] = [p % 3 + q / 3 * 3, q % 3 + p / 3 * 3];
        (0..POINTS).all(|k| prints[p][k] * prints[q][k] == prints[r][k] * prints[s][k])
    };
    (0..81)
        .map(|pair| (pair / 9, pair % 9))
        .all(minor_vanishes)
        .then_some(matrix)
}

/// A right-handed orthonormal frame whose last vector is along the longest of these parallel ones.
/// The other two are those of Duff et al., "Building an orthonormal basis, revisited", 2017.
fn frame(arena: &mut Arena, vectors: [[Node; 3]; 3]) -> [[Node; 3]; 3] {
    let (mut best, mut square) = (vectors[0], arena.dot(&vectors[0], &vectors[0]));
    for vector in &vectors[1..] {
        let (so_far, own) = (square, arena.dot(vector, vector));
        let mut choose = |new, old| {
            arena
                .builder
                .apply(Function::Select, &[so_far, own, new, old])
        };
        best = [0, 1, 2].map(|k| choose(vector[k], best[k]));
        square = choose(own, so_far);
    }
    let scale = arena.reciprocal_square_root(square);
    let [x, y, z] = best.map(|entry| arena.builder.multiply(scale, entry));
    let sign = arena.builder.apply(Function::Sign, &[z]);
    let below = arena.builder.add_all([sign, z]);
    let weight = arena.reciprocal(below);
    let [wx, wy, signed] =
        [(weight, x), (weight, y), (sign, x)].map(|(a, b)| arena.builder.multiply(a, b));
    let mut less = |start, a, b| {
        arena
            .builder
            .sum([Product::plus(Node::ONE, start), Product::minus(a, b)])
    };
    [
        [
            less(Node::ONE, signed, wx),
            less(Node::ZERO, signed, wy),
            less(Node::ZERO, Node::ONE, signed),
        ],
        [
            less(Node::ZERO, x, wy),
            less(sign, y, wy),
            less(Node::ZERO, Node::ONE, y),
        ],
        [x, y, z],
    ]
}
