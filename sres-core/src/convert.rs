//! A solver of one method as the equivalent one of the other.

use sres_classical::convert_template;

use crate::{Error, Method, Options, Recipe, Solver, generate};

/// The equivalent solver of the other method: `to` is [`Method::Action`] or [`Method::Resultant`].
///
/// Success means that the paper's definition of equivalence holds: on a random instance over Z_p,
/// the action matrix and the Schur complement were each built by their own method's steps, and are
/// equal. A solver that is of the method `to` already goes through the same check.
///
/// The paper's conditions must hold: the action is one unknown or its reciprocal, and the
/// eigenproblem is no larger than the root count. Fallback templates that break them are left out.
pub fn convert(solver: &Solver, to: Method) -> Result<Solver, Error> {
    if !matches!(to, Method::Action | Method::Resultant) {
        return Err(Error::bad_input(format!(
            "a solver converts to `action` or `resultant`, not to `{to}`"
        )));
    }
    if solver.is_exact() {
        // It has no template to convert, so one is made by the method that is wanted.
        let Recipe {
            goal, effort, seed, ..
        } = solver.recipe;
        let options = Options {
            method: to,
            goal,
            effort,
            seed,
            ..Options::default()
        };
        return convert(&generate(solver.problem(), &options)?, to);
    }
    let Some((first, fallbacks)) = solver.templates.split_first() else {
        let condition = match solver.roots {
            0 => "the system has no roots, and so no matrix",
            _ => "a hidden-variable solver has no elimination template",
        };
        return Err(Error::no_solver(format!(
            "the solver cannot be converted: {condition}"
        )));
    };
    let convert = |template| {
        convert_template(
            solver.problem.system(),
            solver.roots,
            template,
            to,
            solver.recipe.seed,
        )
    };
    let mut templates = vec![convert(first)?];
    templates.extend(fallbacks.iter().flat_map(convert));
    let mut recipe = solver.recipe.clone();
    recipe.method = to;
    let mut converted = Solver::new(&solver.problem, solver.roots, templates, recipe)?;
    converted.written.clone_from(&solver.written);
    if let Some(accuracy) = solver.accuracy {
        let options = crate::TestOptions {
            instances: accuracy.instances.clamp(1, MOST_INSTANCES),
            seed: solver.recipe.seed,
            ..Default::default()
        };
        converted.accuracy = Some(crate::measure(&converted, &options)?.accuracy());
    }
    Ok(converted)
}

/// The accuracy is measured again, since fallbacks may be gone, on at most this many instances.
const MOST_INSTANCES: usize = 5000;
