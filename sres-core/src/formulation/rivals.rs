//! The systems of one problem that are worth a trial.

use sres_backends::Algebra;
use sres_lang::Problem;
use sres_poly::Monomial;
use sres_reformulate::{estimate_as_written, reformulations};

/// Up to this many roots, a search at effort 1 takes about a second and a full one several. With
/// more, a trial stops at the first template, and there is time for only one full search.
pub(super) const FEW_ROOTS: usize = 20;

/// How many reformulations may compete.
const MOST_RIVALS: usize = 3;

/// A system whose estimate is this many times the best has not won on any problem of the catalogue.
const HOPELESS: f64 = 2.5;

/// The same for the written system, if no rival has fewer roots. An expert may have written it
/// sparse, which the estimate does not see.
const HOPELESS_AS_WRITTEN: f64 = 8.0;

/// One system that could be solved.
pub(super) struct Rival {
    /// The problem, posed as that system.
    pub problem: Problem,
    pub roots: usize,
    /// Empty for the written system.
    pub steps: Vec<String>,
    /// Whether it is the written system, or one that takes its place.
    pub is_plain: bool,
}

impl Rival {
    pub fn as_written(problem: &Problem, roots: usize) -> Self {
        Self {
            problem: problem.clone(),
            roots,
            steps: Vec::new(),
            is_plain: true,
        }
    }
}

/// The systems that may be the fastest, by rising estimate. There is at least one. `basis` holds the
/// written system's standard monomials.
pub(super) fn rivals(
    problem: &Problem,
    basis: &[Monomial],
    algebra: &dyn Algebra,
    stop: &(dyn Fn() -> bool + Sync),
) -> Vec<Rival> {
    let mut found = reformulations(problem.system(), basis, MOST_RIVALS, algebra, stop);
    // The first templates of a large system would not show what its stand-in gains. A fold that fills
    // the equations in has larger templates than the sparse one, whose first step it is.
    let stand_in = found.iter().find(|one| one.stands_in);
    if let Some(steps) = stand_in
        .filter(|_| basis.len() > FEW_ROOTS)
        .map(|one| one.steps.clone())
    {
        found.retain(|one| {
            one.stands_in || (one.roots < basis.len() && !steps.starts_with(&one.steps))
        });
        (found.iter_mut()).for_each(|one| one.is_plain = one.stands_in);
    }
    // Solving about a far origin loses digits, so speed cannot speak for it. A unit sphere's rows
    // go offline, which only the full search shows.
    let written = (!found.iter().any(|one| one.is_centred || one.is_plain)).then(|| {
        (
            estimate_as_written(problem.system(), basis),
            Rival::as_written(problem, basis.len()),
        )
    });
    let reformulated = found.into_iter().map(|one| {
        let rival = Rival {
            problem: problem.posed_as(one.system),
            roots: one.roots,
            is_plain: one.is_plain,
            steps: one.steps,
        };
        (one.estimate, rival)
    });
    let mut all = Vec::from_iter(written.into_iter().chain(reformulated));
    all.sort_by(|a, b| a.0.total_cmp(&b.0));
    let (best, fewest) = (all[0].0, all[0].1.roots);
    all.retain(
        |(estimate, rival)| match rival.is_plain && rival.roots <= fewest {
            true => *estimate <= HOPELESS_AS_WRITTEN * best,
            false => *estimate <= HOPELESS * best,
        },
    );
    // The trials of large systems are slow, and say little.
    if all[0].1.is_plain && fewest > FEW_ROOTS {
        all.retain(|(_, rival)| rival.is_plain || rival.roots < fewest);
    }
    all.into_iter().map(|one| one.1).collect()
}
