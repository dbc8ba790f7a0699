//! A far origin. If shifting some inputs only shifts the unknowns, the system is solved about one of
//! the data's own points, so that no large numbers cancel.
//!
//! A shift moves each input by a constant δ, and each free unknown by a constant combination of 1
//! and the entries of the rotations and spheres. It leaves the equations alone if their derivative
//! along it is zero, which is a linear condition on those constants.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;
use sres_poly::{Dual, Node, Product, Scalar, Values, Zp};

use crate::arena::{Arena, Unknown};
use crate::modular::{dependences, lift};
use crate::poly::{Factors, Poly, value_at};
use crate::stage::Stage;
use crate::substitute::Images;

/// Each equation is tested at this many points, which is more than one has inputs and shifts.
const POINTS: usize = 20;

/// Above this many node evaluations, about a tenth of a second, no symmetry is looked for.
const MOST_WORK: usize = 4_000_000;

/// The derivatives of some nodes by each input, and the nodes' values, on a random instance.
fn gradients(arena: &mut Arena, nodes: &[Node], inputs: &[Zp]) -> Option<Vec<Vec<Dual>>> {
    let (graph, needed) = (&arena.builder.graph, arena.cone(nodes));
    let mut values = Values::<Dual>::new(graph);
    let by_input = |moved: usize| {
        let dual = |(place, &value)| Dual {
            value,
            slope: Zp::whole(i32::from(place == moved)),
        };
        let inputs = Vec::from_iter(inputs.iter().enumerate().map(dual));
        values
            .compute(graph, needed.iter().copied(), &inputs, &[])
            .ok()?;
        Some(nodes.iter().map(|&node| values[node]).collect())
    };
    (0..inputs.len()).map(by_input).collect()
}

pub fn apply(arena: &mut Arena, stage: &mut Stage) {
    let carriers = stage
        .constraints
        .iter()
        .flat_map(|c| c.unknowns())
        .map(|&u| vec![u]);
    let carriers = Vec::from_iter([Factors::new()].into_iter().chain(carriers));
    let shifts = Vec::from_iter(
        (stage.free_unknowns().into_iter())
            .flat_map(|u| carriers.iter().map(move |m| (u, m.clone()))),
    );
    let Some(columns) = derivatives(arena, stage, &shifts) else {
        return;
    };
    // The first input that a symmetry moves is the last of its columns, and becomes the origin.
    let input_at = |place: usize| columns.len() - 1 - place;
    let mut moves = BTreeMap::<usize, Vec<Product>>::new();
    for symmetry in dependences(&columns) {
        let weights = symmetry
            .weights
            .iter()
            .map(|&(place, weight)| Some((place, lift(weight)?)));
        let Some(weights) = weights.collect::<Option<Vec<_>>>() else {
            continue;
        };
        if symmetry.place < shifts.len() || weights.is_empty() {
            continue;
        }
        let origin = arena.builder.graph.input(input_at(symmetry.place));
        (moves.entry(symmetry.place).or_default()).push(Product::minus(Node::ONE, origin));
        for (place, weight) in weights {
            let weight = arena.builder.constant(weight);
            moves
                .entry(place)
                .or_default()
                .push(Product::plus(weight, origin));
        }
    }
    let (mut inputs, mut images) = (FxHashMap::default(), Images::new());
    for (place, terms) in moves {
        let amount = arena.builder.sum(terms);
        if let Some((unknown, carrier)) = shifts.get(place) {
            let image = images
                .entry(*unknown)
                .or_insert_with(|| Poly::unknown(*unknown));
            image.0.insert(carrier.clone(), arena.negate(amount));
        } else {
            let input = arena.builder.graph.input(input_at(place));
            inputs.insert(input, arena.builder.add_all([input, amount]));
        }
    }
    if !images.is_empty() {
        centre(arena, stage, &inputs, &images);
    }
}

/// Each equation's derivative at random points: along each shift of an unknown, then along each
/// input from the last to the first.
fn derivatives(
    arena: &mut Arena,
    stage: &Stage,
    shifts: &[(Unknown, Factors)],
) -> Option<Vec<Vec<Zp>>> {
    let all = Vec::from_iter(stage.equations.iter().chain(&stage.nonzero));
    let nodes = Vec::from_iter(all.iter().flat_map(|f| f.coefficients()));
    let work = arena.operations(&nodes) * arena.free_inputs(0).len() * POINTS;
    (!shifts.is_empty() && (1..=MOST_WORK).contains(&work)).then_some(())?;
    let mut columns = vec![Vec::new(); shifts.len() + arena.free_inputs(0).len()];
    for instance in 0..POINTS {
        let inputs = arena.free_inputs(instance).to_vec();
        let by_inputs = gradients(arena, &nodes, &inputs)?;
        for point in stage.points(arena, 1 + shifts.len() / POINTS) {
            let mut first = 0;
            for f in &all {
                let own = first..first + f.0.len();
                first = own.end;
                let sum = |duals: &[Dual], term: &dyn Fn(&Factors, Dual) -> Zp| {
                    let terms = f.support().zip(&duals[own.clone()]);
                    terms.fold(Zp::default(), |sum, (m, &dual)| sum + term(m, dual))
                };
                let along_shifts = shifts.iter().map(|(unknown, carrier)| {
                    value_at(carrier, &point)
                        * sum(&by_inputs[0], &|m, c| c.value * slope(m, *unknown, &point))
                });
                let along_inputs = (by_inputs.iter().rev())
                    .map(|duals| sum(duals, &|m, c| c.slope * value_at(m, &point)));
                (columns.iter_mut().zip(along_shifts.chain(along_inputs)))
                    .for_each(|(column, x)| column.push(x));
            }
        }
    }
    Some(columns)
}

/// A monomial's derivative by an unknown.
fn slope(monomial: &[Unknown], unknown: Unknown, point: &[Zp]) -> Zp {
    let power = crate::poly::degree_in(monomial, &[unknown]);
    let rest = crate::poly::quotient(monomial, &[unknown]);
    rest.map_or(Zp::default(), |rest| {
        Zp::new(power as i64) * value_at(&rest, point)
    })
}

fn centre(arena: &mut Arena, stage: &mut Stage, inputs: &FxHashMap<Node, Node>, images: &Images) {
    stage.map_polynomials(|f| {
        let centred = arena.rebuilt(&Vec::from_iter(f.coefficients()), inputs);
        arena.trimmed(Poly(f.support().cloned().zip(centred).collect()))
    });
    let change = |(&unknown, image): (&Unknown, &Poly)| (arena.node(unknown), arena.node_of(image));
    let changes = images.iter().map(change).collect();
    stage.change_way_back(arena, &changes);
    let moved = Vec::from_iter(images.keys().copied());
    stage.one_sided.retain(|unknown| !moved.contains(unknown));
    stage.is_centred = true;
    stage.harmless_steps += 1;
    let moved = arena.phrase(&moved);
    (stage.steps).push(format!(
        "Shifting the data only shifts {moved}: the origin moves to the data."
    ));
}
