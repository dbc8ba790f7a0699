//! From a system as written to equivalent smaller ones, each with the way back to its roots.
//!
//! Each of the `rules` maps one `Stage` to a smaller one. None knows a problem: each looks only at
//! monomials, and at coefficients on random instances over Z_p. `search` tries them in several
//! orders, and keeps a stage only if its root count is what its steps predict. `finish` makes a
//! [`System`] of it.

#![forbid(unsafe_code)]
#![warn(clippy::disallowed_methods)]

mod arena;
mod constraint;
mod count;
mod estimate;
mod finish;
mod modular;
mod poly;
mod probe;
mod rules;
mod search;
mod signs;
mod stage;
mod substitute;
mod tidy;
mod vectors;

use sres_backends::Algebra;
use sres_lang::System;
use sres_poly::Monomial;

use arena::Arena;
use count::Counter;
use stage::Stage;

pub use estimate::estimate_as_written;

/// A system with the same roots as a written one.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Reformulation {
    /// The system, whose branches give the written roots.
    pub system: System,
    /// Its own root count.
    pub roots: usize,
    /// A sentence for each step.
    pub steps: Vec<String>,
    /// Whether it is solved about the data's own origin.
    pub is_centred: bool,
    /// Whether it is the written system but for its origin, or for the radius of a sphere.
    pub is_plain: bool,
    /// Whether it keeps the written system's sparsity, with half the roots or with fewer unknowns.
    /// It then stands in for a large one.
    pub stands_in: bool,
    /// A rough measure of a solver's work, to compare with those of other systems.
    pub estimate: f64,
}

/// The most promising reformulations of a system with these standard monomials, best first: at
/// most `most`, and those that are [plain](Reformulation::is_plain) or
/// [stand in](Reformulation::stands_in). Ends early, with what it has, when `stop` says so.
pub fn reformulations(
    system: &System,
    basis: &[Monomial],
    most: usize,
    algebra: &dyn Algebra,
    stop: &(dyn Fn() -> bool + Sync),
) -> Vec<Reformulation> {
    let Some(mut arena) = Arena::new(system).filter(|_| system.branch_count() == 1) else {
        return Vec::new();
    };
    let counter = Counter {
        algebra,
        stop,
        written: basis.to_vec(),
    };
    let written = Stage::written(&mut arena, system);
    let found = search::candidates(&mut arena, &counter, written);
    let mut ranked = Vec::from_iter(
        found
            .into_iter()
            .map(|one| (estimate::of_candidate(&mut arena, &one), one)),
    );
    ranked.sort_by(|a, b| a.0.total_cmp(&b.0));
    let chosen = ranked.into_iter().enumerate();
    let chosen = chosen
        .filter(|(place, one)| *place < most || one.1.stage.is_plain() || one.1.stage.stands_in());
    let finished = chosen.filter_map(|(_, (estimate, candidate))| {
        let system = finish::system(&mut arena, system, &candidate.stage);
        arena.builder.restart().then_some(Reformulation {
            system,
            roots: candidate.basis.len(),
            is_plain: candidate.stage.is_plain(),
            stands_in: candidate.stage.stands_in(),
            steps: candidate.stage.steps,
            is_centred: candidate.stage.is_centred,
            estimate,
        })
    });
    finished.collect()
}
