//! Rational charts: Cayley's for a rotation, and the stereographic one for an angle or a direction.
//!
//! A chart has no constraint and one unknown for each degree of freedom, but it misses an edge, and
//! the usual one misses the half turns, where tidy data sits. So it is turned by a fixed rotation in
//! general position. An instance with a root near that edge is solved in a second chart.

use sres_poly::{Node, Product};

use crate::arena::{Arena, Unknown};
use crate::constraint::Constraint;
use crate::poly::{Poly, degree_in};
use crate::stage::Stage;
use crate::substitute::Images;

/// The stereographic coordinates, in units of 2⁻²⁰, of the quaternions that turn the two charts:
/// about 50° and 150° about unrelated axes, so that each one's edge is far from the other's.
const TURNS: [[i32; 3]; 2] = [[139_753, -98_317, 157_739], [-431_053, 569_423, 366_811]];

/// A chart of one constraint: its unknowns are `numerators / denominator` after a `turn`.
struct Chart {
    entries: Vec<Unknown>,
    coordinates: Vec<Unknown>,
    turn: Images,
    numerators: Images,
    denominator: Poly,
    /// The entries at a root.
    values: Vec<Node>,
}

/// A stage with charts for all rotations and angles, and one with a chart for a direction.
pub fn apply(arena: &mut Arena, stage: &Stage) -> Vec<Stage> {
    let size = |constraint: &&Constraint| constraint.unknowns().len();
    let turning = Vec::from_iter(
        stage
            .constraints
            .iter()
            .filter(|c| matches!(size(c), 2 | 9)),
    );
    let direction = stage
        .constraints
        .iter()
        .find(|c| size(c) == 3)
        .filter(|_| turning.is_empty());
    let sets = [turning, Vec::from_iter(direction)]
        .into_iter()
        .filter(|set| !set.is_empty());
    let charted = |set: Vec<&Constraint>| {
        let mut stage = stage.clone();
        // One polynomial has a root at infinity under control, and needs no second chart.
        let has_second = stage.unknowns.len() > 2;
        for (index, constraint) in set.into_iter().enumerate() {
            let chart = Chart::new(arena, constraint, index, has_second);
            chart.apply(arena, &mut stage);
        }
        stage
    };
    sets.map(charted).collect()
}

/// A rational point of the unit sphere with this many entries.
fn turn(arena: &mut Arena, size: usize, chart: usize, index: usize) -> Vec<Node> {
    let scale = arena.builder.constant(1 << 20);
    let coordinate = |k: usize| {
        let whole = arena
            .builder
            .constant(TURNS[chart][(k + index) % 3] + 4099 * index as i32);
        arena.divide(whole, scale)
    };
    let plane = Vec::from_iter((0..size - 1).map(coordinate));
    let square = arena.dot(&plane, &plane);
    let above = arena.builder.sum([
        Product::plus(Node::ONE, Node::ONE),
        Product::minus(Node::ONE, square),
    ]);
    let below = arena.builder.add_all([Node::ONE, square]);
    let twice = Vec::from_iter(plane.into_iter().map(|x| arena.builder.scaled(2.into(), x)));
    [above]
        .into_iter()
        .chain(twice)
        .map(|x| arena.divide(x, below))
        .collect()
}

/// The matrix, by rows, of multiplication from the left by a quaternion or a complex number.
fn left_multiplication(arena: &mut Arena, p: &[Node]) -> Vec<Vec<Node>> {
    const NEGATIVE: [[bool; 4]; 4] = [
        [false, true, true, true],
        [false, false, true, false],
        [false, false, false, true],
        [false, true, false, false],
    ];
    let mut entry = |i: usize, j: usize| {
        if NEGATIVE[i][j] {
            arena.negate(p[i ^ j])
        } else {
            p[i ^ j]
        }
    };
    (0..p.len())
        .map(|i| (0..p.len()).map(|j| entry(i, j)).collect())
        .collect()
}

/// The constants of the turn, in the chart that an instance is solved in.
fn in_both_charts(
    arena: &mut Arena,
    has_second: bool,
    matrix: impl Fn(&mut Arena, usize) -> Vec<Vec<Node>>,
) -> Vec<Vec<Node>> {
    let (first, second) = (matrix(arena, 0), matrix(arena, usize::from(has_second)));
    let row = |(a, b): (Vec<Node>, Vec<Node>)| {
        a.into_iter()
            .zip(b)
            .map(|(a, b)| arena.by_chart(a, b))
            .collect()
    };
    first.into_iter().zip(second).map(row).collect()
}

impl Chart {
    fn new(arena: &mut Arena, constraint: &Constraint, index: usize, has_second: bool) -> Self {
        let entries = constraint.unknowns().to_vec();
        let (size, is_rotation) = (entries.len().min(3), entries.len() == 9);
        let name = format!("chart({})", arena.phrase(&entries));
        let coordinates = arena.add_unknowns(&name, if is_rotation { 3 } else { size - 1 });
        let s = Vec::from_iter(
            coordinates
                .iter()
                .map(|&coordinate| Poly::unknown(coordinate)),
        );
        let (one, square) = (Poly::constant(Node::ONE), arena.inner_product(&s, &s));
        let denominator = arena.combination([(Node::ONE, &one), (Node::ONE, &square)]);
        let first = arena.difference(&one, &square);
        let two = arena.builder.constant(2);
        let numerators = match is_rotation {
            true => cayley(arena, &s, &first),
            false => [first]
                .into_iter()
                .chain(s.iter().map(|x| arena.combination([(two, x)])))
                .collect(),
        };
        let matrix = in_both_charts(arena, has_second, |arena, chart| {
            let p = turn(arena, if size == 2 { 2 } else { 4 }, chart, index);
            if size == 2 {
                return left_multiplication(arena, &p);
            }
            let rotation = arena.builder.quaternion_rotation(p[0], &p[1..]);
            (0..3)
                .map(|i| (0..3).map(|j| rotation.at(i, j)).collect())
                .collect()
        });
        let turned = entries.chunks(size).flat_map(|column| {
            matrix
                .iter()
                .map(|row| Poly::linear(column, row.iter().copied()))
        });
        let turn_images = Images::from_iter(entries.iter().copied().zip(turned));
        let numerators = Images::from_iter(entries.iter().copied().zip(numerators));

        let above = match is_rotation {
            // Turning the quaternion takes fewer operations than turning the matrix.
            true => {
                let left = in_both_charts(arena, has_second, |arena, chart| {
                    let p = turn(arena, 4, chart, index);
                    left_multiplication(arena, &p)
                });
                let own = [vec![Node::ONE], arena.nodes_of(&s)].concat();
                let q = Vec::from_iter(left.iter().map(|row| arena.dot(row, &own)));
                arena.builder.quaternion_rotation(q[0], &q[1..]).entries
            }
            false => {
                let own = arena.nodes_of(&Vec::from_iter(numerators.values().cloned()));
                matrix.iter().map(|row| arena.dot(row, &own)).collect()
            }
        };
        let below = arena.node_of(&denominator);
        let reciprocal = arena.reciprocal(below);
        Self {
            values: arena.times(reciprocal, &above),
            entries,
            coordinates,
            turn: turn_images,
            numerators,
            denominator,
        }
    }

    fn apply(&self, arena: &mut Arena, stage: &mut Stage) {
        let scaled = self.scaled_unknowns(stage);
        let weighted = [&self.entries[..], &scaled].concat();
        let filler = arena.add_unknown("denominator");
        let mut images = self.numerators.clone();
        images.insert(filler, self.denominator.clone());
        stage.map_polynomials(|f| {
            let degree = f.degree_in(&weighted);
            let filled = arena.substitute(f, &self.turn).map_monomials(|monomial| {
                Some(crate::poly::product(
                    monomial,
                    &vec![filler; degree - degree_in(monomial, &weighted)],
                ))
            });
            arena.substitute(&filled, &images)
        });
        stage.nonzero.push(self.denominator.clone());
        let below = arena.node_of(&self.denominator);
        let reciprocal = arena.reciprocal(below);
        let unscale = |&unknown: &Unknown| {
            let node = arena.node(unknown);
            (node, arena.builder.multiply(node, reciprocal))
        };
        let changes = scaled.iter().map(unscale).collect();
        stage.change_way_back(arena, &changes);
        let old = Vec::from_iter(
            self.entries
                .iter()
                .copied()
                .zip(self.values.iter().copied()),
        );
        stage.exchange(arena, &old, &self.coordinates);
        let kind = match self.entries.len() {
            2 => "the tangent of half the angle",
            3 => "a stereographic chart",
            _ => "a Cayley chart",
        };
        let name = arena.phrase(&self.entries);
        (stage.steps).push(format!(
            "The constraint on {name} gives way to {kind}, turned to general position."
        ));
    }

    /// The free unknowns that can take up a factor of the denominator without raising any degree.
    fn scaled_unknowns(&self, stage: &Stage) -> Vec<Unknown> {
        let mut weighted = self.entries.clone();
        for unknown in stage.free_unknowns() {
            let more = [&weighted[..], &[unknown]].concat();
            if stage
                .equations
                .iter()
                .all(|f| f.degree_in(&more) == f.degree_in(&self.entries))
            {
                weighted = more;
            }
        }
        weighted.split_off(self.entries.len())
    }
}

/// (1 − s·s)·I + 2·s·s′ + 2·skew(s), by columns.
fn cayley(arena: &mut Arena, s: &[Poly], diagonal: &Poly) -> Vec<Poly> {
    let [two, minus_two] = [2, -2].map(|weight| arena.builder.constant(weight));
    let entry = |place: usize| {
        let (i, j) = (place % 3, place / 3);
        let outer = arena.product(&s[i], &s[j]);
        let rest = match (j + 3 - i) % 3 {
            0 => (Node::ONE, diagonal),
            1 => (minus_two, &s[3 - i - j]),
            _ => (two, &s[3 - i - j]),
        };
        arena.combination([(two, &outer), rest])
    };
    (0..9).map(entry).collect()
}
