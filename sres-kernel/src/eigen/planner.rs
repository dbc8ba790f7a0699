//! Gives each stage of the general root finder its slots, and decides how its elimination runs.

use sres_lang::System;
use sres_poly::Node;
use sres_template::Layout;

use super::chains::Chains;
use super::characteristic::map_cells;
use super::eliminate::Elimination;
use super::eliminated::Eliminated;
use super::fixed_parts::{Shape, add_fixed_parts};
use super::spectrum::Way;
use crate::builder::Builder;
use crate::code::Section;
use crate::memory::{Coefficients, MOST_LANES, Reduced, Region, pitch};
use crate::root::way_back::WayBack;
use crate::samples::{Sample, Samples, quantile, typical_size};
use crate::trace::lower::{Lowering, Nearby, decision_count};
use crate::trace::program::{Program, Slot, plus};
use crate::trace::stages::{self, Printing, Stage};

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
pub(super) const MOST_ROWS_IN_LANES: usize = 180;
/// Past this length, loops over rows beat a traced elimination.
pub(crate) const LONGEST_ELIMINATION: usize = 6000;
/// In a batch they do only past this one, since there each entry of a table serves all lanes.
const LONGEST_BATCH_ELIMINATION: usize = 30000;

/// The stages and the memory of one kernel, as they are added.
pub(super) struct Planner<'a> {
    system: &'a System,
    pub coefficients: Coefficients,
    pub chains: Chains,
    pub items: Region,
    pub vectors: Region,
    stages: Vec<Stage>,
    pub builder: &'a mut Builder,
}

impl<'a> Planner<'a> {
    pub fn new(
        builder: &'a mut Builder,
        system: &'a System,
        layout: &Layout,
        all_pairs: bool,
    ) -> Self {
        let mut coefficients = Coefficients::of_system(system, &layout.graph);
        coefficients.extend(WayBack::of(system).shared);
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

    pub fn add(
        &mut self,
        name: &'static str,
        about: &'static str,
        program: Program,
        per_root: bool,
    ) {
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

    pub fn add_coefficients(&mut self, disturbances: &[(Node, f64)]) {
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

    pub fn add_elimination(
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

    pub fn add_cells(&mut self, shape: &Shape) {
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

    pub fn finish(mut self, shape: &Shape) -> usize {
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

/// The elimination's own constants are newer than the samples.
fn sample_value(coefficients: &Coefficients, sample: &Sample, node: Node) -> f64 {
    coefficients
        .graph
        .as_float(node)
        .unwrap_or_else(|| sample.values[node])
}
