//! A template as a sparse matrix of graph nodes, with its offline rows already eliminated.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::FxHashMap;
use sres_lang::System;
use sres_poly::{Graph, Monomial, Node, Product, Rational};

use super::{Action, Equations, Row, Template};
use crate::Error;
use crate::allowance::Allowance;
use crate::limits::MOST_OFFLINE_PRODUCTS;
use crate::offline::{Elimination, Sphere, Substitutions, offline_equations};

/// A sum of the layout's columns with constant weights. Without offline rows and linear forms, it
/// is one column with weight 1. Each weight is the float nearest to a constant of the layout's graph.
pub type Combination = Vec<(usize, f64)>;

/// A monomial whose value at a root follows from the eigenvector, up to their common scale.
#[derive(Clone, Debug)]
pub struct Known {
    /// The monomial.
    pub monomial: Monomial,
    /// Its value.
    pub value: Combination,
}

/// R rows over R + N columns: `[A₁₂, A₁₁]`. An eigenvector b₁ gives the last N columns' values,
/// and `−A₁₂ \ A₁₁ · b₁` those of the first R. Use them only through a [`Combination`].
#[derive(Clone, Debug)]
pub struct Layout {
    /// The system's graph with more nodes at its end.
    pub graph: Graph,
    /// Each row's entries, by column. After offline elimination, a few may be zero on every instance.
    /// Past the template's rows come those offline ones that give a reducible monomial by a sphere's radius.
    pub rows: Vec<Vec<(usize, Node)>>,
    /// Each column's monomial: excess, then reducible, then the basis. Its exponents are those of
    /// the system's unknowns, then of the reciprocals, then one for each back-substitution.
    pub monomials: Vec<Monomial>,
    /// The action. Its unknown may be a reciprocal, which is numbered after the system's own.
    pub action: Action,
    /// The action times each basis monomial: the N rows of the action matrix.
    pub products: Vec<Combination>,
    /// The basis, in order, and then the reducible monomials.
    pub known: Vec<Known>,
    /// For each of the system's unknowns x, the places in `known` of every pair (m, x·m).
    /// None is empty.
    pub ratios: Vec<Vec<(usize, usize)>>,
}

impl Layout {
    /// Lays out a template, or says why it is not one of `system`.
    pub fn new(system: &System, template: &Template) -> Result<Self, Error> {
        Self::within(system, template, &Allowance::new(usize::MAX))
    }

    /// The same for a search, which has no use for a template whose offline rows are past their limit.
    #[doc(hidden)]
    pub fn if_affordable(system: &System, template: &Template) -> Result<Option<Self>, Error> {
        let allowance = Allowance::new(MOST_OFFLINE_PRODUCTS);
        let layout = Self::within(system, template, &allowance);
        allowance.spend(0).map(|()| layout).transpose()
    }

    fn within(system: &System, template: &Template, allowance: &Allowance) -> Result<Self, Error> {
        let mut equations = template.formulation.apply(system)?;
        is_well_formed(template, equations.unknowns)
            .then(|| template.with_substitution_rows(&mut equations))
            .flatten()
            .and_then(|whole| Self::build(system.unknown_count(), equations, &whole, allowance))
            .ok_or_else(|| Error::bad_input("the template does not fit the problem"))
    }

    /// The constant of the graph that a weight of a [`Combination`] stands for. Arithmetic with more
    /// digits gains nothing unless it takes that.
    #[doc(hidden)]
    pub fn exact_weights(&self) -> impl Fn(f64) -> Node + use<> {
        let graph = &self.graph;
        let mut nodes = Vec::from_iter(graph.nodes().filter(|&x| graph.as_float(x).is_some()));
        // Of 1/3 and a decimal that rounds to the same float, elimination gives the shorter.
        nodes.sort_by_key(|&node| Reverse(graph.as_constant(node).map(Rational::denominator_ref)));
        let by_bits = |node| Some((graph.as_float(node)?.to_bits(), node));
        let constants = FxHashMap::from_iter(nodes.into_iter().filter_map(by_bits));
        move |weight| *constants.get(&weight.to_bits()).unwrap_or(&Node::ZERO)
    }

    fn build(
        own_unknowns: usize,
        equations: Equations,
        template: &Template,
        allowance: &Allowance,
    ) -> Option<Self> {
        let Equations {
            mut graph,
            unknowns,
            polynomials,
        } = equations;
        let all = [&template.excess[..], &template.reducible, &template.basis].concat();
        let place: FxHashMap<&Monomial, usize> = all.iter().zip(0..).collect();
        if place.len() != all.len() {
            return None;
        }
        let entries = |row: &Row| -> Option<Vec<(usize, Node)>> {
            let terms = polynomials.get(row.equation)?.terms().iter();
            Some(
                terms
                    .filter_map(|(m, node)| Some((*place.get(&(m * &row.multiplier))?, *node)))
                    .collect(),
            )
        };
        let offline = template
            .offline_rows
            .iter()
            .map(entries)
            .collect::<Option<Vec<_>>>()?;
        let used = BTreeSet::from_iter(template.offline_rows.iter().map(|row| row.equation));
        let used = Vec::from_iter(used.into_iter().map(|place| polynomials[place].clone()));
        (!offline_equations(&graph, &used).contains(&false)).then_some(())?;
        let elimination = Elimination {
            monomials: &all,
            eliminated: all.len() - template.basis.len(),
            spheres: used.iter().filter_map(|f| Sphere::of(&graph, f)).collect(),
        };
        let substitutions = elimination.run(&mut graph, &offline, allowance)?;
        let mut constant = substitutions.clone();
        let varying = varying_rows(&mut graph, &mut constant, template.excess.len());

        let kept: Vec<usize> = (0..all.len())
            .filter(|column| !constant.contains_key(column))
            .collect();
        let renumber = |column: &usize| kept.partition_point(|other| other < column);
        let renumbered = |sum: &[(usize, Node)]| {
            Vec::from_iter(sum.iter().map(|(other, weight)| (renumber(other), *weight)))
        };
        let expansion = |substitutions: &Substitutions, column: usize| {
            renumbered(
                substitutions
                    .get(&column)
                    .map_or(&[(column, Node::ONE)], Vec::as_slice),
            )
        };
        let mut rows = Vec::new();
        for row in &template.rows {
            let mut sums: BTreeMap<usize, Vec<Product>> = BTreeMap::new();
            for (column, node) in entries(row)? {
                let terms = expansion(&substitutions, column);
                allowance.spend(terms.len())?;
                for (target, weight) in terms {
                    sums.entry(target)
                        .or_default()
                        .push(Product::plus(weight, node));
                }
            }
            let sums = sums
                .into_iter()
                .map(|(column, terms)| (column, graph.sum(terms)));
            rows.push(sums.filter(|&(_, node)| node != Node::ZERO).collect());
        }
        rows.extend(varying.iter().map(|row| renumbered(row)));

        let mut value = |terms: &[(Monomial, f64)], times: &Monomial| -> Option<Combination> {
            let mut sum: BTreeMap<usize, Rational> = BTreeMap::new();
            for (monomial, scale) in terms {
                let column = place
                    .get(&(monomial * times))
                    .filter(|&&column| column >= template.excess.len())?;
                let scale = Rational::try_from(*scale).ok()?;
                for (target, weight) in expansion(&constant, *column) {
                    *sum.entry(target).or_default() += &scale * graph.as_constant(weight)?;
                }
            }
            let rounded = |(column, weight)| {
                let node = graph.constant(weight);
                Some((column, graph.as_float(node)?))
            };
            sum.into_iter().map(rounded).collect()
        };
        let action = template.action.terms(unknowns);
        let products = template
            .basis
            .iter()
            .map(|m| value(&action, m))
            .collect::<Option<_>>()?;
        let one = [(Monomial::one(unknowns), 1.0)];
        let known = (template.basis.iter().chain(&template.reducible))
            .map(|m| {
                Some(Known {
                    monomial: m.clone(),
                    value: value(&one, m)?,
                })
            })
            .collect::<Option<Vec<_>>>()?;
        Some(Self {
            ratios: ratios(&known, own_unknowns)?,
            monomials: kept.iter().map(|&column| all[column].clone()).collect(),
            action: template.action.clone(),
            graph,
            rows,
            products,
            known,
        })
    }
}

fn is_well_formed(template: &Template, unknowns: usize) -> bool {
    let rows = || template.rows.iter().chain(&template.offline_rows);
    let eliminated = || template.excess.iter().chain(&template.reducible);
    let substituted = template.back_substitutions.iter().map(|each| &each.row);
    let mut monomials = eliminated()
        .chain(&template.basis)
        .chain(rows().chain(substituted).map(|row| &row.multiplier));
    let is_small = |exponent: &i32| i16::try_from(*exponent).is_ok();
    let action_fits = match &template.action {
        Action::Unknown(unknown) | Action::Inverse(unknown) => *unknown < unknowns,
        Action::Form(weights) => weights.len() == unknowns,
    };
    action_fits
        && template.back_substitutions.len() < unknowns
        && !template.basis.is_empty()
        && rows().count() == eliminated().count()
        && monomials.all(|m| m.exponents().len() == unknowns && m.exponents().iter().all(is_small))
}

/// Takes out the substitutions of reducible columns whose weights vary, which no [`Combination`] can
/// hold. Each becomes a row with a pivot of −1 that no other row has.
fn varying_rows(
    graph: &mut Graph,
    substitutions: &mut Substitutions,
    first_reducible: usize,
) -> Vec<Vec<(usize, Node)>> {
    let varies = |sum: &[(usize, Node)]| sum.iter().any(|term| graph.as_constant(term.1).is_none());
    let reducible = substitutions.split_off(&first_reducible).into_iter();
    let (taken, constant): (Vec<_>, Vec<_>) = reducible.partition(|(_, sum)| varies(sum));
    substitutions.extend(constant);
    let row = |(column, sum)| [sum, vec![(column, graph.constant(-1))]].concat();
    taken.into_iter().map(row).collect()
}

fn ratios(known: &[Known], unknowns: usize) -> Option<Vec<Vec<(usize, usize)>>> {
    let place: FxHashMap<&Monomial, usize> =
        known.iter().map(|entry| &entry.monomial).zip(0..).collect();
    let pairs = |unknown| {
        let partner = |(low, entry): (usize, &Known)| {
            Some((low, *place.get(&entry.monomial.times_power(unknown, 1))?))
        };
        Some(
            known
                .iter()
                .enumerate()
                .filter_map(partner)
                .collect::<Vec<_>>(),
        )
        .filter(|pairs| !pairs.is_empty())
    };
    (0..unknowns).map(pairs).collect()
}
