//! Equations that are linear in a few polynomials of the unknowns, such as the entries of skew(t)·R.
//!
//! Those polynomials become the unknowns, up to one scale, and the equations a null space. The
//! relations among them hold for all inputs, so they are found once, by interpolation over Z_p
//! (Kukelova, Kileel, Sturmfels and Pajdla, "A clever elimination strategy for efficient minimal
//! solvers", 2017). The way back is found by interpolation too.

mod inverse;
mod relations;
mod table;

use sres_poly::Node;

use crate::arena::{Arena, FREE_INSTANCES, Unknown};
use crate::count::Counter;
use crate::modular::{dependences, lift};
use crate::poly::{Poly, joint_support};
use crate::rules::{counted, null_space};
use crate::stage::Stage;
use crate::substitute::Images;
use relations::Relations;
use table::Table;

/// With more polynomials than this, or more unknowns left, the relations are too many to be of use.
const MOST_POLYNOMIALS: usize = 16;
const MOST_UNKNOWNS: usize = 5;

/// Relations of a higher degree cost more to expand than a parameter that is kept.
const HIGHEST_DEGREE: usize = 3;

pub fn apply(arena: &mut Arena, counter: &Counter, stage: &Stage) -> Option<Stage> {
    let is_data = |f: &Poly| !arena.has_constant_coefficients(f);
    (!stage.constraints.is_empty() && stage.equations.iter().all(is_data)).then_some(())?;
    let (polynomials, rows) = span(arena, &stage.equations)?;
    let left = polynomials.len().checked_sub(stage.equations.len() + 1)?;
    ((1..=MOST_UNKNOWNS).contains(&left) && polynomials.iter().any(|f| f.degree() > 1))
        .then_some(())?;
    null_space::has_full_rank(arena, &rows).then_some(())?;
    let mut parameters = stage.free_unknowns();
    parameters.retain(|&unknown| stage.may_divide_by(unknown));
    let some = (1..=2).contains(&parameters.len()).then_some(parameters);
    let mut choices = [Vec::new()].into_iter().chain(some);
    choices.find_map(|kept| implicitised(arena, counter, stage, &polynomials, &rows, &kept))
}

/// The fewest polynomials with constant coefficients that the equations are combinations of, and
/// each equation's weights.
fn span(arena: &mut Arena, equations: &[Poly]) -> Option<(Vec<Poly>, Vec<Vec<Node>>)> {
    let support = joint_support(equations);
    (support.len() <= MOST_POLYNOMIALS * MOST_POLYNOMIALS).then_some(())?;
    let column = |monomial: &Vec<Unknown>| {
        let nodes = equations.iter().map(|f| f.coefficient(monomial));
        Vec::from_iter(nodes.flat_map(|node| arena.fingerprint(node, FREE_INSTANCES)))
    };
    let dependent = dependences(&Vec::from_iter(support.iter().map(column)));
    let mut leads = Vec::from_iter(0..support.len());
    leads.retain(|&place| dependent.iter().all(|dependence| dependence.place != place));
    (leads.len() <= MOST_POLYNOMIALS).then_some(())?;
    let mut polynomials = Vec::from_iter(
        leads
            .iter()
            .map(|&lead| Poly::term(support[lead].clone(), Node::ONE)),
    );
    for dependence in dependent {
        for (lead, weight) in dependence.weights {
            let weight = arena.builder.constant(lift(weight)?);
            (polynomials[leads.binary_search(&lead).ok()?].0)
                .insert(support[dependence.place].clone(), weight);
        }
    }
    let row = |f: &Poly| {
        leads
            .iter()
            .map(|&lead| f.coefficient(&support[lead]))
            .collect()
    };
    Some((polynomials, equations.iter().map(row).collect()))
}

/// The stage in the polynomials, and in the `kept` unknowns.
fn implicitised(
    arena: &mut Arena,
    counter: &Counter,
    old: &Stage,
    polynomials: &[Poly],
    rows: &[Vec<Node>],
    kept: &[Unknown],
) -> Option<Stage> {
    let entries = arena.add_unknowns("entry", polynomials.len());
    let mut table = Table::new(arena, old, &entries, polynomials);
    let mut stage = old.clone();
    let values = inverse::way_back(arena, &mut stage, &mut table, &entries, polynomials, kept)?;
    stage.equations.clear();
    stage.exchange(arena, &values, &entries);

    let basis = null_space::basis(arena, rows);
    let coordinates = arena.add_unknowns("z", basis.len() - 1);
    let image = |(place, &entry)| {
        (
            entry,
            Poly::linear(
                &coordinates,
                basis.iter().map(|vector: &Vec<Node>| vector[place]),
            ),
        )
    };
    let images = Images::from_iter(entries.iter().enumerate().map(image));
    stage.substitute(arena, &images, &coordinates);
    stage.generic.extend(&coordinates);

    let mut relations = Relations::new(&entries, kept);
    for degree in 1..=HIGHEST_DEGREE {
        let more = relations.of_degree(arena, &table, degree)?;
        stage.equations.extend(
            more.iter()
                .map(|relation| arena.substitute(relation, &images)),
        );
        if !more.is_empty() && counter.check(arena, &stage).is_some() {
            let gone = arena.phrase(&Vec::from_iter(values.iter().map(|pair| pair.0)));
            stage.steps.push(format!(
                "The equations are linear in {} of {gone}. Their null space leaves {}, under {} that no input changes.",
                counted(entries.len(), "polynomial"),
                counted(stage.unknowns.len(), "unknown"),
                counted(stage.equations.len(), "relation"),
            ));
            return Some(stage);
        }
    }
    None
}
