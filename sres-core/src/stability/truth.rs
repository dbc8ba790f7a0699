//! How far a root is from the planted one, in the outputs and unknowns of the problem as written.

use std::f64::consts::TAU;
use std::ops::Range;

use sres_lang::{System, Truth, Variable};
use sres_poly::{Complex64, Function, Node, Operation, Values};

use crate::Root;
pub(super) use crate::solver::written::length;

/// The relative error within which the ground truth counts as found.
pub(super) const TRUTH_TOLERANCE: f64 = 1e-6;

/// Where a root has the value of a ground truth.
enum Place {
    Outputs(Range<usize>),
    Unknowns(Range<usize>),
}

/// A problem's ground truths.
pub(super) struct Truths<'a> {
    system: &'a System,
    places: Vec<(&'a Truth, Place)>,
}

/// Each variable with its part of a flat list.
pub(super) fn spans<'a>(
    variables: impl IntoIterator<Item = &'a Variable>,
) -> impl Iterator<Item = (&'a Variable, Range<usize>)> {
    variables.into_iter().scan(0, |end, variable| {
        let start = std::mem::replace(end, *end + variable.entries());
        Some((variable, start..*end))
    })
}

impl<'a> Truths<'a> {
    pub fn of(system: &'a System) -> Self {
        let place = |truth: &'a Truth| {
            let is_named = |span: &(&Variable, _)| span.0.name == truth.name;
            let mut outputs = spans(system.outputs.iter().map(|output| &output.variable));
            let place = match outputs.find(is_named) {
                Some((_, span)) => Place::Outputs(span),
                None => Place::Unknowns(spans(system.declared_unknowns()).find(is_named)?.1),
            };
            Some((truth, place))
        };
        Self {
            places: system.truths.iter().filter_map(place).collect(),
            system,
        }
    }

    /// Those that are outputs, which is all that a kernel reports.
    pub fn among_outputs(mut self) -> Self {
        (self.places).retain(|(_, place)| matches!(place, Place::Outputs(_)));
        self
    }

    pub fn is_empty(&self) -> bool {
        self.places.is_empty()
    }

    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.places.iter().map(|(truth, _)| &*truth.name)
    }

    /// The error against each truth, at the root whose worst is least.
    pub fn nearest(&self, scene: &Values<f64>, roots: &[Root]) -> Option<Vec<f64>> {
        let errors = |root: &Root| self.errors(scene, &root.outputs, &root.unknowns);
        (roots.iter().map(errors)).min_by(|a, b| worst(a).total_cmp(&worst(b)))
    }

    /// Whether the root with these outputs and unknowns is the planted one.
    pub fn is_planted(
        &self,
        scene: &Values<f64>,
        outputs: &[Complex64],
        unknowns: &[Complex64],
    ) -> bool {
        worst(&self.errors(scene, outputs, unknowns)) <= TRUTH_TOLERANCE
    }

    fn errors(
        &self,
        scene: &Values<f64>,
        outputs: &[Complex64],
        unknowns: &[Complex64],
    ) -> Vec<f64> {
        let error = |(truth, place): &(&Truth, Place)| {
            let found = match place {
                Place::Outputs(span) => &outputs[span.clone()],
                Place::Unknowns(span) => &unknowns[span.clone()],
            };
            let planted = Vec::from_iter(truth.planted.iter().map(|&node| scene[node].into()));
            Comparison::of(self.system, &truth.computed, truth.up_to_scale)
                .error(found, &planted, 0.0)
        };
        self.places.iter().map(error).collect()
    }
}

pub(super) fn worst(errors: &[f64]) -> f64 {
    errors.iter().copied().fold(0.0, f64::max)
}

/// What two values of one variable may differ by, and still be the same.
#[derive(Clone, Copy)]
pub(super) enum Comparison {
    Exact,
    UpToScale,
    UpToTurns,
}

impl Comparison {
    /// For the variable that these nodes compute.
    pub fn of(system: &System, nodes: &[Node], up_to_scale: bool) -> Self {
        let is_angle = |&node: &Node| {
            let operation = system.graph.operation(node);
            matches!(operation, Operation::Apply(Function::Atan2, _))
        };
        match (nodes.iter().all(is_angle), up_to_scale) {
            (true, _) => Self::UpToTurns,
            (false, true) => Self::UpToScale,
            (false, false) => Self::Exact,
        }
    }

    /// The distance over the size of `right`, which counts as at least `floor`. From zero it is the
    /// plain distance, up to scale the sine of the angle between the two, and for angles in radians.
    pub fn error(self, found: &[Complex64], right: &[Complex64], floor: f64) -> f64 {
        let pairs = || found.iter().zip(right);
        let difference = |scale| length(pairs().map(|(x, y)| x * scale - y));
        let size = length(right.iter().copied());
        let relative = |distance: f64, size: f64| distance / if size > 0.0 { size } else { 1.0 };
        let error = match self {
            Self::Exact => relative(difference(Complex64::ONE), size.max(floor)),
            Self::UpToScale => {
                let overlap: Complex64 = pairs().map(|(x, y)| x.conj() * y).sum();
                let scale = overlap / found.iter().map(Complex64::norm_sqr).sum::<f64>();
                relative(difference(scale), size)
            }
            Self::UpToTurns => {
                length(pairs().map(|(x, y)| x - y - TAU * ((x - y).re / TAU).round()))
            }
        };
        if error.is_nan() { f64::INFINITY } else { error }
    }
}
