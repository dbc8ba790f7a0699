//! Systems without inputs. One needs no template: it is solved exactly, once.

use sres_lang::Problem;
use sres_solve::{SolveOptions, near_miss};

use crate::{Error, Event, Method, Options, Recipe, Solver, TestOptions, measure};

/// The solver without a template, if the options ask for none and exact algebra finds the roots.
pub(crate) fn solver(
    problem: &Problem,
    roots: usize,
    options: &Options,
    stop: &dyn Fn() -> bool,
) -> Result<Option<Solver>, Error> {
    if problem.system().input_count() > 0
        || options.method != Method::Auto
        || options.size.is_some()
        || roots == 0
    {
        return Ok(None);
    }
    let mut solver = Solver::new(problem, roots, Vec::new(), Recipe::of(options))?;
    if !solver
        .root_finder(&*SolveOptions::default().linalg)
        .solve_fixed(stop)
    {
        return Ok(None);
    }
    solver.accuracy = Some(measure(&solver, &TestOptions::default())?.accuracy());
    Ok(Some(solver))
}

/// Says so if rounded decimals are what leaves a system without roots.
pub(crate) fn explain_no_roots(problem: &Problem, options: &Options, stop: &dyn Fn() -> bool) {
    let system = problem.system();
    if system.input_count() == 0
        && let Some(error) = near_miss(system, &*SolveOptions::default().linalg, stop)
    {
        (options.observer)(Event::Warning(format!(
            "the system has no roots because its decimals are rounded: decimals are exact numbers, \
             there are more equations ({}) than unknowns ({}), and a point solves them all only to \
             a relative {:.0e}. Write the constants exactly, as in 1/3 or sqrt(2), or leave out the \
             spare equations",
            system.equations.len(),
            system.unknown_count(),
            error.max(f64::EPSILON),
        )));
    }
}
