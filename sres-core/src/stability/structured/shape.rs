//! Shapes for an input, and the scene that gives the input that shape.

use sres_lang::{System, Variable};
use sres_poly::{Rng, Scalar};

use super::{Scene, Structure};
use crate::stability::noise::typical_size;
use crate::stability::truth::spans;

/// The most Gauss-Newton steps towards a shape.
const MOST_STEPS: usize = 25;
/// The step of the difference quotients that stand for the scene's derivative.
const DIFFERENCE: f64 = 1e-7;
/// The longest step in the random numbers, whose own spread is about 1.
const LONGEST_STEP: f64 = 1.0;
/// A scene has a shape if it misses it by less than this share of the inputs' size.
const REACHED: f64 = 2e-15;
/// Steps that shrink an input to this share of its size give it the shape by making it a point.
const COLLAPSED: f64 = 1e-2;
/// A row of the derivative depends on earlier ones if they leave less than this share of it.
const DEPENDENT: f64 = 1e-5;

/// The places of some inputs, each with the value that it shall have.
type Targets = Vec<(usize, f64)>;

/// A shape for one input, whose columns are points. `None` if the input cannot have it.
pub(super) fn targets(
    system: &System,
    structure: Structure,
    inputs: &[f64],
    rng: &mut Rng,
) -> Option<Targets> {
    let mut variables: Vec<_> = spans(&system.inputs).collect();
    rng.shuffle(&mut variables);
    if structure == Structure::WholeNumbers {
        variables.truncate(if rng.bool() { 1 } else { usize::MAX });
        let rounded = variables.into_iter().flat_map(|(_, span)| {
            let unit = (0.7 * typical_size(&inputs[span.clone()])).power_of_two();
            span.map(move |place| (place, (inputs[place] / unit).round() * unit))
        });
        return Some(rounded.collect());
    }
    let has_points = |variable: &Variable| variable.rows > 1 && variable.cols > 1;
    let (variable, span) = variables.into_iter().find(|span| has_points(span.0))?;
    let points: Vec<&[f64]> = inputs[span.clone()].chunks(variable.rows).collect();
    let unit = typical_size(&inputs[span.clone()]).power_of_two();
    let targets = match structure {
        Structure::Plane => plane(&points, rng),
        Structure::RightAngle => right_angle(&points, rng)?,
        _ => marker(variable, unit, rng),
    };
    let placed = targets
        .into_iter()
        .map(|(entry, x)| (span.start + entry, x));
    Some(placed.collect())
}

fn plane(points: &[&[f64]], rng: &mut Rng) -> Targets {
    let rows = points[0].len();
    let row = rng.usize(..rows);
    let level = if rng.bool() { points[0][row] } else { 0.0 };
    Vec::from_iter((0..points.len()).map(|point| (point * rows + row, level)))
}

/// Moves one of three points along the side between the other two.
fn right_angle(points: &[&[f64]], rng: &mut Rng) -> Option<Targets> {
    let mut order: Vec<usize> = (0..points.len()).collect();
    rng.shuffle(&mut order);
    let &[corner, fixed, moved] = order.first_chunk()?;
    let rows = points[0].len();
    let side = |end: usize| Vec::from_iter((0..rows).map(|k| points[end][k] - points[corner][k]));
    let share = dot(&side(fixed), &side(moved)) / dot(&side(fixed), &side(fixed));
    let mut targets = Targets::new();
    for (row, along) in side(fixed).into_iter().enumerate() {
        targets.extend([corner, fixed].map(|point| (point * rows + row, points[point][row])));
        targets.push((moved * rows + row, points[moved][row] - share * along));
    }
    Some(targets)
}

/// Points of the smallest square grid that has enough, in any order, in a plane at height 0 or 1.
fn marker(variable: &Variable, unit: f64, rng: &mut Rng) -> Targets {
    let side = (variable.cols - 1).isqrt() + 1;
    let mut corners: Vec<usize> = (0..side * side).collect();
    rng.shuffle(&mut corners);
    let height = usize::from(rng.bool());
    let coordinates = corners[..variable.cols].iter().flat_map(|corner| {
        let across = [corner % side, corner / side].into_iter();
        across.chain(std::iter::repeat(height)).take(variable.rows)
    });
    coordinates.map(|x| x as f64 * unit).enumerate().collect()
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

/// A scene near this one whose inputs meet the targets, by Gauss-Newton steps of least length.
pub(super) fn reach(system: &System, mut scene: Scene, targets: &Targets) -> Option<Scene> {
    (targets.len() <= scene.numbers.len()).then_some(())?;
    let sizes = |scene: &Scene| -> Vec<f64> {
        let size = |(_, span)| typical_size(&scene.inputs[span]);
        spans(&system.inputs).map(size).collect()
    };
    let first_sizes = sizes(&scene);
    for _ in 0..MOST_STEPS {
        let mut pairs = sizes(&scene).into_iter().zip(&first_sizes);
        (pairs.all(|(now, first)| now > COLLAPSED * first)).then_some(())?;
        let gaps = Vec::from_iter(targets.iter().map(|&(place, x)| x - scene.inputs[place]));
        let allowed = REACHED * typical_size(&scene.inputs);
        if gaps.iter().all(|gap| gap.abs() <= allowed) {
            return Some(scene);
        }
        let step = shortest_step(derivative(system, &scene, targets)?, gaps);
        let share = (LONGEST_STEP / dot(&step, &step).sqrt()).min(1.0);
        let moved = scene.numbers.iter().zip(step).map(|(x, dx)| x + share * dx);
        scene = Scene::new(system, moved.collect())?;
    }
    None
}

/// For each target, the slope of its input by each random number.
fn derivative(system: &System, scene: &Scene, targets: &Targets) -> Option<Vec<Vec<f64>>> {
    let mut rows = vec![Vec::new(); targets.len()];
    for number in 0..scene.numbers.len() {
        let mut numbers = scene.numbers.clone();
        numbers[number] += DIFFERENCE;
        let moved = Scene::new(system, numbers)?;
        for (row, &(place, _)) in rows.iter_mut().zip(targets) {
            row.push((moved.inputs[place] - scene.inputs[place]) / DIFFERENCE);
        }
    }
    Some(rows)
}

/// The shortest x with rows·x = gaps, by Gram-Schmidt. Rows that depend on others are left out.
fn shortest_step(rows: Vec<Vec<f64>>, gaps: Vec<f64>) -> Vec<f64> {
    let add = |to: &mut [f64], weight: f64, other: &[f64]| {
        (to.iter_mut().zip(other)).for_each(|(entry, part)| *entry += weight * part);
    };
    let mut step = vec![0.0; rows.first().map_or(0, Vec::len)];
    let mut basis: Vec<Vec<f64>> = Vec::new();
    for (mut row, gap) in rows.into_iter().zip(gaps) {
        let (size, gap) = (dot(&row, &row).sqrt(), gap - dot(&row, &step));
        for other in &basis {
            let overlap = dot(&row, other);
            add(&mut row, -overlap, other);
        }
        let rest = dot(&row, &row).sqrt();
        if rest > DEPENDENT * size {
            row.iter_mut().for_each(|entry| *entry /= rest);
            add(&mut step, gap / rest, &row);
            basis.push(row);
        }
    }
    step
}
