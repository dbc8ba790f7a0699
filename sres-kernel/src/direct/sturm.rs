//! How many real roots a polynomial has, and the grid on which they are looked for first.
//!
//! Sturm's sequence counts the roots of the polynomial plus its noise, and of it less its noise.
//! If the counts differ, the polynomial comes within its noise of a double root.

use super::eliminant::Eliminant;
use super::slots::Slots;
use crate::builder::Builder;
use crate::trace::program::{ONE, Program, Slot, Value, ZERO, minus, plus};

/// The sizes of a polynomial whose values can be multiplied without underflow or overflow.
const SOUND_SIZES: [f64; 2] = [1e-140, 1e140];
/// The relative error to expect of a coefficient on a bad day.
const OWN_NOISE: f64 = 1e-11;
/// The same of the terms that cancelled to it.
const CANCELLED_NOISE: f64 = 1e-13;
/// A polynomial with a larger share of noise may have no root where it should have several.
const MOST_NOISE: f64 = 1e-5;
/// A remainder that cancels to this share of its dividend has too few digits to go on with. That
/// follows a small leading coefficient, and both counts may then be wrong alike.
const LEAST_REMAINDER: f64 = 1e-9;
/// So has the one after a remainder that is this many times its dividend.
const MOST_GROWTH: f64 = 1e5;
/// How many points the grid has between 0 and 1. `source/brackets.rs` packs their signs.
const MAGNITUDES: usize = 16;

/// The even coefficients of a positive polynomial that bounds the noise, and whether it is small.
pub(super) fn noise(program: &mut Program, eliminant: &Eliminant) -> (Vec<Value>, Value) {
    let sizes: Vec<Value> = eliminant
        .polynomial
        .iter()
        .map(|&c| program.abs(c))
        .collect();
    let [own, of_cancelled] = [OWN_NOISE, CANCELLED_NOISE].map(|number| program.constant(number));
    let (mut noise, mut windows) = (Vec::new(), Vec::new());
    for power in (0..sizes.len()).step_by(2) {
        let near = &sizes[power.saturating_sub(1)..sizes.len().min(power + 2)];
        let window = program.sum(near.iter().map(|&size| plus(ONE, size)));
        let cancelled = match power {
            0 => eliminant.cancelled[0],
            _ if power + 2 >= sizes.len() => eliminant.cancelled[1],
            _ => ZERO,
        };
        noise.push(program.dot(&[own, of_cancelled], &[window, cancelled]));
        windows.push(plus(ONE, window));
    }
    let (size, least) = (program.sum(windows), program.constant(SOUND_SIZES[0]));
    let weight = program.constant(CANCELLED_NOISE / MOST_NOISE);
    let cancelled = program.add(eliminant.cancelled[0], eliminant.cancelled[1]);
    let (least, most) = (
        program.fma(weight, cancelled, least),
        program.constant(SOUND_SIZES[1]),
    );
    let finite = program.require_less(size, most, ONE);
    (noise, program.require_less(least, size, finite))
}

/// Stores the linear quotients of Euclid's algorithm, and the count, which is −1 if it broke down.
pub(super) fn sequence(slots: &Slots, degree: usize) -> Program {
    let mut program = Program::new();
    let sign = program.vector(slots.noise_sign);
    let mut upper: Vec<Value> = Vec::new();
    for power in 0..=degree {
        let noise = match power % 2 {
            0 => program.vector(slots.noise + power / 2),
            _ => ZERO,
        };
        let coefficient = program.vector(slots.polynomial + power);
        upper.push(program.fma(sign, noise, coefficient));
    }
    let mut lower: Vec<Value> = (1..=degree)
        .map(|k| program.scale(k as f64, upper[k]))
        .collect();
    let (negative, mut count, mut last) = (program.constant(-1.0), ZERO, ZERO);
    // What the last quotient must be below: nothing is, once a remainder has cancelled.
    let mut largest = program.constant(f64::MAX);
    for (step, top) in (0..degree).rev().enumerate() {
        let below = |power: usize| power.checked_sub(1).map_or(ZERO, |power| lower[power]);
        let reciprocal = program.reciprocal(lower[top]);
        let slope = program.multiply(upper[top + 1], reciprocal);
        let rest = program.less_dot(upper[top], [(slope, below(top))]);
        last = program.multiply(rest, reciprocal);
        let remainder = |k: usize| {
            program.sum([
                minus(ONE, upper[k]),
                plus(slope, below(k)),
                plus(last, lower[k]),
            ])
        };
        let remainder: Vec<Value> = (0..top).map(remainder).collect();
        if let Some(&constant) = remainder.first() {
            let [size, before] = [constant, upper[0]].map(|value| program.abs(value));
            let least = program.scale(LEAST_REMAINDER, before);
            largest = program.pick(size, least, ZERO, largest);
            let most = program.scale(MOST_GROWTH, before);
            largest = program.pick(most, size, ZERO, largest);
        }
        upper = std::mem::replace(&mut lower, remainder);
        program.store(Slot::Vector(slots.quotients + 2 * step), slope);
        program.store(Slot::Vector(slots.quotients + 2 * step + 1), last);
        let change = program.pick(slope, ZERO, negative, ONE);
        count = program.add(count, change);
    }
    let size = program.abs(last);
    let count = program.pick(size, largest, count, negative);
    program.store(Slot::Vector(slots.count), count);
    program
}

/// The grid has 64 points at equal angles around the projective line. Those beyond ±1 are taken in
/// the reciprocal, on side 1.
pub(super) fn describe_grid(builder: &mut Builder) {
    let angle = |k: usize| (k as f64 + 0.5) * std::f64::consts::FRAC_PI_4 / MAGNITUDES as f64;
    let grid: Vec<f64> = (0..MAGNITUDES)
        .map(|k| f64::from(libm::tan(angle(k)) as f32))
        .collect();
    let (first, last) = (grid[0], grid[MAGNITUDES - 1]);
    let mut cells = Vec::new();
    for (sign, side, junction) in [
        (1.0, 0.0, [-first, first, 0.0]),
        (-1.0, 0.0, [last, 1.0 / last, 0.0]),
        (1.0, 1.0, [-first, first, 1.0]),
        (-1.0, 1.0, [-last, -1.0 / last, 0.0]),
    ] {
        cells.extend(
            grid.windows(2)
                .flat_map(|ends| [sign * ends[0], sign * ends[1], side]),
        );
        cells.extend(junction);
    }
    builder.list("GRID", grid);
    builder.list("GRID_CELLS", cells);
    builder.list("ALTERNATING", [1.0, -1.0].repeat(4));
}
