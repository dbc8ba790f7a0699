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
mod planner;
mod spectrum;

use sres_poly::Zp;

use self::chains::Chains;
use self::characteristic::{action_matrix, zero_eigenvalues};
use self::disturbance::disturbances;
use self::eigenvector::{eigenvector, read_back};
use self::eliminate::Elimination;
use self::eliminated::Eliminated;
use self::fixed_parts::Shape;
use self::planner::{MOST_ROWS_IN_LANES, Planner};
use self::spectrum::{Spectrum, Way};
use crate::builder::Builder;
use crate::code::Section;
use crate::memory::{Coefficients, RootSlots};
use crate::plan::{GENERAL_FINDER, Plan};
use crate::root::at_root::AtRoot;
use crate::samples::{FLOOR, Samples};
use crate::subject::Subject;
use crate::trace::program::Program;

pub(crate) use self::planner::LONGEST_ELIMINATION;

/// On how many roots the equations of the quick polishing are chosen.
const MOST_SAMPLED_ROOTS: usize = 160;
/// Past this length, loops beat a traced characteristic polynomial, and are more accurate too.
const LONGEST_CHARACTERISTIC: usize = 8000;
/// In a single call the loops win sooner, since their lanes run along the rows.
const LONGEST_SINGLE_CHARACTERISTIC: usize = 4000;

pub(crate) fn plan(subject: &Subject, samples: &Samples) -> Plan {
    let mut builder = Builder::default();
    let work = add(&mut builder, subject, samples);
    builder.part(Section::Single, include_str!("source/call.rs"));
    match subject.layout.rows.len() <= MOST_ROWS_IN_LANES {
        true => builder.part(Section::Batch, include_str!("source/batch.rs")),
        false => builder.part(Section::Batch, include_str!("../source/in_turn.rs")),
    }
    builder.finish(GENERAL_FINDER, work)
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
    // Whether the safe path counts a real root that has no finite outputs, for the parity of all.
    let counts_all = shape.way == Way::LaBudde && system.keep.is_empty();
    planner.builder.flag("COUNTS_ALL", counts_all);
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
