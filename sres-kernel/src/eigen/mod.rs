//! The general root finder: the template's elimination, the characteristic polynomial of its action
//! matrix, that polynomial's real roots, and an eigenvector for each.

mod chains;
mod characteristic;
mod determinant;
mod disturbance;
mod eigenvector;
mod eliminate;
mod eliminated;
mod first_cells;
mod fixed_parts;
mod pivots;
mod spectrum;

use sres_lang::System;
use sres_poly::{Node, Zp};
use sres_template::Layout;

use self::chains::Chains;
use self::characteristic::{action_matrix, map_cells, zero_eigenvalues};
use self::disturbance::disturbances;
use self::eigenvector::{eigenvector, read_back};
use self::eliminate::Elimination;
use self::eliminated::Eliminated;
use self::fixed_parts::{Shape, add_fixed_parts};
use self::spectrum::{Spectrum, Way};
use crate::builder::Builder;
use crate::code::Section;
use crate::memory::{Coefficients, MOST_LANES, Reduced, Region, RootSlots, pitch};
use crate::plan::Plan;
use crate::root::at_root::AtRoot;
use crate::root::way_back::WayBack;
use crate::samples::{Sample, Samples, quantile, typical_size};
use crate::subject::Subject;
use crate::trace::lower::{Lowering, Nearby, decision_count};
use crate::trace::program::{Program, Slot, plus};
use crate::trace::stages::{self, Printing, Stage};

pub(crate) const FINDER: &str = "the real eigenvalues of the action matrix";

/// An unknown counts as at least this share of its typical size.
const FLOOR: f64 = 1e-3;
/// An action matrix that is this many times larger than most has lost half of its digits twice over:
/// once in its entries, and once in its eigenvalues.
const GROWTH: f64 = 1e6;
/// The cancellation that leaves half the digits, and what is allowed a template whose median is
/// above `USUAL_CANCELLATION`, since most of its instances would otherwise take the safe path.
const MOST_CANCELLATION: [f64; 2] = [1e8, 1e10];
const USUAL_CANCELLATION: f64 = 1e4;
/// An elimination in loops needs no iterative refinement if nine samples in ten cancel less than this.
const ACCURATE_ENOUGH: f64 = 1e6;
/// With more rows, the factors of four instances outgrow a cache of 1 MB, so a batch takes them in turn.
const MOST_ROWS_IN_LANES: usize = 180;
/// On how many roots the equations of the quick polishing are chosen.
const MOST_SAMPLED_ROOTS: usize = 160;
/// Past this length, loops over rows beat a traced elimination.
pub(crate) const LONGEST_ELIMINATION: usize = 6000;
/// In a batch they do only past this one, since there each entry of a table serves all lanes.
const LONGEST_BATCH_ELIMINATION: usize = 30000;
/// The same for the characteristic polynomial, which the loops also get more accurately.
const LONGEST_CHARACTERISTIC: usize = 8000;
/// In a single call the loops win sooner, since their lanes run along the rows.
const LONGEST_SINGLE_CHARACTERISTIC: usize = 4000;

struct Planner<'a> {
    system: &'a System,
    coefficients: Coefficients,
    chains: Chains,
    items: Region,
    vectors: Region,
    stages: Vec<Stage>,
    builder: &'a mut Builder,
}

pub(crate) fn plan(subject: &Subject, samples: &Samples) -> Plan {
    let mut builder = Builder::default();
    let work = add(&mut builder, subject, samples);
    builder.part(Section::Single, include_str!("source/call.rs"));
    match subject.layout.rows.len() <= MOST_ROWS_IN_LANES {
        true => builder.part(Section::Batch, include_str!("source/batch.rs")),
        false => builder.part(Section::Batch, include_str!("../source/in_turn.rs")),
    }
    builder.finish(FINDER, work)
}

pub(crate) fn pivot_order(subject: &Subject, samples: &Samples) -> (Vec<usize>, Vec<usize>) {
    let layout = subject.layout;
    let chains = Chains::new(layout, samples.has_zero_coordinates());
    let coefficients = &mut Coefficients::new(layout.graph.clone());
    Elimination::new(layout, &chains, samples, coefficients).order()
}

/// Defines `solve_general`, which has the signature of `solve_one`. Returns how many numbers of
/// scratch memory that needs.
pub(crate) fn add(builder: &mut Builder, subject: &Subject, samples: &Samples) -> usize {
    let Subject {
        system,
        template,
        layout,
        roots,
        ..
    } = *subject;
    let mut planner = Planner::new(builder, system, layout, samples.has_zero_coordinates());
    let elimination = Elimination::new(layout, &planner.chains, samples, &mut planner.coefficients);
    let disturbances = disturbances(subject, samples);
    planner.add_coefficients(&disturbances);
    let polynomial = planner.items.take("POLYNOMIAL", layout.products.len() + 1);
    let misfit = planner.items.take("MISFIT", 1);
    let (reduced, eliminated) = planner.add_elimination(&elimination, samples);

    let slots = RootSlots::new(&mut planner.vectors, planner.chains.count(), system);
    let floors: Vec<f64> = samples.scales.iter().map(|scale| FLOOR * scale).collect();
    let at_root = AtRoot {
        system,
        template,
        coefficients: &planner.coefficients,
        slots: &slots,
        floors: &floors,
    };
    let real = real_eigenvalues(&at_root, samples, &eliminated);

    let chains = &planner.chains;
    let exact = action_matrix(chains, [0, 1].map(Zp::new), |row, column| {
        elimination.exact[row][column]
    });
    let zero_is_a_root = real
        .iter()
        .filter(|(_, eigenvalue)| *eigenvalue == 0.0)
        .count()
        > samples.floats.len() / 8;
    let zeros = if zero_is_a_root {
        0
    } else {
        zero_eigenvalues(&exact)
    };
    let degree = (exact.len() - zeros).max(roots).min(exact.len());
    let spectrum = Spectrum::new(subject, degree, polynomial, &eliminated);
    let characteristic = spectrum
        .trace(chains, &reduced, &eliminated, misfit)
        .filter(|program| program.length() <= LONGEST_CHARACTERISTIC);

    let (report, way_back) = at_root.report(spectrum.scale);
    let real_roots = samples
        .floats
        .iter()
        .zip(&eliminated)
        .flat_map(|(sample, eliminated)| {
            sample
                .real_roots
                .iter()
                .map(|root| (&eliminated.items[..], &root[..]))
        });
    // Only all the equations can tell that an extra eigenvalue has no root.
    let real_roots: Vec<_> = real_roots
        .filter(|_| degree == roots)
        .take(MOST_SAMPLED_ROOTS)
        .collect();
    let quick_polish = at_root.quick_polish(&real_roots);
    let flags = [
        ("LATE_OUTPUTS", way_back.is_some()),
        ("HAS_QUICK_POLISH", quick_polish.is_some()),
        (
            "KNOWS_PARITY",
            spectrum.sign.is_none() && (system.nonzero.is_empty() || system.keep.is_empty()),
        ),
        // A root that `nonzero` rules out is one of the extra eigenvalues.
        ("UNWANTED_IS_EXTRA", system.keep.is_empty()),
    ];
    let per_root = [
        (
            "eigenvector",
            "The eigenvector's entries at the chains' heads.",
            eigenvector(chains, &reduced, &slots, &real, false),
        ),
        (
            "inverse_iteration",
            "A careful eigenvector.",
            eigenvector(chains, &reduced, &slots, &real, true),
        ),
        (
            "read_back",
            "The unknowns, as ratios of the eigenvector's entries.",
            read_back(chains, &reduced, &slots),
        ),
        (
            "polish",
            "One Gauss-Newton step on the problem's own equations.",
            at_root.polish(false),
        ),
        (
            "quick_polish",
            "That step on a few equations, if it is the last that is needed.",
            quick_polish.unwrap_or_else(Program::new),
        ),
        (
            "settle",
            "A careful step of polishing.",
            at_root.polish(true),
        ),
        (
            "report",
            "The verdict on the root, and its outputs unless `way_back` has them.",
            report,
        ),
        (
            "way_back",
            "The outputs of each branch.",
            way_back.unwrap_or_else(Program::new),
        ),
    ];
    let shape = Shape {
        rows: elimination.rows,
        basis: exact.len(),
        degree,
        signs: spectrum.sign.map_or(vec![1.0, -1.0], |sign| vec![sign]),
        ends_at_infinity: spectrum.ends_at_infinity,
        roots,
        unknowns: floors.len(),
        coefficients: planner.coefficients.nodes.len(),
        outputs: system.outputs.iter().map(|output| output.nodes.len()).sum(),
        has_multiple_roots: samples.has_multiple_roots,
        has_disturbances: !disturbances.is_empty(),
        way: match characteristic {
            Some(ref program) if program.length() > LONGEST_SINGLE_CHARACTERISTIC => {
                Way::TracedInBatches
            }
            Some(_) => Way::Traced,
            None => Way::pivoted(exact.len()),
        },
    };
    if let Some(program) = characteristic {
        planner.add(
            match shape.way {
                Way::Traced => "characteristic",
                _ => "batch_characteristic",
            },
            "The characteristic polynomial, in the eigenvalue over SCALE.",
            program,
            false,
        );
    }
    if matches!(shape.way, Way::Hyman | Way::TracedInBatches) {
        let whole = planner.items.take("WHOLE_POLYNOMIAL", shape.basis + 1);
        let about =
            "The polynomial without its roots that are always zero, in the eigenvalue over SCALE.";
        planner.add(
            "rescale",
            about,
            spectrum.rescale(whole, shape.basis),
            false,
        );
    }
    planner.add_cells(&shape);
    for (name, about, program) in per_root {
        planner.add(name, about, program, true);
    }
    for (name, flag) in flags {
        planner.builder.flag(name, flag);
    }
    planner.builder.number("SCALE", spectrum.scale);
    let powers = spectrum.scale_powers();
    planner.builder.list("SCALE_POWERS", powers);
    planner.builder.list("FLOORS", floors);
    planner.finish(&shape)
}

/// Each sampled instance's items with the eigenvalue of each of its real roots. If those are few,
/// the real parts of other eigenvalues stand in.
fn real_eigenvalues<'a>(
    at_root: &AtRoot,
    samples: &Samples,
    eliminated: &'a [Eliminated],
) -> Vec<(&'a [f64], f64)> {
    let (program, slots) = (at_root.action_program(), at_root.slots);
    let mut found = Vec::new();
    for (sample, eliminated) in samples.floats.iter().zip(eliminated) {
        for root in &sample.real_roots {
            let mut vectors = [&vec![0.0; slots.point][..], root].concat();
            program.run(&mut eliminated.items.clone(), &mut vectors);
            found.push((&eliminated.items[..], vectors[slots.eigenvalue]));
        }
    }
    if found.len() < 8 {
        found.extend(
            eliminated
                .iter()
                .filter_map(|sample| Some((&sample.items[..], sample.eigenvalues.first()?.re))),
        );
    }
    found
}

impl<'a> Planner<'a> {
    fn new(builder: &'a mut Builder, system: &'a System, layout: &Layout, all_pairs: bool) -> Self {
        let mut coefficients = Coefficients::new(layout.graph.clone());
        let terms = system
            .equations
            .iter()
            .chain(&system.nonzero)
            .flat_map(|polynomial| polynomial.terms());
        coefficients.extend(
            terms
                .map(|&(_, node)| node)
                .chain(WayBack::of(system).shared),
        );
        builder.size("BRANCHES", system.real_branches().len());
        builder.size("OWN_COEFFICIENTS", coefficients.nodes.len());
        let (items, vectors) = Default::default();
        Self {
            system,
            coefficients,
            chains: Chains::new(layout, all_pairs),
            items,
            vectors,
            stages: Vec::new(),
            builder,
        }
    }

    fn add(&mut self, name: &'static str, about: &'static str, program: Program, per_root: bool) {
        self.stages.push(Stage {
            name,
            about,
            program,
            per_root,
            printing: match name {
                // The safe path's stages are rare, and the batch's elimination is long.
                "inverse_iteration" | "settle" | "eliminate_batch" => Printing::Never,
                // From a table, it would lose to the loops that it replaces.
                "eliminate" => Printing::Always,
                "batch_characteristic" => Printing::InParts,
                _ => Printing::IfAffordable,
            },
        });
    }

    fn add_coefficients(&mut self, disturbances: &[(Node, f64)]) {
        let Coefficients { graph, nodes, .. } = &self.coefficients;
        let decisions = decision_count(graph, nodes);
        self.items.take("COEFFICIENTS", nodes.len());
        let inputs = self.items.take("INPUTS", self.system.input_count());
        let chart = self.items.take("CHART", 1);
        let distance = self.items.take("DISTANCE", 1);
        let disturbance = self.items.take("DISTURBANCE", 1);
        let (biases, signs) = (
            self.items.take("BIASES", decisions),
            self.items.take("SIGNS", decisions),
        );
        let mut program = Program::new();
        let inputs: Vec<_> = (inputs..chart).map(|slot| program.item(slot)).collect();
        let nearby = Nearby {
            biases,
            distance: program.item(distance),
            own_nodes: self.system.graph.nodes().len(),
        };
        let mut lowering = Lowering::new(graph, Some(nearby));
        for &(node, weight) in disturbances {
            let term = plus(program.constant(weight), program.item(disturbance));
            lowering.disturbances.insert(node, term);
        }
        lowering.chart = program.item(chart);
        self.builder.flag("HAS_CHARTS", graph.has_chart());
        lowering.trace(&mut program, &graph.needed(nodes.iter().copied()), &inputs);
        let values = nodes.iter().map(|node| lowering.values[node]).enumerate();
        for (slot, value) in values.chain((signs..).zip(lowering.signs.iter().copied())) {
            program.store(Slot::Item(slot), value);
        }
        self.builder.size("DECISIONS", decisions);
        self.add(
            "coefficients",
            "The coefficients of the equations and of the template.",
            program,
            false,
        );
    }

    fn add_elimination(
        &mut self,
        elimination: &Elimination,
        samples: &Samples,
    ) -> (Reduced, Vec<Eliminated>) {
        let doubt = self.items.take("PIVOT_CANCELLATION", 1);
        let (rows, wanted) = (elimination.rows, self.chains.wanted.len());
        let mut reduced = Reduced {
            first: self.items.end,
            width: wanted,
            exact: elimination.exact.clone(),
        };
        let mut program = elimination.trace(&self.coefficients, &reduced, doubt);
        let in_loops = program.length() > LONGEST_ELIMINATION && rows > 0;
        if in_loops {
            let factors = self.items.take_aligned("FACTORS", rows * pitch(rows));
            self.items.take("PIVOT_SIZES", rows);
            reduced.width = pitch(wanted);
            self.items
                .take_aligned("COMBINATIONS", rows * reduced.width);
            reduced.first = self.items.end;
            self.builder.size("PITCH", pitch(rows));
            elimination.tabulate(
                &self.coefficients,
                |row, column| factors + row * pitch(rows) + column,
                self.builder,
            );
            self.builder
                .part(Section::Items, include_str!("source/factor.rs"));
            program = elimination.trace(&self.coefficients, &reduced, doubt);
        }
        self.items
            .take("REDUCED", self.chains.order.len() * reduced.width);
        self.items.take(
            "CORRECTIONS",
            if in_loops { rows * reduced.width } else { 0 },
        );
        self.builder.size("WIDTH", reduced.width);
        elimination.describe(&self.coefficients, self.builder);

        let mut eliminated = Vec::new();
        for sample in &samples.floats {
            let mut items: Vec<f64> = self
                .coefficients
                .nodes
                .iter()
                .map(|&node| sample_value(&self.coefficients, sample, node))
                .collect();
            items.resize(self.items.end, 0.0);
            program.run(&mut items, &mut []);
            eliminated.push(Eliminated::new(items, &self.chains, &reduced));
        }
        let doubts = eliminated.iter().map(|sample| sample.items[doubt]);
        let usual = quantile(doubts.collect(), 0.5).unwrap_or(1.0);
        self.builder.number(
            "MOST_CANCELLATION",
            MOST_CANCELLATION[usize::from(usual >= USUAL_CANCELLATION)],
        );
        let sizes = eliminated.iter().map(|sample| sample.size).collect();
        let large = quantile(sizes, 0.75).unwrap_or(1.0);
        self.builder
            .number("MOST_GROWTH", GROWTH * typical_size(vec![large]));
        self.builder.flag("IN_LOOPS", in_loops);
        let doubts = eliminated.iter().map(|sample| sample.items[doubt]);
        let large = quantile(doubts.collect(), 0.9).unwrap_or(1.0);
        let refines = large > ACCURATE_ENOUGH;
        let has_table = in_loops && !refines && program.length() <= LONGEST_BATCH_ELIMINATION;
        self.builder.flag("REFINES", refines);
        self.builder.flag("HAS_BATCH_TABLE", has_table);
        if !in_loops {
            self.add(
                "eliminate",
                "The wanted rows in the basis, by sparse LU in an order that was fixed offline.",
                program,
                false,
            );
        } else if has_table {
            let about =
                "What `eliminate` does, in the operations that a batch needs and no others.";
            self.add("eliminate_batch", about, program, false);
        }
        (reduced, eliminated)
    }

    fn add_cells(&mut self, shape: &Shape) {
        let lengths = [
            ("INNER", 1),
            ("REACH", 1),
            ("TURNED", 2 * (shape.degree + 1)),
            ("MAPPED", shape.degree + 8),
            ("BOUND", 1),
        ];
        let slots = lengths.map(|(name, length)| self.vectors.take(name, length));
        let program = match shape.way {
            Way::LaBudde => Program::new(),
            _ => map_cells(shape.degree, slots),
        };
        let about = "As `dd_map_cells`, for a polynomial of plain numbers.";
        self.add("map_cells", about, program, true);
    }

    fn finish(mut self, shape: &Shape) -> usize {
        let inputs = self.system.inputs.iter().scan(0, |end, input| {
            *end += input.entries();
            Some(*end)
        });
        self.builder
            .table("INPUT_STARTS", [0].into_iter().chain(inputs).collect());
        self.builder.size("CHAINS", self.chains.count());
        self.builder.table("CHAIN_STARTS", self.chains.starts);
        let mut numbers = shape.reserve(&mut self.vectors, self.builder);
        let mut ends = [self.items.end, self.vectors.end];
        stages::add(&self.stages, &mut ends, self.builder);
        add_fixed_parts(shape, self.builder);
        numbers.take_aligned("VECTORS", ends[1] * MOST_LANES);
        let one_instance = ends[0].next_multiple_of(MOST_LANES);
        self.builder.size("ONE_INSTANCE", one_instance);
        let in_lanes = if shape.rows <= MOST_ROWS_IN_LANES {
            ends[0] * MOST_LANES
        } else {
            0
        };
        numbers.take_aligned("ITEMS", one_instance + in_lanes);
        // An odd number of vectors apart, the two parts of a number fall into different cache sets.
        numbers.end = pitch(numbers.end);
        numbers.take("LOW", numbers.end);
        for region in [&numbers, &self.vectors, &self.items] {
            self.builder.slots(region);
        }
        numbers.end
    }
}

/// The weights of the wanted rows are newer than the samples, but constant.
fn sample_value(coefficients: &Coefficients, sample: &Sample, node: Node) -> f64 {
    coefficients
        .graph
        .as_float(node)
        .unwrap_or_else(|| sample.values[node])
}
