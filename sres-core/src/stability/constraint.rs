//! Solvers that have roots only while the inputs satisfy a constraint exactly.
//!
//! Three ranges in a plane meet in a point if the sample computed them from that point, and in none
//! once they are measured. The equation that is one too many shows in the Jacobian at a root: its
//! row is a combination of earlier rows, but its change under noise is not the same combination.

use sres_lang::System;
use sres_poly::{Complex64, Values};
use sres_solve::draw;

use super::noise::{noisy, rng};
use super::truth::length;
use crate::Solver;
use crate::solver::written::{is_in_declared_unknowns, monomial_at};

/// Less than any measurement's noise, and more than the run-time solver takes for rounding.
const NOISE: f64 = 1e-5;
/// How many instances must all lose roots.
const INSTANCES: usize = 3;
/// The noise over which equations are differenced. Its square is at the level of rounding.
const DIFFERENCE: f64 = 1e-8;
/// A row of length 1 is a combination of others if they leave less than this of it.
const DEPENDENT: f64 = 1e-7;
/// An equation is contradicted if the others leave more than this share of its change.
const CONTRADICTED: f64 = 1e-3;

/// The evidence that a solver needs exact inputs.
#[derive(Clone, Debug, PartialEq)]
pub struct ExactConstraint {
    /// The relative noise at which instances lose roots.
    pub noise: f64,
    /// The places of equations that the earlier ones contradict under noise, if they are known.
    pub spare_equations: Vec<usize>,
}

/// Whether the sample constrains the inputs, and the solver loses roots without that constraint.
pub fn exact_constraint(solver: &Solver) -> Option<ExactConstraint> {
    let system = solver.problem().system();
    (!system.sample.leaves_inputs_free()).then_some(())?;
    let mut spare_equations = None;
    for index in 0..INSTANCES {
        let inputs = draw(system, 0, index).ok()?.inputs;
        let measured = noisy(system, &inputs, NOISE, &mut rng(0, "constraint", index));
        let exact = solver.solve(&inputs).ok()?;
        (solver.solve(&measured).ok()?.missing > exact.missing).then_some(())?;
        let root = exact.roots.first();
        spare_equations = spare_equations.or_else(|| spare(system, &inputs, &root?.unknowns));
    }
    Some(ExactConstraint {
        noise: NOISE,
        spare_equations: spare_equations.unwrap_or_default(),
    })
}

/// Gram-Schmidt on the Jacobian's rows, each of which carries its equation's change along.
fn spare(system: &System, inputs: &[f64], root: &[Complex64]) -> Option<Vec<usize>> {
    is_in_declared_unknowns(system).then_some(())?;
    let moved = noisy(system, inputs, DIFFERENCE, &mut rng(0, "spare", 0));
    let here: Values<f64> = system.graph.evaluate(inputs).ok()?;
    let there: Values<f64> = system.graph.evaluate(&moved).ok()?;
    let mut basis: Vec<(Vec<Complex64>, Complex64)> = Vec::new();
    let mut spare = Vec::new();
    for (place, equation) in system.equations.iter().enumerate() {
        let (mut row, mut change) = (vec![Complex64::ZERO; root.len()], Complex64::ZERO);
        for (monomial, node) in equation.terms() {
            change += monomial_at(monomial, root) * (there[*node] - here[*node]);
            for (unknown, &exponent) in monomial.exponents().iter().enumerate() {
                if exponent > 0 {
                    let lower = monomial_at(&monomial.times_power(unknown, -1), root);
                    row[unknown] += lower * here[*node] * f64::from(exponent);
                }
            }
        }
        let (size, mut changes) = (length(row.iter().copied()), change.l1_norm());
        for (other, other_change) in &basis {
            let weight: Complex64 = other.iter().zip(&row).map(|(a, b)| a.conj() * b).sum();
            (row.iter_mut().zip(other)).for_each(|(entry, part)| *entry -= weight * part);
            change -= weight * other_change;
            changes += (weight * other_change).l1_norm();
        }
        let rest = length(row.iter().copied());
        if rest > DEPENDENT * size {
            basis.push((row.iter().map(|x| x / rest).collect(), change / rest));
        } else if change.l1_norm() > CONTRADICTED * changes {
            spare.push(place);
        }
    }
    Some(spare)
}
