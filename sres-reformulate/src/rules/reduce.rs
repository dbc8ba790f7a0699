//! Lower and fewer equations with the same roots, in the same unknowns.

use sres_poly::{Node, Zp};

use crate::arena::Arena;
use crate::modular::{dependences, ratio};
use crate::poly::{Poly, degree_in, joint_support, quotient};
use crate::rules::counted;
use crate::rules::recognise::sphere_of;
use crate::stage::Stage;

/// Reduces each equation modulo the rotations and spheres, where that makes it lower or shorter.
pub fn modulo_constraints(arena: &mut Arena, stage: &mut Stage) {
    let mut has_changed = false;
    for constraint in stage.constraints.clone() {
        let unknowns = constraint.unknowns();
        let size = |f: &Poly| (f.degree_in(unknowns), f.0.len());
        stage.map_polynomials(|f| {
            let reduced = (f.degree_in(unknowns) > 1).then(|| constraint.normal_form(arena, f));
            let reduced = reduced.flatten().filter(|reduced| size(reduced) < size(f));
            has_changed |= reduced.is_some();
            reduced.unwrap_or_else(|| f.clone())
        });
    }
    if has_changed {
        stage.equations = arena.tidied(std::mem::take(&mut stage.equations));
    }
}

/// Puts the squared radius of a sphere in the place of x·x, in the equations whose degree in x that lowers.
pub fn modulo_a_sphere(arena: &mut Arena, stage: &mut Stage) -> bool {
    for place in 0..stage.equations.len() {
        let sphere = stage.equations[place].clone();
        let Some((unknowns, _)) = sphere_of(arena, &sphere) else {
            continue;
        };
        let mut changed = 0;
        for equation in stage.equations.iter_mut().filter(|f| **f != sphere) {
            let Some((_, rest)) = divided(arena, equation, &sphere) else {
                continue;
            };
            if rest.degree() > 0 && rest.degree_in(&unknowns) < equation.degree_in(&unknowns) {
                (*equation, changed) = (rest, changed + 1);
            }
        }
        if changed > 0 {
            let (names, equations) = (arena.phrase(&unknowns), counted(changed, "equation"));
            (stage.steps).push(format!(
                "The sphere of {names} lowers the degree of {equations}."
            ));
            stage.harmless_steps += 1;
            return true;
        }
    }
    false
}

/// Subtracts an equation from those that have the same leading powers with constant coefficients,
/// such as the x·x of several spheres.
pub fn common_leading_terms(arena: &mut Arena, stage: &mut Stage) -> bool {
    let leading = |f: &Poly| {
        let degree = f.degree();
        let is_leading = |m: &Vec<_>| {
            m.len() == degree && m.first() == m.last() && arena.is_constant(f.coefficient(m))
        };
        f.map_monomials(|m| (degree > 1 && is_leading(m)).then(|| m.clone()))
    };
    let parts = Vec::from_iter(stage.equations.iter().map(leading));
    let mut values =
        |f: &Poly| Vec::from_iter(f.coefficients().map(|c| arena.fingerprint(c, 1)[0]));
    let values = Vec::from_iter(parts.iter().map(&mut values));
    let mut changed = 0;
    for place in 0..parts.len() {
        let is_alike = |&first: &usize| {
            parts[first].0.len() > 1 && parts[first].support().eq(parts[place].support())
        };
        let multiple = |first: usize| Some((first, ratio(&values[place], &values[first])?));
        if let Some((first, weight)) = (0..place).filter(is_alike).find_map(multiple) {
            let weight = arena.builder.constant(weight);
            let multiple = arena.combination([(weight, &stage.equations[first])]);
            stage.equations[place] = arena.difference(&stage.equations[place], &multiple);
            changed += 1;
        }
    }
    stage.equations.retain(|f| !f.is_zero());
    if changed > 0 {
        let equations = counted(changed, "equation");
        (stage.steps).push(format!(
            "The leading terms of {equations} cancel against another's."
        ));
    }
    changed > 0
}

/// Divides each equation by the factors that cannot be zero, such as the 1 + s·s of a chart.
pub fn by_nonzero_factors(arena: &mut Arena, stage: &mut Stage) {
    for equation in &mut stage.equations {
        for factor in &stage.nonzero {
            while let Some((lower, _)) = divided(arena, equation, factor)
                .filter(|(lower, rest)| rest.is_zero() && lower.degree() > 0)
            {
                *equation = lower;
            }
        }
    }
}

/// The quotient and the remainder, for a divisor that is monic in one of its unknowns.
fn divided(arena: &mut Arena, dividend: &Poly, divisor: &Poly) -> Option<(Poly, Poly)> {
    let is_lead = |m: &&Vec<_>| m.len() == divisor.degree() && m.first() == m.last();
    let lead = divisor
        .support()
        .find(is_lead)
        .filter(|&lead| arena.is_constant(divisor.coefficient(lead)))?;
    let (unknown, scale) = (lead.get(..1)?, arena.reciprocal(divisor.coefficient(lead)));
    let (mut rest, mut parts) = (dividend.clone(), Vec::new());
    for degree in (lead.len()..=dividend.degree_in(unknown)).rev() {
        let top =
            rest.map_monomials(|m| quotient(m, lead).filter(|_| degree_in(m, unknown) == degree));
        let multiple = arena.product(&top, divisor);
        let negative = arena.negate(scale);
        rest = arena.combination([(Node::ONE, &rest), (negative, &multiple)]);
        parts.push(top);
    }
    Some((
        arena.combination(parts.iter().map(|part| (scale, part))),
        rest,
    ))
}

/// Drops one equation that follows linearly from others, as the third of a cross product does. Tidy
/// data may make those others dependent, so each takes up a multiple of it in general position.
pub fn dependent_equation(arena: &mut Arena, stage: &mut Stage) -> bool {
    let support = joint_support(&stage.equations);
    let nodes = (stage.equations.iter()).flat_map(|f| support.iter().map(|m| f.coefficient(m)));
    let values = arena
        .on_valid_instance(&Vec::from_iter(nodes))
        .unwrap_or_default();
    let rows = Vec::from_iter(values.chunks(support.len().max(1)).map(<[Zp]>::to_vec));
    let Some(dependence) = dependences(&rows).into_iter().next() else {
        return false;
    };
    let spare = stage.equations.remove(dependence.place);
    if !arena.has_constant_coefficients(&spare) {
        for (index, (row, _)) in dependence.weights.into_iter().enumerate() {
            let weight = arena.generic_constant(index);
            stage.equations[row] =
                arena.combination([(Node::ONE, &stage.equations[row]), (weight, &spare)]);
        }
    }
    let step = "An equation that follows from others is dropped.".to_owned();
    if !stage.steps.contains(&step) {
        stage.steps.push(step);
    }
    true
}
