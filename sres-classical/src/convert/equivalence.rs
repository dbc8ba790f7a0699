//! The paper's definition of equivalent solvers, checked exactly.

use sres_lang::System;
use sres_poly::{Monomial, Polynomial, Zp};
use sres_template::{Action, Row, Template};

use crate::modular::{ActionMatrix, Dense, fill, gauss_jordan, instance, product};

/// Step 6 of the sparse resultant method.
struct SchurComplement {
    /// Â₁₂⁻¹·Â₁₁.
    eliminated: Dense,
    /// X.
    matrix: Dense,
}

impl SchurComplement {
    /// Builds the resultant matrix of the equations and x − u₀, and inverts its block Â₁₂.
    fn new(equations: &[Polynomial<Zp>], template: &Template) -> Option<Self> {
        let (first, second) = (&template.basis, eliminated_monomials(template));
        let upper = || template.offline_rows.iter().chain(&template.rows);
        let size = second.len();
        let mut joined = fill(equations, upper(), &second)?;
        for (place, line) in joined.iter_mut().enumerate() {
            line.extend((0..size).map(|col| Zp::new((col == place).into())));
        }
        let joined = gauss_jordan(joined).filter(|lines| lines.len() == size)?;
        let inverse: Dense = joined.iter().map(|line| line[size..].to_vec()).collect();
        let eliminated = product(&inverse, &fill(equations, upper(), first)?, first.len());

        // One term of t·(x − u₀) gives the identity on B₁, and the other the block that is left.
        let one = Monomial::one(first.first()?.exponents().len());
        let (term, shift) = match template.action {
            Action::Unknown(x) => ((one.times_power(x, 1), Zp::new(1)), one),
            Action::Inverse(x) => ((one.clone(), Zp::new(-1)), one.times_power(x, -1)),
            Action::Form(_) => return None,
        };
        let extra = [Polynomial::new(vec![term])];
        let multiple = |monomial| Row {
            equation: 0,
            multiplier: monomial * &shift,
        };
        let lower: Vec<Row> = first.iter().map(multiple).collect();
        let mut matrix = fill(&extra, &lower, first)?;
        let correction = product(&fill(&extra, &lower, &second)?, &eliminated, first.len());
        for (entry, &part) in matrix.iter_mut().flatten().zip(correction.iter().flatten()) {
            *entry = *entry - part;
        }
        Some(Self { eliminated, matrix })
    }
}

/// B₂.
fn eliminated_monomials(template: &Template) -> Vec<Monomial> {
    [&template.excess[..], &template.reducible].concat()
}

/// Whether the Gauss-Jordan elimination of one is the product Â₁₂⁻¹·Â₁₁ of the other, and the action
/// matrix is the Schur complement. In the second partition it is minus the Schur complement.
pub fn check_equivalence(
    system: &System,
    resultant: &Template,
    action: &Template,
    seed: u64,
) -> Result<(), &'static str> {
    // Not the instance that the templates were found on.
    let equations = |template: &Template| {
        instance(system, &template.formulation, !seed).ok_or("the equations cannot be formed")
    };
    let schur = SchurComplement::new(&equations(resultant)?, resultant)
        .ok_or("the resultant matrix has no Schur complement")?;
    let eliminated = ActionMatrix::new(&equations(action)?, action)
        .ok_or("the elimination template does not reduce its monomials to its basis")?;
    if resultant.size() != action.size() {
        return Err("their sizes differ");
    }
    // The rows of a Rabinowitsch unknown come last, and have no counterpart.
    if !eliminated.eliminated.starts_with(&schur.eliminated) {
        return Err("their eliminated blocks differ");
    }
    let sign = Zp::new(if matches!(resultant.action, Action::Inverse(_)) {
        -1
    } else {
        1
    });
    let signed = schur.matrix.iter().flatten().map(|&entry| sign * entry);
    if !signed.eq(eliminated.matrix.into_iter().flatten()) {
        return Err("the action matrix is not the Schur complement");
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use sres_backends::{Ideal, ModularField};
    use sres_lang::Problem;
    use sres_poly::{Node, Polynomial, Rng};
    use sres_template::Context;

    use super::*;
    use crate::u_templates;

    #[test]
    fn two_valid_templates_that_differ_are_not_equivalent() {
        let text = "inputs = ['a[10, 2]']\nunknowns = ['x', 'y']\nequations = [\"a' * monomials([x; y], 3)\"]";
        let problem = Problem::parse("cubics", text).unwrap();
        let system = problem.system();
        let instance = system
            .sample
            .draw::<Zp>(&system.graph, &mut Rng::with_seed(0));
        let values = instance.unwrap().values;
        let evaluate = |f: &Polynomial<Node>| f.map(|&node| values[node]);
        let context = Context {
            system,
            roots: 9,
            ideal: &Ideal {
                unknowns: 2,
                equations: system.equations.iter().map(evaluate).collect(),
                nonzero: Vec::new(),
            },
            field: &ModularField,
            algebra: &*sres_backends::algebra("builtin").unwrap(),
            effort: 0,
            seed: 0,
            stop: &|| false,
            progress: &|_, _| {},
        };
        // The u-resultant's rows reduce the products with every unknown.
        let template = u_templates(&context).unwrap().remove(0);
        let [by_x, by_y] = [0, 1].map(|unknown| Template {
            action: Action::Unknown(unknown),
            ..template.clone()
        });
        let check = |action: &Template| check_equivalence(problem.system(), &by_x, action, 0);
        assert_eq!(check(&by_x), Ok(()));
        assert_eq!(
            check(&by_y),
            Err("the action matrix is not the Schur complement")
        );
        let mut reordered = by_x.clone();
        reordered.basis.swap(0, 1);
        assert_eq!(check(&reordered), Err("their eliminated blocks differ"));
    }
}
