//! Finds the rotations and unit vectors among the equations that have constant coefficients.
//!
//! Equations state a rotation if they vanish on SO(3) and have no other roots, however they are
//! spelled. The second is tested by a count: SO(3) has degree 8, and SO(2) degree 2.

use sres_poly::{Node, Zp};

use crate::arena::{Arena, Unknown};
use crate::constraint::Constraint;
use crate::count::Counter;
use crate::poly::Poly;
use crate::stage::Stage;
use crate::substitute::Images;

pub fn apply(arena: &mut Arena, counter: &Counter, stage: &mut Stage) {
    let all = stage.unknowns.clone();
    for entries in all.windows(9) {
        let rotation = Constraint::Rotation(entries.to_vec());
        let point = rotation.points(arena, 1).remove(0);
        if take_equations(arena, counter, stage, entries, &point, [3, 8]) {
            stage.constraints.push(rotation);
        }
    }
    for entries in all.windows(4) {
        let circle = Constraint::Sphere(entries[..2].to_vec());
        let mut point = circle.points(arena, 1).remove(0);
        (point[entries[2].0], point[entries[3].0]) = (-point[entries[1].0], point[entries[0].0]);
        if take_equations(arena, counter, stage, entries, &point, [1, 2]) {
            let minus = arena.builder.constant(-1);
            let second = [
                Poly::term(vec![entries[1]], minus),
                Poly::unknown(entries[0]),
            ];
            let images = Images::from_iter(entries[2..].iter().copied().zip(second));
            stage.substitute(arena, &images, &[]);
            stage.constraints.push(circle);
        }
    }
    spheres(arena, stage);
}

/// Removes the equations in `entries` that vanish at the point, if they cut out a variety of this
/// dimension and degree.
pub fn take_equations(
    arena: &mut Arena,
    counter: &Counter,
    stage: &mut Stage,
    entries: &[Unknown],
    point: &[Zp],
    [dimension, degree]: [usize; 2],
) -> bool {
    let free = stage.free_unknowns();
    let mut own = stage.equations.clone();
    own.retain(|f| {
        f.is_in(entries)
            && arena.has_constant_coefficients(f)
            && arena.value_at(f, point).value() == 0
    });
    if own.len() + dimension < entries.len() || !entries.iter().all(|u| free.contains(u)) {
        return false;
    }
    let mut cut = own.clone();
    for plane in 0..dimension {
        let weights = (0..=entries.len()).map(|place| arena.generic_constant(16 * plane + place));
        cut.push(Poly::linear(entries, weights));
    }
    let is_exact =
        (counter.basis(arena, entries, &cut, &[])).is_some_and(|basis| basis.len() == degree);
    stage.equations.retain(|f| !(is_exact && own.contains(f)));
    is_exact
}

/// The unknowns of an equation Σ x² = r² in two or more, and the r².
pub fn sphere_of(arena: &mut Arena, equation: &Poly) -> Option<(Vec<Unknown>, Node)> {
    let squares = Vec::from_iter(equation.terms().filter(|term| !term.0.is_empty()));
    let weight = squares.first()?.1;
    let unknown = |&(monomial, node): &(&Vec<Unknown>, Node)| match monomial[..] {
        [a, b] if a == b && node == weight => Some(a),
        _ => None,
    };
    let unknowns: Vec<Unknown> = squares.iter().map(unknown).collect::<Option<_>>()?;
    (unknowns.len() > 1 && arena.is_constant(weight)).then_some(())?;
    let negative = arena.negate(equation.coefficient(&[]));
    Some((unknowns, arena.divide(negative, weight)))
}

fn spheres(arena: &mut Arena, stage: &mut Stage) {
    for equation in std::mem::take(&mut stage.equations) {
        let free = stage.free_unknowns();
        match sphere_of(arena, &equation) {
            Some((unknowns, Node::ONE)) if unknowns.iter().all(|u| free.contains(u)) => {
                stage.constraints.push(Constraint::Sphere(unknowns));
            }
            _ => stage.equations.push(equation),
        }
    }
}
