//! Whether a kernel's answer is its own fault, or the instance's.
//!
//! A kernel owes every real root that the data determine. A root is *determined* if it is simple,
//! and if the run-time solver finds it again, to seven digits, when the inputs are moved both
//! ways in their thirteenth. That is a condition number below 10⁶, measured on
//! the outputs, and on the unknowns too if those are huge. It rules out multiple roots, curves of
//! roots, roots at infinity and the edges of `keep`, and nothing that is due to the kernel's
//! template or pivots.

use std::cell::OnceCell;
use std::ops::Range;

use sres_lang::System;
use sres_poly::Complex64;

use super::singular::{STEADY, has_singular_block, has_zero_row};
use crate::stability::noise::{noisy, rng};
use crate::stability::truth::{Comparison, TRUTH_TOLERANCE, length, spans, worst};
use crate::{Error, Root, Shortfall, Solution, SolveOptions, Solver};

/// The relative move of the inputs that a determined root withstands.
const MOVE: f64 = 1e-13;
/// An output counts as at least this share of its typical size, so that zero has a neighbourhood.
const FLOOR: f64 = 1e-2;
/// Unknowns of this many times their typical size may be the rounding of a root at infinity.
const FAR: f64 = 1e6;

/// Compares two roots.
pub(super) struct Metric {
    /// Each output's place, how it is compared, and its floor.
    outputs: Vec<(Range<usize>, Comparison, f64)>,
    typical_unknowns: f64,
}

impl Metric {
    /// `typical` are solutions of random instances.
    pub fn new(system: &System, typical: &[Solution]) -> Self {
        let median = |part: &dyn Fn(&Root) -> &[Complex64]| {
            let roots = typical.iter().flat_map(|solution| &solution.roots);
            let mut sizes = Vec::from_iter(roots.map(|root| length(part(root).iter().copied())));
            sizes.sort_by(f64::total_cmp);
            sizes.get(sizes.len() / 2).copied().unwrap_or(0.0)
        };
        let variables = spans(system.outputs.iter().map(|output| &output.variable));
        let parts = variables
            .zip(&system.outputs)
            .map(|((name, span), output)| {
                let truth = system.truths.iter().find(|truth| truth.name == name.name);
                // The length of a null space's basis is arbitrary. Any other scale must be the same.
                let is_free =
                    truth.is_some_and(|truth| truth.up_to_scale) && has_null_space(system);
                let floor = FLOOR * median(&|root| &root.outputs[span.clone()]);
                (span, Comparison::of(system, &output.nodes, is_free), floor)
            });
        Self {
            outputs: parts.collect(),
            typical_unknowns: median(&|root| &root.unknowns),
        }
    }

    /// Whether a root has stayed where it was. Ordinary unknowns are not compared, since the basis
    /// of a null space may turn over when the inputs move.
    fn has_stayed(&self, root: &Root, moved: &Root) -> bool {
        let is_far = length(root.unknowns.iter().copied()) > FAR * self.typical_unknowns;
        let shift = || Comparison::Exact.error(&moved.unknowns, &root.unknowns, 0.0);
        self.distance(&moved.outputs, &root.outputs) <= STEADY && (!is_far || shift() <= STEADY)
    }

    fn distance(&self, found: &[Complex64], right: &[Complex64]) -> f64 {
        let errors = self.outputs.iter().map(|(span, comparison, floor)| {
            comparison.error(&found[span.clone()], &right[span.clone()], *floor)
        });
        worst(&errors.collect::<Vec<_>>())
    }
}

fn has_null_space(system: &System) -> bool {
    let mut operations = system.graph.nodes().map(|n| system.graph.operation(n));
    operations.any(|operation| matches!(operation, sres_poly::Operation::NullSpace { .. }))
}

/// How one call of a kernel did on one instance, from best to worst.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Verdict {
    /// It gave the run-time solver's real roots.
    Same,
    /// It differs only in roots that the data do not determine.
    Undetermined,
    /// It gave a root twice, or one that the instance does not have.
    FalseRoot,
    /// It lost a determined root, or missed it by more than the tolerance.
    LostRoot,
}

/// The run-time solver's answer on one instance.
pub(super) struct Reference<'a> {
    solver: &'a Solver,
    options: &'a SolveOptions,
    metric: &'a Metric,
    inputs: &'a [f64],
    pub solution: Solution,
    /// The answers on the moved inputs, which few instances need.
    moved: OnceCell<Vec<Solution>>,
}

impl<'a> Reference<'a> {
    pub fn new(
        solver: &'a Solver,
        options: &'a SolveOptions,
        metric: &'a Metric,
        inputs: &'a [f64],
    ) -> Result<Self, Error> {
        Ok(Self {
            solution: solver.solve_with(inputs, options)?,
            moved: OnceCell::new(),
            solver,
            options,
            metric,
            inputs,
        })
    }

    /// `found` has the outputs at each of the kernel's roots.
    pub fn judge(&self, found: &[Vec<Complex64>]) -> Verdict {
        match self.compare(found) {
            Verdict::FalseRoot | Verdict::LostRoot if !self.has_equations() => {
                Verdict::Undetermined
            }
            verdict => verdict,
        }
    }

    fn compare(&self, found: &[Vec<Complex64>]) -> Verdict {
        let mut extra: Vec<&[Complex64]> = found.iter().map(Vec::as_slice).collect();
        let mut verdict = Verdict::Same;
        for root in self.solution.roots.iter().filter(|root| is_reported(root)) {
            let distances = extra.iter().map(|x| self.metric.distance(x, &root.outputs));
            match distances.enumerate().min_by(|a, b| a.1.total_cmp(&b.1)) {
                Some((place, distance)) if distance <= TRUTH_TOLERANCE => _ = extra.remove(place),
                _ if self.is_determined(root) => return Verdict::LostRoot,
                _ => verdict = Verdict::Undetermined,
            }
        }
        match extra.iter().all(|outputs| self.allows(outputs)) {
            true if extra.is_empty() => verdict,
            true => Verdict::Undetermined,
            false => Verdict::FalseRoot,
        }
    }

    /// Whether the file's coefficients have values on this instance.
    pub fn has_equations(&self) -> bool {
        let system = self.solver.problem().system();
        self.solution.shortfall != Some(Shortfall::NoEquations)
            && !has_zero_row(system, self.inputs)
            && !has_singular_block(system, self.inputs, &self.moved_inputs())
    }

    fn moved_inputs(&self) -> [Vec<f64>; 2] {
        let system = self.solver.problem().system();
        [MOVE, -MOVE].map(|share| noisy(system, self.inputs, share, &mut rng(0, "move", 0)))
    }

    fn moved(&self) -> &[Solution] {
        self.moved.get_or_init(|| {
            let solve = |inputs: &Vec<f64>| self.solver.solve_with(inputs, self.options).ok();
            self.moved_inputs().iter().filter_map(solve).collect()
        })
    }

    fn is_determined(&self, root: &Root) -> bool {
        let is_same = |other: &Root| {
            (other.multiplicity, is_reported(other)) == (1, is_reported(root))
                && self.metric.has_stayed(root, other)
        };
        root.multiplicity == 1 && (self.moved().iter()).all(|there| there.roots.iter().any(is_same))
    }

    /// Whether the instance may have a real root that the run-time solver does not list there: on
    /// a curve of roots, on an edge of `keep`, or in place of a root that is not determined.
    fn allows(&self, outputs: &[Complex64]) -> bool {
        let here = &self.solution;
        let distance = |root: &&Root| self.metric.distance(outputs, &root.outputs);
        let nearest = (here.roots.iter()).min_by(|a, b| distance(a).total_cmp(&distance(b)));
        let is_repeated = nearest.is_some_and(|root| distance(&root) <= TRUTH_TOLERANCE);
        let is_unsettled = |there: &Solution| there.missing > 0 || there.dropped != here.dropped;
        nearest.is_some_and(|root| !self.is_determined(root))
            || (!is_repeated && (here.missing > 0 || self.moved().iter().any(is_unsettled)))
    }
}

/// Whether a kernel has this root to report.
fn is_reported(root: &Root) -> bool {
    root.real && root.outputs.iter().all(|output| output.im == 0.0)
}
