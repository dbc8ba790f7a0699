//! Inputs whose origin is so far away that the equations lose the outputs' digits.
//!
//! No residual shows that loss, for the rounded equations are solved well. But rounding errors
//! change when the inputs change in their last digit, and the outputs then jump.

use sres_poly::Complex64;

use super::noise::{noisy, rng, typical_size};
use super::truth::{Comparison, TRUTH_TOLERANCE, spans};
use crate::{Root, Solution, SolveOptions, Solver};

/// Points are far from their origin if they are this many times farther from it than from the first.
const FAR: f64 = 1e3;

/// A root that the rounding of the data itself moves is beyond the help of any origin. That move is
/// proportional to the data's, so one that is this many times larger measures it.
const LARGER_MOVE: f64 = 1024.0;

/// The smaller move is rounded to whole last digits, and so may be this much out of proportion.
const MARGIN: f64 = 10.0;

/// The evidence that an instance has lost digits to a far origin.
#[derive(Clone, Debug, PartialEq)]
pub struct FarOrigin {
    /// The input whose columns are the points.
    pub input: String,
    /// Their distance from the origin, over their distance from each other.
    pub ratio: f64,
}

/// Whether some input is far from its origin, and the real roots of `solution` are not accurate.
pub fn far_origin(
    solver: &Solver,
    options: &SolveOptions,
    inputs: &[f64],
    solution: &Solution,
) -> Option<FarOrigin> {
    let system = solver.problem().system();
    let far = spans(&system.inputs).find_map(|(variable, span)| {
        let entries = &inputs[span];
        // A column may be a list of times, or of coordinates on a line.
        let stride = if variable.cols > 1 { variable.rows } else { 1 };
        let steps = entries.iter().enumerate().skip(stride);
        let steps = Vec::from_iter(steps.map(|(place, x)| x - entries[place % stride]));
        let ratio = typical_size(entries) / typical_size(&steps);
        (ratio > FAR && steps.iter().any(|&step| step != 0.0)).then(|| FarOrigin {
            input: variable.name.clone(),
            ratio,
        })
    })?;
    let moved = |share: f64| {
        let moved = noisy(system, inputs, share, &mut rng(0, "origin", 0));
        solver.solve_with(&moved, options).ok()
    };
    let (near, farther) = (moved(f64::EPSILON)?, moved(LARGER_MOVE * f64::EPSILON)?);
    let distance = |a: &[Complex64], b: &[Complex64]| {
        let outputs = spans(system.outputs.iter().map(|output| &output.variable));
        let errors =
            outputs.map(|(_, span)| Comparison::Exact.error(&a[span.clone()], &b[span], 0.0));
        errors.fold(0.0, f64::max)
    };
    let jump = |root: &Root, moved: &Solution| {
        let distances = moved
            .roots
            .iter()
            .map(|it| distance(&it.outputs, &root.outputs));
        distances.fold(1.0, f64::min)
    };
    let stays = |root: &Root| {
        let explained = MARGIN * jump(root, &farther) / LARGER_MOVE;
        jump(root, &near) <= TRUTH_TOLERANCE.max(explained)
    };
    let is_accurate = solution.missing == 0 && solution.real_roots().all(stays);
    (!is_accurate).then_some(far)
}
