//! Counts the roots of a generic instance, before any search.

use sres_backends::{Algebra, Ideal, Quotient, TermOrder};
use sres_lang::{Problem, System};
use sres_poly::{Node, Polynomial, Rng, Zp};

use crate::Error;

const SAMPLE_HELP: &str = "if the inputs are not independent (a rotation, a unit vector, points that must match), \
                           say in a [sample] table how a valid instance is drawn";

/// What `sres check` reports.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Analysis {
    /// How many complex roots a generic instance has, counted with multiplicity.
    pub roots: usize,
    /// The same for the system that would be solved.
    pub reduced_roots: usize,
    /// A sentence for each step from the equations as written to that system.
    pub formulation: Vec<String>,
    /// The mixed volume of the Newton polytopes, if the system is square and it is within reach.
    pub mixed_volume: Option<u128>,
}

/// A generic instance over Z_p.
pub(super) fn generic_ideal(system: &System, seed: u64) -> Result<Ideal, Error> {
    let instance = system
        .sample
        .draw::<Zp>(&system.graph, &mut Rng::with_seed(seed))
        .ok_or_else(|| {
            Error::bad_input("the coefficients are undefined on every instance drawn")
                .with_help("look for a division by something that is always zero")
        })?;
    let evaluate = |all: &[Polynomial<Node>]| {
        all.iter()
            .map(|f| f.map(|&node| instance.values[node]))
            .collect()
    };
    Ok(Ideal {
        unknowns: system.unknown_count(),
        equations: evaluate(&system.equations),
        nonzero: evaluate(&system.nonzero),
    })
}

/// The root count, if it is finite and as declared.
pub(super) fn count_roots(
    problem: &Problem,
    ideal: &Ideal,
    algebra: &dyn Algebra,
    stop: &(dyn Fn() -> bool + Sync),
) -> Result<usize, Error> {
    let has_inputs = problem.system().input_count() > 0;
    let roots = match algebra.quotient(ideal, &TermOrder::grevlex(ideal.unknowns), stop)? {
        Quotient::Finite(basis) => basis.len(),
        Quotient::Infinite { dimension } => {
            let remedy = if ideal.equations.len() < ideal.unknowns {
                format!(
                    "there are fewer equations ({}) than unknowns ({}): add at least {}, fix a free \
                     scale, or give an unknown a kind, as in `R: rotation`",
                    ideal.equations.len(),
                    ideal.unknowns,
                    ideal.unknowns - ideal.equations.len()
                )
            } else {
                "add an equation, fix a free scale, as the kind in `t[3]: unit` does, or exclude \
                 unwanted roots with `nonzero`"
                    .to_owned()
            };
            let message = format!(
                "the system has infinitely many roots: they form a set of dimension {dimension}"
            );
            return Err(Error::bad_input(message).with_help(if has_inputs {
                format!("{remedy}; {SAMPLE_HELP}")
            } else {
                remedy
            }));
        }
    };
    let written = problem.system().written_roots(roots);
    match problem.declared_roots() {
        Some(declared) if declared != written => {
            let error = Error::bad_input(format!(
                "the file declares `roots = {declared}`, but the system has {written}"
            ));
            let counted = "complex roots count, with multiplicity, unless `nonzero` excludes them";
            Err(error.with_help(if has_inputs {
                format!("{counted}; {SAMPLE_HELP}")
            } else {
                counted.to_owned()
            }))
        }
        // A solver would answer "no roots" even for the special inputs that its author has in mind.
        None if roots == 0 && has_inputs => Err(Error::bad_input(
            "the system has no roots for general inputs",
        )
        .with_help(SAMPLE_HELP)),
        _ => Ok(roots),
    }
}
