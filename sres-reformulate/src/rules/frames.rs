//! A rotation that only carries two vectors onto two others, R·aᵢ = bᵢ.
//!
//! It exists exactly if aᵢ·aⱼ = bᵢ·bⱼ, and is the map from the frame (a₁, a₂, a₁×a₂) to that of the b.

use sres_poly::Node;

use crate::arena::{Arena, Unknown};
use crate::constraint::Constraint;
use crate::modular::ratio;
use crate::poly::{Poly, joint_support};
use crate::stage::Stage;
use crate::substitute::POINTS;

/// R·from = to.
struct Carried {
    from: Vec<Poly>,
    to: [Option<Poly>; 3],
}

pub fn apply(arena: &mut Arena, stage: &mut Stage) -> bool {
    for constraint in stage.constraints.clone() {
        let Constraint::Rotation(entries) = constraint else {
            continue;
        };
        let transposed = Vec::from_iter((0..9).map(|place| entries[place % 3 * 3 + place / 3]));
        for matrix in [entries, transposed] {
            if let Some(pairs) = carried_vectors(arena, stage, &matrix) {
                replace(arena, stage, &matrix, &pairs);
                return true;
            }
        }
    }
    false
}

/// [a₁, a₂] and [b₁, b₂], if the equations that hold the matrix say R·aᵢ = bᵢ and no more.
fn carried_vectors(
    arena: &mut Arena,
    stage: &Stage,
    matrix: &[Unknown],
) -> Option<[[Vec<Poly>; 2]; 2]> {
    let own = Vec::from_iter(stage.equations.iter().filter(|f| f.holds(matrix)));
    (own.len() == 6 && stage.unknowns.len() > 9).then_some(())?;
    let mut pairs: Vec<Carried> = Vec::new();
    for equation in own {
        let row_of = |row: usize| [0, 3, 6].map(|col| matrix[col + row]);
        let rows = Vec::from_iter((0..3).filter(|&row| equation.holds(&row_of(row))));
        (rows.len() == 1 && equation.degree_in(matrix) == 1).then_some(())?;
        let from = row_of(rows[0])
            .map(|entry| equation.cofactor(entry))
            .to_vec();
        let known = (pairs.iter().enumerate())
            .find_map(|(place, pair)| Some((place, multiple(arena, &pair.from, &from)?)));
        let (place, weight) = known.unwrap_or((pairs.len(), Node::ONE));
        if known.is_none() {
            pairs.push(Carried {
                from,
                to: Default::default(),
            });
        }
        let weight = arena.negate(weight);
        pairs[place].to[rows[0]] = Some(arena.combination([(weight, &equation.without(matrix))]));
    }
    let [first, second] = <[Carried; 2]>::try_from(pairs).ok()?;
    let whole = |to: [Option<Poly>; 3]| to.into_iter().collect::<Option<Vec<Poly>>>();
    Some([
        [first.from, second.from],
        [whole(first.to)?, whole(second.to)?],
    ])
}

/// The constant c with a = c·b.
fn multiple(arena: &mut Arena, a: &[Poly], b: &[Poly]) -> Option<Node> {
    let support = joint_support(a.iter().chain(b));
    let [a, b] = [a, b].map(|vector| {
        let nodes = vector
            .iter()
            .flat_map(|f| support.iter().map(|monomial| f.coefficient(monomial)));
        Vec::from_iter(nodes.flat_map(|node| arena.fingerprint(node, POINTS)))
    });
    Some(arena.builder.constant(ratio(&a, &b)?))
}

fn replace(arena: &mut Arena, stage: &mut Stage, matrix: &[Unknown], [a, b]: &[[Vec<Poly>; 2]; 2]) {
    let [third_a, third_b] =
        [a, b].map(|[u, v]| Vec::from_iter((0..3).map(|k| arena.difference(&u[k], &v[k]))));
    let mut equal = |u: [&[Poly]; 2], v: [&[Poly]; 2]| {
        let sides = [u, v].map(|[first, second]| arena.inner_product(first, second));
        arena.difference(&sides[0], &sides[1])
    };
    stage.equations.retain(|f| !f.holds(matrix));
    stage
        .equations
        .extend([0, 1].map(|i| equal([&a[i], &a[i]], [&b[i], &b[i]])));
    // The length of the third side says as much as the angle, and may have fewer terms.
    let last = [
        equal([&third_a, &third_a], [&third_b, &third_b]),
        equal([&a[0], &a[1]], [&b[0], &b[1]]),
    ];
    stage
        .equations
        .extend(last.into_iter().min_by_key(|f| f.0.len()));

    // The frame that is inverted is the one with fewer unknowns, since that may be done once.
    let terms = |pair: &[Vec<Poly>; 2]| pair.iter().flatten().map(Poly::degree).sum::<usize>();
    let is_forward = terms(a) <= terms(b);
    let (from, to) = if is_forward { (a, b) } else { (b, a) };
    let [from, mut to] =
        [from, to].map(|pair| Vec::from_iter(pair.iter().map(|vector| arena.nodes_of(vector))));
    to.push(arena.cross(&to[0], &to[1]));
    let (normal, mut duals) = arena.normal_and_dual_basis(&from);
    let square = arena.dot(&normal, &normal);
    let reciprocal = arena.reciprocal(square);
    duals.push(arena.times(reciprocal, &normal));
    let mut old = Vec::new();
    for (place, &entry) in matrix.iter().enumerate() {
        let (i, j) = if is_forward {
            (place % 3, place / 3)
        } else {
            (place / 3, place % 3)
        };
        old.push((
            entry,
            arena.dot(
                &[0, 1, 2].map(|k| to[k][i]),
                &[0, 1, 2].map(|k| duals[k][j]),
            ),
        ));
    }
    let name = arena.phrase(matrix);
    stage.exchange(arena, &old, &[]);
    (stage.steps).push(format!("{name} only carries two vectors onto two others, so it gives way to their lengths and angle."));
}
