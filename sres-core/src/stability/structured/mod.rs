//! Instances with the structure of everyday data, which random ones never have.
//!
//! Nothing here knows a problem. A scene is a function of the sample's random numbers, so each kind
//! of instance is a choice of those: round values, a zero of a pivot, or the values that give one
//! input a shape. The ground truth and any constraint among the inputs then hold as for any draw.

mod shape;
mod walk;

use std::fmt;

use sres_lang::System;
use sres_poly::{Distribution, Rng, Scalar, Values};

use super::noise::rng;
use crate::Solver;
use walk::Pivots;

/// How many choices of random numbers may fail before a kind counts as impossible for a problem.
const ATTEMPTS: usize = 20;

/// How an instance was made.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Structure {
    /// As the sample says.
    Random,
    /// What the ground truth is drawn from is mostly zero: motion along axes, turns of 0° and 180°.
    AxisAligned,
    /// Every random number is round.
    RoundScene,
    /// Inputs are small whole numbers, in some unit.
    WholeNumbers,
    /// The points of one input have a coordinate in common.
    Plane,
    /// Three of them form a right angle.
    RightAngle,
    /// They are the corners of a square, or lie on its grid.
    Marker,
    /// A pivot or a coefficient is zero, or nearly.
    ZeroPivot,
}

impl Structure {
    /// The kinds in the order in which they take turns. There are many pivots, so those come twice.
    const TURNS: [Self; 9] = [
        Self::AxisAligned,
        Self::ZeroPivot,
        Self::Marker,
        Self::WholeNumbers,
        Self::Plane,
        Self::AxisAligned,
        Self::ZeroPivot,
        Self::RightAngle,
        Self::RoundScene,
    ];
}

impl fmt::Display for Structure {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(match self {
            Self::Random => "random",
            Self::AxisAligned => "axis-aligned",
            Self::RoundScene => "round scene",
            Self::WholeNumbers => "whole numbers",
            Self::Plane => "plane",
            Self::RightAngle => "right angle",
            Self::Marker => "marker",
            Self::ZeroPivot => "zero pivot",
        })
    }
}

/// The sample at some values of its random numbers.
#[derive(Clone)]
pub(super) struct Scene {
    numbers: Vec<f64>,
    /// The sample's graph, which holds the ground truth.
    pub values: Values<f64>,
    pub inputs: Vec<f64>,
}

impl Scene {
    /// `None` unless every input and ground truth is finite.
    fn new(system: &System, numbers: Vec<f64>) -> Option<Self> {
        let values: Values<f64> = system.sample.graph.evaluate(&numbers).ok()?;
        let planted = system.truths.iter().flat_map(|truth| &truth.planted);
        let mut nodes = system.sample.inputs.iter().chain(planted);
        nodes.all(|&node| values[node].is_finite()).then(|| Self {
            inputs: Vec::from_iter(system.sample.inputs.iter().map(|&node| values[node])),
            numbers,
            values,
        })
    }

    fn random(system: &System, rng: &mut Rng) -> Option<Self> {
        let draws = system.sample.draws.iter();
        Self::new(system, draws.map(|&kind| f64::random(kind, rng)).collect())
    }

    /// A scene in general position, whose random numbers are about this far from its own.
    pub fn beside(&self, system: &System, distance: f64, rng: &mut Rng) -> Option<Self> {
        let moved = |x: &f64| x + distance * f64::random(Distribution::Normal, rng);
        Self::new(system, self.numbers.iter().map(moved).collect())
    }
}

/// One structured instance.
pub(super) struct Structured {
    pub structure: Structure,
    pub inputs: Vec<f64>,
    /// The scene that has these inputs up to rounding, if one was found.
    pub scene: Option<Scene>,
}

/// Makes the structured instances of one solver.
pub(super) struct Maker<'a> {
    system: &'a System,
    pivots: Pivots<'a>,
    /// Whether any numbers are valid inputs.
    has_free_inputs: bool,
    /// For each random number, whether a ground truth depends on it.
    moves_truth: Vec<bool>,
}

impl<'a> Maker<'a> {
    pub fn new(solver: &'a Solver) -> Self {
        let system = solver.problem().system();
        let graph = &system.sample.graph;
        let planted = system.truths.iter().flat_map(|truth| &truth.planted);
        let mut moves_truth = vec![system.truths.is_empty(); system.sample.draws.len()];
        for node in graph.needed(planted.copied()) {
            if let sres_poly::Operation::Input(index) = graph.operation(node) {
                moves_truth[*index] = true;
            }
        }
        Self {
            pivots: Pivots::of(solver),
            has_free_inputs: system.sample.leaves_inputs_free(),
            moves_truth,
            system,
        }
    }

    /// The instance with this number. A problem with no points has no planes or markers, and gets
    /// the next kind that it can have.
    pub fn instance(&self, seed: u64, index: usize) -> Option<Structured> {
        let rng = &mut rng(seed, "structured", index);
        let turns = Structure::TURNS.len();
        let kinds = (index..index + turns).map(|turn| Structure::TURNS[turn % turns]);
        kinds
            .flat_map(|structure| std::iter::repeat_n(structure, ATTEMPTS))
            .find_map(|structure| self.attempt(structure, rng))
    }

    fn attempt(&self, structure: Structure, rng: &mut Rng) -> Option<Structured> {
        let start = Scene::random(self.system, rng)?;
        let scene = match structure {
            Structure::Random => start,
            Structure::AxisAligned => self.rounded(start, rng, true)?,
            Structure::RoundScene => self.rounded(start, rng, false)?,
            Structure::ZeroPivot => self.pivots.walk(self.system, start, rng)?,
            _ => return self.shaped(structure, start, rng),
        };
        Some(Structured {
            structure,
            inputs: scene.inputs.clone(),
            scene: Some(scene),
        })
    }

    /// A rotation is drawn as a quaternion, or from a vector that is zero in the middle of its
    /// range. So zeros among the random numbers give turns about an axis, by 0° and by 180°.
    fn rounded(&self, mut scene: Scene, rng: &mut Rng, only_motion: bool) -> Option<Scene> {
        let draws = self.system.sample.draws.iter().zip(&self.moves_truth);
        for (number, (distribution, &moves_truth)) in scene.numbers.iter_mut().zip(draws) {
            let (middle, step) = match distribution {
                Distribution::Normal => (0.0, 1.0),
                Distribution::Uniform => (0.5, 0.25),
            };
            let steps = match (only_motion, moves_truth, rng.u8(..4)) {
                (true, false, _) | (true, true, 0) => continue,
                (true, true, 1) => 4 * i32::from(rng.bool()) - 2,
                (true, true, _) => 0,
                (false, ..) => rng.i32(-2..=2),
            };
            *number = middle + step * f64::from(steps);
        }
        Scene::new(self.system, scene.numbers)
    }

    /// Free inputs can be given a shape even where no scene has it. They then have no ground truth.
    fn shaped(&self, structure: Structure, start: Scene, rng: &mut Rng) -> Option<Structured> {
        let targets = shape::targets(self.system, structure, &start.inputs, rng)?;
        let needs_scene = !self.has_free_inputs || !self.system.truths.is_empty();
        let scene = needs_scene.then(|| shape::reach(self.system, start.clone(), &targets));
        let scene = scene.flatten();
        (scene.is_some() || self.has_free_inputs).then_some(())?;
        let mut inputs = scene.as_ref().unwrap_or(&start).inputs.clone();
        (targets.iter()).for_each(|&(place, value)| inputs[place] = value);
        Some(Structured {
            structure,
            inputs,
            scene,
        })
    }
}
