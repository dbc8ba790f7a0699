//! From a template to the kernel's text, stage by stage.

use sres_core::Solver;
use sres_core::template::{Layout, Template};
use sres_lang::System;
use sres_poly::{Node, Zp};

use super::at_root::AtRoot;
use super::chains::Chains;
use super::characteristic::{action_matrix, map_cells, zero_eigenvalues};
use super::eigenvector::{eigenvector, read_back};
use super::eliminate::Elimination;
use super::fixed_parts::{Shape, add_fixed_parts};
use super::lower::{Lowering, mirror_count};
use super::memory::{Coefficients, MOST_LANES, Reduced, Region, RootSlots, pitch};
use super::program::{Program, Slot};
use super::report::reported_nodes;
use super::samples::{Sample, Samples, quantile};
use super::spectrum::{Eliminated, Spectrum};
use super::stages::{self, LONGEST_PRINTED, Stage};
use super::text::Text;

/// An unknown counts as at least this share of its typical size.
const FLOOR: f64 = 1e-3;
/// Past this length, loops over rows beat a traced elimination.
const LONGEST_ELIMINATION: usize = 3000;

struct Planner<'a> {
    system: &'a System,
    coefficients: Coefficients,
    chains: Chains,
    items: Region,
    vectors: Region,
    stages: Vec<Stage>,
    text: Text,
}

/// The kernel of a template. `None` if no instance can be drawn.
pub(super) fn plan(solver: &Solver, template: &Template, layout: &Layout) -> Option<Text> {
    let system = solver.problem().system();
    let samples = Samples::draw(solver, &layout.graph)?;
    let mut planner = Planner::new(system, layout, samples.has_zero_coordinates());
    let elimination =
        Elimination::new(layout, &planner.chains, &samples, &mut planner.coefficients);
    planner.add_coefficients();
    let polynomial = planner.items.take("POLYNOMIAL", layout.products.len() + 1);
    let misfit = planner.items.take("MISFIT", 1);
    let (reduced, eliminated) = planner.add_elimination(&elimination, &samples);

    let outputs = system.outputs.iter().map(|output| output.nodes.len()).sum();
    let slots = RootSlots::new(
        &mut planner.vectors,
        planner.chains.count(),
        system.unknown_count(),
        outputs,
    );
    let floors: Vec<f64> = samples.scales.iter().map(|scale| FLOOR * scale).collect();
    let at_root = AtRoot {
        system,
        template,
        coefficients: &planner.coefficients,
        slots: &slots,
        floors: &floors,
    };
    let real = real_eigenvalues(&at_root, &samples, &eliminated);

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
    let degree = (exact.len() - zeros)
        .max(solver.root_count())
        .min(exact.len());
    let spectrum = Spectrum::new(
        degree,
        polynomial,
        template.action.kept_sign(system),
        &eliminated,
    );
    let characteristic = spectrum
        .trace(chains, &reduced, &eliminated, misfit)
        .filter(|program| program.length() <= LONGEST_PRINTED);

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
            "settle",
            "A careful step of polishing.",
            at_root.polish(true),
        ),
        (
            "report",
            "The outputs, and the verdict on the root.",
            at_root.report(spectrum.scale),
        ),
    ];
    let shape = Shape {
        rows: elimination.rows,
        basis: exact.len(),
        degree,
        signs: spectrum.sign.map_or(vec![1.0, -1.0], |sign| vec![sign]),
        roots: solver.root_count(),
        unknowns: floors.len(),
        has_multiple_roots: samples.has_multiple_roots,
        has_long_polynomial: characteristic.is_none(),
    };
    if let Some(program) = characteristic {
        planner.add(
            "characteristic",
            "The characteristic polynomial, in the eigenvalue over SCALE.",
            program,
            false,
        );
    }
    planner.add_cells(&shape);
    for (name, about, program) in per_root {
        planner.add(name, about, program, true);
    }
    planner.text.numbers.push(("SCALE", spectrum.scale));
    planner.text.list("FLOORS", floors);
    Some(planner.finish(&shape))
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
    fn new(system: &'a System, layout: &Layout, all_pairs: bool) -> Self {
        let mut coefficients = Coefficients::new(layout.graph.clone());
        let terms = system
            .equations
            .iter()
            .chain(&system.nonzero)
            .flat_map(|polynomial| polynomial.terms());
        coefficients.extend(terms.map(|&(_, node)| node).chain(reported_nodes(system).1));
        let mut text = Text::default();
        text.size("OWN_COEFFICIENTS", coefficients.nodes.len());
        let (items, vectors) = Default::default();
        Self {
            system,
            coefficients,
            chains: Chains::new(layout, all_pairs),
            items,
            vectors,
            stages: Vec::new(),
            text,
        }
    }

    fn add(&mut self, name: &'static str, about: &'static str, program: Program, per_root: bool) {
        self.stages.push(Stage {
            name,
            about,
            program,
            per_root,
        });
    }

    fn add_coefficients(&mut self) {
        let Coefficients { graph, nodes, .. } = &self.coefficients;
        let mirrors = mirror_count(graph, nodes);
        self.items.take("COEFFICIENTS", nodes.len());
        let inputs = self.items.take("INPUTS", self.system.input_count());
        let (biases, signs) = (
            self.items.take("BIASES", mirrors),
            self.items.take("SIGNS", mirrors),
        );
        let mut program = Program::new();
        let inputs: Vec<_> = (inputs..biases).map(|slot| program.item(slot)).collect();
        let mut lowering = Lowering::new(graph, Some(biases));
        lowering.trace(&mut program, &graph.needed(nodes.iter().copied()), &inputs);
        let values = nodes.iter().map(|node| lowering.values[node]).enumerate();
        for (slot, value) in values.chain((signs..).zip(lowering.signs.iter().copied())) {
            program.store(Slot::Item(slot), value);
        }
        self.text.size("MIRRORS", mirrors);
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
        let doubt = self.items.take("DOUBT", 1);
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
            self.text.size("PITCH", pitch(rows));
            elimination.tabulate(
                &self.coefficients,
                |row, column| factors + row * pitch(rows) + column,
                &mut self.text,
            );
            self.text.stages += concat!(include_str!("source/factor.rs"), "\n");
            self.text.single += concat!(include_str!("source/retry.rs"), "\n");
            program = elimination.trace(&self.coefficients, &reduced, doubt);
        }
        self.items
            .take("REDUCED", self.chains.order.len() * reduced.width);
        self.items.take(
            "CORRECTIONS",
            if in_loops { rows * reduced.width } else { 0 },
        );
        self.text.size("WIDTH", reduced.width);
        elimination.describe(&self.coefficients, &mut self.text);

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
        self.text
            .numbers
            .push(("MOST_DOUBT", if usual < 1e4 { 1e8 } else { 1e10 }));
        if !in_loops {
            self.text.single += concat!(include_str!("source/no_retry.rs"), "\n");
            self.add(
                "eliminate",
                "The wanted rows in the basis, by sparse LU in an order that was fixed offline.",
                program,
                false,
            );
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
        let program = match shape.has_long_polynomial {
            true => Program::new(),
            false => map_cells(shape.degree, slots),
        };
        let about = "As `long_map_cells`, for a polynomial of plain numbers.";
        self.add("map_cells", about, program, true);
    }

    fn finish(mut self, shape: &Shape) -> Text {
        let inputs = self.system.inputs.iter().scan(0, |end, input| {
            *end += input.entries();
            Some(*end)
        });
        self.text
            .table("INPUT_STARTS", [0].into_iter().chain(inputs).collect());
        self.text.size("CHAINS", self.chains.count());
        self.text.table("CHAIN_STARTS", self.chains.starts);
        let mut numbers = shape.reserve(&mut self.vectors, &mut self.text);
        let mut ends = [self.items.end, self.vectors.end];
        stages::print(&self.stages, &mut ends, &mut self.text);
        add_fixed_parts(shape, &mut self.text);
        numbers.take_aligned("VECTORS", ends[1] * MOST_LANES);
        let one_instance = ends[0].next_multiple_of(MOST_LANES);
        self.text.size("ONE_INSTANCE", one_instance);
        numbers.take_aligned("ITEMS", one_instance + ends[0] * MOST_LANES);
        // An odd number of vectors apart, the two parts of a number fall into different cache sets.
        numbers.end = pitch(numbers.end);
        numbers.take("LOW", numbers.end);
        self.text.work = numbers.end;
        for (name, slot) in [numbers, self.vectors, self.items]
            .into_iter()
            .flat_map(|region| region.names)
        {
            self.text.size(name, slot);
        }
        self.text
    }
}

/// The weights of the wanted rows are newer than the samples, but constant.
fn sample_value(coefficients: &Coefficients, sample: &Sample, node: Node) -> f64 {
    coefficients
        .graph
        .as_float(node)
        .unwrap_or_else(|| sample.values[node])
}
