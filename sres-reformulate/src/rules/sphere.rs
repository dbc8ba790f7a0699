//! A sphere whose radius is an input is rescaled to radius 1. Its equation then has constant
//! coefficients, so that the other rules know it, and its offline rows need no powers of the radius.

use sres_poly::{Node, Product};

use crate::arena::Arena;
use crate::constraint::Constraint;
use crate::rules::recognise::sphere_of;
use crate::stage::Stage;

pub fn apply(arena: &mut Arena, stage: &Stage) -> Option<Stage> {
    let free = stage.free_unknowns();
    let (place, (unknowns, square)) =
        stage.equations.iter().enumerate().find_map(|(place, f)| {
            let (unknowns, square) = sphere_of(arena, f)?;
            let fits = unknowns.iter().all(|u| free.contains(u)) && !arena.is_constant(square);
            fits.then_some((place, (unknowns, square)))
        })?;
    // A sample that draws the square of the radius as any number has instances without one.
    (arena
        .on_floats(&[square])
        .iter()
        .all(|value| value[0] > 0.0))
    .then_some(())?;
    let radius = square_root(arena, square);
    let mut stage = stage.clone();
    stage.equations.remove(place);
    stage.harmless_steps += 1;
    unknowns
        .iter()
        .for_each(|&unknown| stage.rescale(arena, unknown, radius));
    stage
        .one_sided
        .retain(|unknown| !unknowns.contains(unknown));
    let names = arena.phrase(&unknowns);
    (stage.steps).push(format!("The sphere of {names} is rescaled to radius 1."));
    stage.constraints.push(Constraint::Sphere(unknowns));
    Some(stage)
}

/// A square root, which costs nothing if the node is written as a square.
fn square_root(arena: &mut Arena, square: Node) -> Node {
    match *arena.builder.graph.operation(square).terms() {
        [
            Product {
                left,
                right,
                negative: false,
            },
        ] if left == right => left,
        _ => arena.builder.graph.sqrt(square),
    }
}
