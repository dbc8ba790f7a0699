//! The conversions of Section 4, between an action matrix and a sparse resultant.
//!
//! Both methods eliminate the same rows, and differ in what they call them. Only the second
//! partition needs more: it acts by 1/x, which is no polynomial, so its action matrix is that of a
//! new unknown λ with λ·x = 1.

mod equivalence;

use sres_lang::System;
use sres_poly::Monomial;
use sres_template::{Action, Error, Method, Reciprocal, Row, Template};

use equivalence::check_equivalence;

fn unmet(condition: String) -> Error {
    Error::no_solver(format!("the solver cannot be converted: {condition}"))
}

/// The equivalent template of the method `to`, checked on the instance over Z_p that `seed` draws.
pub fn convert_template(
    system: &System,
    roots: usize,
    template: &Template,
    to: Method,
    seed: u64,
) -> Result<Template, Error> {
    if template.basis.len() > roots {
        return Err(unmet(format!(
            "it has more eigenvalues ({}) than roots ({}), so its monomials are no basis of the quotient ring",
            template.basis.len(),
            roots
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
    check_equivalence(system, &resultant, &action, seed).map_err(|fault| {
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
