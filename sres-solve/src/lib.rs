//! The run-time solver: all complex roots of an instance, with no compiler needed.
//!
//! A [`Source`] turns the instance into candidates. Nothing that it says is trusted: each candidate
//! is polished and judged on the original equations, so a poor template can lose a root but never
//! invent one, and a lost root is noticed by the count.

#![forbid(unsafe_code)]
#![warn(clippy::disallowed_methods)]

mod chart;
mod cluster;
mod dense;
mod derivative;
mod dual;
mod exact;
mod fixed;
mod hidden;
mod homotopy;
mod instances;
mod located;
mod nearby;
mod newton;
mod pivoted;
mod precise;
mod report;
mod rescue;
mod root_set;
mod scales;
mod schur;
mod score;
mod search;
mod source;
mod table;
mod unpolished;
mod wide;

use std::sync::{Arc, LazyLock, OnceLock};

use sres_lang::{Branch, System};
use sres_linalg::{DEFAULT_BACKEND, LinearAlgebra, linear_algebra};
use sres_poly::{Complex64, Node};

pub use derivative::derivatives;
pub use fixed::near_miss;
pub use instances::{draw, instance_count};
pub use report::Outcome;
pub use score::{Score, Scorer, logarithm};
pub use search::RootFinder;
pub use source::Source;
use table::Table;

/// The residual above which a root counts as wrong, as in the paper.
pub const FAILING_RESIDUAL: f64 = 1e-3;

/// How an instance is solved. Start from the default, and set fields.
#[derive(Clone)]
#[non_exhaustive]
pub struct SolveOptions {
    /// What does the elimination and the eigenproblem.
    pub linalg: Arc<dyn LinearAlgebra>,
    /// Whether to refine the roots and to look again for missing ones. Without it, the roots are
    /// those of the first template's eigenvectors, and multiple roots are not recognised.
    pub polish: bool,
}

impl Default for SolveOptions {
    fn default() -> Self {
        static LINALG: LazyLock<Arc<dyn LinearAlgebra>> = LazyLock::new(|| {
            linear_algebra(DEFAULT_BACKEND).expect("the default backend is built in")
        });
        Self {
            linalg: LINALG.clone(),
            polish: true,
        }
    }
}

/// One root. Every number in it is finite.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Root {
    /// The unknowns, flat, in declared order.
    pub unknowns: Vec<Complex64>,
    /// The outputs, flat, in declared order.
    pub outputs: Vec<Complex64>,
    /// ‖C·m(x)‖ / ‖m(x)‖, for the coefficient matrix C with unit rows and its monomials m.
    pub residual: f64,
    /// Whether the unknowns are real. Their imaginary parts are then exactly zero.
    pub real: bool,
    /// How many roots coincide here.
    pub multiplicity: usize,
    /// What its derivatives need, if it is real.
    origin: Option<derivative::Origin>,
}

/// Why an instance gave fewer roots than the solver's root count.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Shortfall {
    /// An input is NaN or infinite.
    NotFinite,
    /// The equations cannot be formed: a division by zero, a matrix that lost rank, or an overflow.
    NoEquations,
    /// Some roots are at infinity, not isolated, ruled out by `nonzero`, or beyond floating point.
    Degenerate,
    /// An output has no finite value at some root, which is therefore left out.
    UndefinedOutput,
}

impl std::fmt::Display for Shortfall {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.write_str(match self {
            Self::NotFinite => "an input is NaN or infinite",
            Self::NoEquations => {
                "the inputs are degenerate: forming the equations divides by zero, meets a \
                 singular matrix or overflows"
            }
            Self::Degenerate => {
                "the instance is degenerate or nearly so: the other roots are at infinity, not \
                 isolated, ruled out by `nonzero`, or too ill-conditioned to locate"
            }
            Self::UndefinedOutput => "an output has no finite value at the other roots",
        })
    }
}

/// The roots of one instance.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Solution {
    /// Each distinct root once: the real ones first, and each group by rising unknowns.
    pub roots: Vec<Root>,
    /// How many real roots `keep` dropped, counted with multiplicity.
    pub dropped: usize,
    /// How many of the solver's root count are neither listed nor dropped.
    pub missing: usize,
    /// Why, if any are missing.
    pub shortfall: Option<Shortfall>,
}

impl Solution {
    /// The real roots.
    pub fn real_roots(&self) -> impl Iterator<Item = &Root> {
        self.roots.iter().filter(|root| root.real)
    }
}

/// A system, laid out for refinement.
#[derive(Clone, Debug)]
pub struct Tables {
    equations: Table,
    nonzero: Table,
    /// The nodes that outputs, `keep` and ground truths need at each root.
    at_root: Vec<Node>,
    branches: Vec<Branch>,
    /// The exact roots of a system without inputs, once they have been sought.
    fixed: OnceLock<Option<Vec<located::Located>>>,
}

impl Tables {
    /// The tables of a system.
    pub fn new(system: &System) -> Self {
        let branches = system.branches().into_owned();
        let mut at_root = (system.graph).needed(branches.iter().flat_map(Branch::nodes));
        at_root.retain(|&node| system.graph.reads_unknowns(node));
        Self {
            equations: Table::new(system.unknown_count(), &system.equations),
            nonzero: Table::new(system.unknown_count(), &system.nonzero),
            at_root,
            branches,
            fixed: OnceLock::new(),
        }
    }
}
