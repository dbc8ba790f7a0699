//! Root finders for the smallest systems, which need no template and no eigenproblem.
//!
//! The supports and the root count choose among [`formulas`], the [`pencil`] of two conics, and an
//! [`eliminant`] whose roots are bracketed with the help of [`sturm`]. Every value is a vector. A
//! batch has an instance in each lane, and takes their roots in rounds. The single call has its
//! instance in all lanes, and then a root in each. So both run the same stages.
//!
//! An instance that is in doubt is solved in the second chart, if there is one, and then by a safe
//! path with twice the digits: see [`turned`] and `source/rescue.rs`.

mod algebra;
mod eliminant;
mod formulas;
mod low_degree;
mod newton;
mod pencil;
mod pieces;
mod shape;
mod slots;
mod sturm;
mod turned;

use sres_lang::System;
use sres_poly::{Node, Operation};

use crate::builder::Builder;
use crate::code::{Function, Section};
use crate::memory::{Coefficients, MOST_LANES, Region, pitch};
use crate::root::at_root::Point;
use crate::root::way_back::{WayBack, unless_dropped};
use crate::samples::{FLOOR, Samples};
use crate::trace::lower::Lowering;
use crate::trace::program::{ONE, Program, Value, ZERO};
use crate::trace::stages::{self, Printing, Stage};
use crate::{Plan, Subject};
use algebra::Terms;
use shape::Shape;
use slots::{Counts, Slots};

/// A `nonzero` polynomial vanishes if it is less than this share of its terms.
const VANISHING: f64 = 1e-7;
/// A template takes over if more than one sample in this many is in doubt.
const SAMPLES_FOR_A_DOUBT: usize = 8;

/// How many groups of instances a batch works on in turns.
const GROUPS: usize = 4;
/// A longer piece gains nothing from being inlined.
const LONGEST_INLINED: usize = 100;

/// A stage's name, and those of its pieces.
macro_rules! named {
    ($name:literal) => {
        [
            $name,
            concat!($name, "_1"),
            concat!($name, "_2"),
            concat!($name, "_3"),
            concat!($name, "_4"),
            concat!($name, "_5"),
        ]
    };
}

/// What the stages are traced from.
struct Tracer<'a> {
    system: &'a System,
    shape: Shape,
    degree: usize,
    /// Each unknown's typical size.
    scales: Vec<f64>,
    /// They have the first slots.
    coefficients: Coefficients,
    slots: Slots,
}

/// Whether the root finder is a formula that works alike in all units, so that to normalise the
/// inputs would only cost time.
pub(crate) fn is_free_of_units(subject: &Subject) -> bool {
    !subject.is_pinned
        && matches!(
            Shape::of(subject.system, subject.roots),
            Some((Shape::Formula, ..=3))
        )
}

/// The kernel, if the system has one of the shapes and typical instances leave no doubt.
pub(crate) fn plan(subject: &Subject, samples: &Samples) -> Option<Plan> {
    let system = subject.system;
    let (shape, degree) = Shape::of(system, subject.roots)
        .filter(|_| !subject.is_pinned && !samples.has_multiple_roots)?;
    let mut coefficients = Coefficients::of_system(system, &system.graph);
    let way_back = WayBack::of(system);
    coefficients.extend(way_back.shared.iter().copied().filter(|&node| {
        !matches!(
            system.graph.operation(node),
            Operation::Constant(_) | Operation::Input(_)
        )
    }));

    let mut vectors = Region::default();
    vectors.take("COEFFICIENTS", coefficients.nodes.len());
    let counts = Counts {
        inputs: system.input_count(),
        unknowns: system.unknown_count(),
        degree,
        branches: system.real_branches().len(),
        outputs: system.outputs.iter().map(|output| output.nodes.len()).sum(),
    };
    // Only the grid gains from a scale that is near 1.
    let near = if shape.is_bracketed(degree) { 2.0 } else { 8.0 };
    let scale = |&size: &f64| {
        if (1.0 / near..=near).contains(&size) {
            1.0
        } else {
            size
        }
    };
    let tracer = Tracer {
        system,
        shape,
        degree,
        scales: samples.scales.iter().map(scale).collect(),
        coefficients,
        slots: Slots::new(&mut vectors, &counts),
    };
    let (stages, wrappers) = tracer.stages(&way_back, samples, &mut vectors.end)?;
    Some(tracer.assemble(&stages, wrappers, &counts, samples, vectors))
}

impl Tracer<'_> {
    fn is_bracketed(&self) -> bool {
        self.shape.is_bracketed(self.degree)
    }

    /// Whether to hide another unknown stands in for a second chart.
    fn retries_another_unknown(&self) -> bool {
        self.shape == Shape::ThreeQuadrics && !self.system.graph.has_chart()
    }

    fn load(&self, program: &mut Program, node: Node) -> Value {
        match self.system.graph.operation(node) {
            Operation::Constant(exact) => program.precise(exact.into()),
            Operation::Input(place) => program.vector(self.slots.inputs + place),
            _ => program.vector(self.coefficients.slot(node)),
        }
    }

    fn point(&self, program: &mut Program) -> Vec<Value> {
        (0..self.scales.len())
            .map(|k| program.vector(self.slots.point + k))
            .collect()
    }

    /// The traced stages, in pieces, and the functions that run those.
    fn stages(
        &self,
        way_back: &WayBack,
        samples: &Samples,
        end: &mut usize,
    ) -> Option<(Vec<Stage>, Vec<Function>)> {
        let [prepare, start] = self.finder(end)?;
        let sturm = sturm::sequence(&self.slots, self.degree);
        let doubts = samples.floats.iter().filter(|sample| {
            let mut vectors: Vec<f64> = self
                .coefficients
                .nodes
                .iter()
                .map(|&node| sample.values[node])
                .collect();
            vectors.resize(*end, 0.0);
            for node in self.system.graph.nodes() {
                if let Operation::Input(place) = self.system.graph.operation(node) {
                    vectors[self.slots.inputs + place] = sample.values[node];
                }
            }
            !self.is_clear(&prepare, &sturm, &mut vectors)
        });
        if doubts.count() * SAMPLES_FOR_A_DOUBT > samples.floats.len() {
            return None;
        }
        let [turned, turned_start] = self.turned(end);
        let mut usual = vec![
            (
                named!("coefficients"),
                "The equations' coefficients, and what the outputs share.",
                self.coefficients(ZERO),
            ),
            (
                named!("prepare"),
                "What all roots of an instance have in common.",
                prepare,
            ),
            (named!("start"), "The unknowns at one root.", start),
            (
                named!("report"),
                "The outputs, and whether they are kept.",
                self.report(way_back),
            ),
        ];
        if self.is_bracketed() {
            usual.push((
                named!("sturm"),
                "Sturm's sequence of the polynomial with its noise, and its count.",
                sturm,
            ));
        }
        if self.degree > 2 {
            usual.push((
                named!("polish"),
                "One Newton step on the equations.",
                self.polish(),
            ));
        }
        let (mut stages, mut wrappers) = (Vec::new(), Vec::new());
        for ([whole, names @ ..], about, program) in usual {
            let pieces = program.pieces(names.len(), end);
            wrappers.push(pieces::in_turns(whole, about, &names[..pieces.len()]));
            stages.extend(
                names
                    .into_iter()
                    .zip(pieces)
                    .map(|piece| (piece, Printing::IfAffordable)),
            );
        }
        let rare = [
            ("last_chart", self.coefficients(ONE)),
            ("turned", turned),
            ("turned_start", turned_start),
            ("settle", self.settle()),
        ];
        let stages = stages
            .into_iter()
            .chain(rare.map(|stage| (stage, Printing::Never)));
        let stage = |((name, program), printing)| Stage {
            name,
            about: "A piece of a stage.",
            program,
            per_root: true,
            printing,
        };
        Some((stages.map(stage).collect(), wrappers))
    }

    /// Whether the fast path trusts its count of roots, given an instance's coefficients.
    fn is_clear(&self, prepare: &Program, sturm: &Program, vectors: &mut [f64]) -> bool {
        prepare.run(&mut [], vectors);
        let [more, less] = [1.0, -1.0].map(|sign| {
            vectors[self.slots.noise_sign] = sign;
            if self.is_bracketed() {
                sturm.run(&mut [], vectors);
            }
            vectors[self.slots.count]
        });
        vectors[self.slots.clear] > 0.0 && more == less && more >= 0.0
    }

    fn coefficients(&self, chart: Value) -> Program {
        let (mut program, graph, nodes) =
            (Program::new(), &self.system.graph, &self.coefficients.nodes);
        let inputs = (0..self.system.input_count()).map(|k| program.vector(self.slots.inputs + k));
        let (inputs, mut lowering): (Vec<Value>, _) =
            (inputs.collect(), Lowering::new(graph, None));
        lowering.chart = chart;
        lowering.trace(&mut program, &graph.needed(nodes.iter().copied()), &inputs);
        program.store_from(0, nodes.iter().map(|node| lowering.values[node]));
        if self.retries_another_unknown() {
            program.store_from(self.slots.chart, [chart]);
        }
        program
    }

    /// The equations in unknowns whose typical size is 1.
    fn scaled_equations(&self, program: &mut Program) -> Vec<Terms> {
        let mut equations = vec![Terms::default(); self.system.equations.len()];
        for (scaled, equation) in equations.iter_mut().zip(&self.system.equations) {
            for (monomial, node) in equation.terms() {
                let powers = self.scales.iter().zip(monomial.exponents());
                let factor = powers
                    .map(|(&scale, &power)| libm::pow(scale, power.into()))
                    .product();
                let coefficient = self.load(program, *node);
                scaled.0.insert(
                    monomial.exponents().into(),
                    program.scale(factor, coefficient),
                );
            }
        }
        equations
    }

    /// What is done once for an instance, and what leads from there to the point of one root.
    fn finder(&self, end: &mut usize) -> Option<[Program; 2]> {
        let (mut program, slots) = (Program::new(), &self.slots);
        let (equations, root) = (
            self.scaled_equations(&mut program),
            program.vector(slots.root),
        );
        let point = if self.is_bracketed() {
            let (eliminant, point) = match &equations[..] {
                [a, b, c] => {
                    let runner_up = match self.retries_another_unknown() {
                        true => program.vector(slots.chart),
                        false => ZERO,
                    };
                    eliminant::with_best_unknown(&mut program, [a, b, c], runner_up, root)
                }
                _ => {
                    let eliminant =
                        eliminant::eliminate(&mut program, &equations, self.shape.hidden(), root);
                    let point = eliminant.unknowns(&mut program, self.shape.hidden(), root);
                    (eliminant, point)
                }
            };
            (eliminant.polynomial.len() == self.degree + 1).then_some(())?;
            let (noise, clear) = sturm::noise(&mut program, &eliminant);
            program.store_from(slots.polynomial, eliminant.polynomial);
            program.store_from(slots.noise, noise);
            program.store_from(slots.clear, [clear]);
            point
        } else {
            let solved = match (&equations[..], self.shape) {
                ([a, b], Shape::TwoConics) => pencil::conics(&mut program, [a, b], root),
                _ => low_degree::by_eliminant(
                    &mut program,
                    &equations,
                    self.shape.hidden(),
                    self.degree,
                    root,
                )?,
            };
            program.store_from(slots.count, [solved.count]);
            program.store_from(slots.clear, [solved.clear]);
            solved.point
        };
        let first_of_root = program.stores.len();
        let point: Vec<Value> = self
            .scales
            .iter()
            .zip(point)
            .map(|(&scale, x)| program.scale(scale, x))
            .collect();
        program.store_from(slots.point, point);
        Some(program.split(root, first_of_root, end))
    }

    fn report(&self, way_back: &WayBack) -> Program {
        let (mut program, system) = (Program::new(), self.system);
        let mut point = Point::new(self.point(&mut program));
        let mut lowering = Lowering::new(&system.graph, None);
        for &node in &way_back.shared {
            lowering.values.insert(node, self.load(&mut program, node));
        }
        let branches = way_back.trace(system, &mut program, &mut lowering, &point.unknowns);
        let mut wanted = unless_dropped(&mut program, &lowering, &system.keep, ONE);
        let reaches = point.unknowns.iter().zip(&self.scales).map(|(&x, scale)| {
            let (size, floor) = (program.abs(x), program.constant(FLOOR * scale));
            program.add(size, floor)
        });
        let mut reach = Point::new(reaches.collect());
        for polynomial in &system.nonzero {
            let coefficients: Vec<Value> = polynomial
                .terms()
                .iter()
                .map(|term| self.load(&mut program, term.1))
                .collect();
            let terms = point.terms(&mut program, polynomial);
            let (value, size) = (
                program.dot(&coefficients, &terms),
                self.size(&mut program, polynomial, &mut reach),
            );
            let (value, least) = (program.abs(value), program.scale(VANISHING, size));
            wanted = program.require_less(least, value, wanted);
        }
        let kept = branches.iter().map(|branch| match wanted {
            ONE => branch.kept,
            _ => program.require_less(ZERO, wanted, branch.kept),
        });
        let kept: Vec<Value> = kept.collect();
        program.store_from(self.slots.kept, kept);
        program.store_from(
            self.slots.outputs,
            branches.into_iter().flat_map(|branch| branch.outputs),
        );
        program
    }

    /// Joins the stages with the fixed parts, and gives those their memory.
    fn assemble(
        &self,
        stages: &[Stage],
        wrappers: Vec<Function>,
        counts: &Counts,
        samples: &Samples,
        mut vectors: Region,
    ) -> Plan {
        let (mut builder, mut numbers, degree) =
            (Builder::default(), Region::default(), self.degree);
        // Sturm's subdivision may list a whole cell's parts before it sees that they are too many.
        for name in ["NEGATIVE_ENDS", "POSITIVE_ENDS", "SIDES"] {
            vectors.take(name, degree + 16);
        }
        for name in ["GUESSES", "UNREST"] {
            vectors.take(name, degree);
        }
        vectors.take("TURNED", degree * (degree + 1));
        vectors.take("FROZEN", 1);
        vectors.take("BEST", counts.unknowns);
        vectors.take("DERIVATIVE", degree + 1);
        let mut ends = [0, vectors.end];
        stages::add(stages, &mut ends, &mut builder);
        numbers.take_aligned("VECTORS", ends[1] * MOST_LANES);
        numbers.take("ITEMS", 0);
        numbers.take_aligned("PADDED", counts.inputs * MOST_LANES);
        numbers.take_aligned("DISCARDED", counts.outputs);
        numbers.take_aligned("TALLIES", 16);
        numbers.take_aligned("CELLS", 3 * 80);
        numbers.take_aligned("BREAKS", 2 * (degree + 2 * MOST_LANES));
        numbers.take_aligned("STARTS", 2 * (degree + MOST_LANES));
        numbers.take_aligned("CANDIDATES", 4 * degree * (counts.unknowns + 1));
        numbers.take_aligned("KNOWN", degree * counts.unknowns);
        numbers.end = pitch(numbers.end);
        // The safe path has the second group's memory for its lower digits.
        builder.size("STRIDE", numbers.end);
        builder.size("LOW", numbers.end);
        builder.size("GROUPS", GROUPS);
        wrappers.into_iter().for_each(|each| builder.function(each));
        let short = stages
            .iter()
            .filter(|stage| stage.program.length() <= LONGEST_INLINED);
        short.for_each(|stage| builder.inline(stage.name));

        builder.slots(&vectors);
        builder.slots(&numbers);
        builder.size("DEGREE", degree);
        builder.size("UNKNOWNS", counts.unknowns);
        builder.size("BRANCHES", counts.branches);
        builder.flag("IS_BRACKETED", self.is_bracketed());
        let has_no_rule = self
            .system
            .real_branches()
            .iter()
            .all(|branch| branch.keep.is_empty());
        builder.flag("KEEPS_ALL", has_no_rule && self.system.keep.is_empty());
        let has_chart = self.system.graph.has_chart() || self.retries_another_unknown();
        builder.flag("HAS_CHART", has_chart);
        builder.list(
            "PLACES",
            (0..MOST_LANES).map(|place| place as f64).collect(),
        );
        sturm::describe_grid(&mut builder);
        self.describe_safe_path(samples, &mut builder);
        for source in [
            include_str!("../source/prefetch.rs"),
            include_str!("../source/outputs.rs"),
            include_str!("source/lanes.rs"),
            include_str!("source/brackets.rs"),
            include_str!("source/halley.rs"),
            include_str!("source/rounds.rs"),
            include_str!("source/balance.rs"),
            include_str!("source/cascade.rs"),
            include_str!("source/rescue.rs"),
            include_str!("source/calls.rs"),
        ] {
            builder.part(Section::Single, source);
        }
        builder.part(Section::Batch, include_str!("source/batch.rs"));
        if self.shape == Shape::TwoConics {
            builder.abridge();
        }
        builder.finish(self.shape.name(), GROUPS * numbers.end)
    }
}
