//! The conversions of Section 4, between an action matrix and a sparse resultant.
//!
//! Both methods eliminate the same rows, and differ in what they call them. Only the second
//! partition needs more: it acts by 1/x, which is no polynomial, so its action matrix is that of a
//! new unknown λ with λ·x = 1.

mod equivalence;

use sres_poly::Monomial;

use crate::template::{Action, Reciprocal, Row, Template};
use crate::{Error, Method, Solver};
use equivalence::check_equivalence;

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
    let Some((first, fallbacks)) = solver.templates.split_first() else {
        return Err(unmet(match solver.roots {
            0 => "the system has no roots, and so no matrix".into(),
            _ => "a hidden-variable solver has no elimination template".into(),
        }));
    };
    let convert = |template| convert_template(solver, template, to);
    let mut templates = vec![convert(first)?];
    templates.extend(fallbacks.iter().flat_map(convert));
    let mut recipe = solver.recipe.clone();
    recipe.method = to;
    let mut converted = Solver::new(&solver.problem, solver.roots, templates, recipe)?;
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

fn unmet(condition: String) -> Error {
    Error::no_solver(format!("the solver cannot be converted: {condition}"))
}

fn convert_template(solver: &Solver, template: &Template, to: Method) -> Result<Template, Error> {
    let system = solver.problem.system();
    if template.basis.len() > solver.roots {
        return Err(unmet(format!(
            "it has more eigenvalues ({}) than roots ({}), so its monomials are no basis of the quotient ring",
            template.basis.len(),
            solver.roots
        ))
        .with_help("generate it with `--goal small` or `--method action`"));
    }
    let own = system.unknown_count();
    let equations = system.equations.len() + template.formulation.reciprocals.len();
    let (resultant, action) = match (&template.action, template.formulation.reciprocals.last()) {
        (&Action::Unknown(acting), Some(&Reciprocal::Unknown(inverted)))
            if acting + 1 == own + template.formulation.reciprocals.len() =>
        {
            (
                without_rabinowitsch(template, inverted, equations - 1),
                template.clone(),
            )
        }
        (Action::Unknown(_), _) => (template.clone(), template.clone()),
        (&Action::Inverse(inverted), _) if inverted < own => (
            template.clone(),
            with_rabinowitsch(template, inverted, equations),
        ),
        _ => {
            return Err(unmet("its action is not one of the problem's unknowns".into())
                .with_help("generate it with `--method resultant` or `--method action`, which act by one unknown wherever one separates the roots"));
        }
    };
    check_equivalence(system, &resultant, &action, solver.recipe.seed).map_err(|fault| {
        Error::no_solver(format!("the two solvers are not equivalent: {fault}"))
            .with_help("make the solver again from its problem file with `sres gen`")
    })?;
    let template = if to == Method::Action {
        action
    } else {
        resultant
    };
    Ok(Template {
        method: to,
        ..template
    })
}

/// C1A′ to C6A′. The rows (b/x)·(λ·x − 1) are constant, so they are eliminated offline and the size
/// stays the same. `equation` is the place that λ·x − 1 gets.
fn with_rabinowitsch(resultant: &Template, inverted: usize, equation: usize) -> Template {
    let lambda = resultant.basis[0].exponents().len();
    let mut action = resultant.map_monomials(|m| Monomial::new([m.exponents(), &[0]].concat()));
    action
        .formulation
        .reciprocals
        .push(Reciprocal::Unknown(inverted));
    action.action = Action::Unknown(lambda);
    for monomial in &action.basis {
        let multiplier = monomial.times_power(inverted, -1);
        action.offline_rows.push(Row {
            equation,
            multiplier,
        });
        action.reducible.push(monomial.times_power(lambda, 1));
    }
    action
}

/// The way back. `equation` is the place of λ·x − 1.
fn without_rabinowitsch(action: &Template, inverted: usize, equation: usize) -> Template {
    let lambda = action.basis[0].exponents().len() - 1;
    let mut resultant = action.clone();
    resultant.formulation.reciprocals.pop();
    resultant.action = Action::Inverse(inverted);
    resultant
        .offline_rows
        .retain(|row| row.equation != equation);
    resultant.reducible.retain(|m| m.exponents()[lambda] == 0);
    resultant.map_monomials(|m| Monomial::new(m.exponents()[..lambda].into()))
}
