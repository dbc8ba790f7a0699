//! Chooses which equations are solved: the written ones, or one of their reformulations.
//!
//! A rough estimate rules out most `rivals`. Where it leaves several, each gets a quick solver, and
//! the cost of its kernel and its measured accuracy decide the `contest`. The winner then gets the
//! full search.

mod contest;
mod memory;
mod rivals;

use sres_lang::Problem;

use crate::generate::{self as search, Analysis};
use crate::{Error, Event, Formulation, Options, Recipe, Solver};
use contest::Contest;

/// Counts the roots. It is an error if they are infinitely many, or not as many as declared.
pub fn analyze(problem: &Problem, options: &Options) -> Result<Analysis, Error> {
    let contest = Contest::new(problem, options)?;
    let mut analysis = search::analyze(problem, &contest.options)?;
    if is_wanted(problem, options) {
        let best = contest.forecast();
        (analysis.reduced_roots, analysis.formulation) = (best.roots, best.steps);
    }
    Ok(analysis)
}

/// Searches for a solver and measures it. It is an error if none is stable.
pub fn generate(problem: &Problem, options: &Options) -> Result<Solver, Error> {
    if !is_wanted(problem, options) {
        return search::generate(problem, options);
    }
    let contest = Contest::new(problem, options)?;
    (options.observer)(Event::Roots(search::count(problem, &contest.options)?));
    let mut solver = contest.winner()?;
    solver.recipe = Recipe {
        cut_short: solver.recipe.cut_short || contest.clock.is_over(),
        ..Recipe::of(options)
    };
    Ok(solver)
}

/// Whether other systems than the written one are looked for. A fixed system is solved only once.
fn is_wanted(problem: &Problem, options: &Options) -> bool {
    let asked = (options.formulation).unwrap_or(Formulation::default_for(options.method));
    asked == Formulation::Auto && problem.system().input_count() > 0
}
