//! Rows that are eliminated once, at generation: those with constant coefficients, and those of a
//! sphere whose radius is an input.
//!
//! A sphere is eliminated as if its constant term were 1. Each weight then gets the power of that term
//! which keeps it homogeneous, as in the Schur complement reduction of Martyushev, Vráblíková and
//! Pajdla, "Optimizing elimination templates by greedy parameter search", 2022.

use std::collections::BTreeMap;

use sres_poly::{Graph, Monomial, Node, Polynomial, Rational};

use crate::allowance::Allowance;
use crate::gauss_jordan::{Sum, solve};

/// An equation q(x) + σ, in which q is a quadratic form with constant coefficients and σ varies.
pub(crate) struct Sphere {
    sigma: Node,
    unknowns: Vec<usize>,
}

impl Sphere {
    pub fn of(graph: &Graph, equation: &Polynomial<Node>) -> Option<Self> {
        let terms = equation.terms().iter();
        let (constant, form): (Vec<_>, Vec<_>) = terms.partition(|term| term.0.is_one());
        let &(ref one, sigma) = *constant.first()?;
        let fits =
            |term: &&(Monomial, Node)| term.0.degree() == 2 && graph.as_constant(term.1).is_some();
        let occurs = |&unknown: &usize| form.iter().any(|term| term.0.exponents()[unknown] != 0);
        let unknowns = Vec::from_iter((0..one.exponents().len()).filter(occurs));
        (form.len() > 1 && form.iter().all(fits) && graph.as_constant(sigma).is_none())
            .then_some(Self { sigma, unknowns })
    }

    fn degree(&self, monomial: &Monomial) -> i32 {
        let exponents = self.unknowns.iter().map(|&k| monomial.exponents()[k]);
        exponents.sum()
    }

    /// Whether an equation has one of its unknowns.
    pub fn meets(&self, equation: &Polynomial<Node>) -> bool {
        let holds = |m: &Monomial| self.unknowns.iter().any(|&k| m.exponents()[k] != 0);
        equation.support().any(holds)
    }
}

/// Whether each equation's rows can be eliminated offline. A sphere's can only if it shares no
/// unknown with another such equation, which would not be homogeneous.
pub(crate) fn offline_equations(graph: &Graph, equations: &[Polynomial<Node>]) -> Vec<bool> {
    let is_constant =
        |f: &Polynomial<Node>| (f.terms().iter()).all(|term| graph.as_constant(term.1).is_some());
    let mut offline = Vec::from_iter(equations.iter().map(is_constant));
    for (place, equation) in equations.iter().enumerate() {
        if let Some(sphere) = Sphere::of(graph, equation) {
            let mut others = equations.iter().zip(&offline);
            offline[place] = others.all(|(other, &is_offline)| !is_offline || !sphere.meets(other));
        }
    }
    offline
}

/// Columns that the offline rows eliminate, each as a sum of columns that they do not.
pub(crate) type Substitutions = BTreeMap<usize, Vec<(usize, Node)>>;

/// The columns of a template, and the spheres among the equations of its offline rows.
pub(crate) struct Elimination<'a> {
    pub monomials: &'a [Monomial],
    /// How many of them, from the first on, may be pivots.
    pub eliminated: usize,
    pub spheres: Vec<Sphere>,
}

impl Elimination<'_> {
    /// Each row pivots on its highest degree in the spheres' unknowns, so that none divides by its radius.
    pub fn run(
        &self,
        graph: &mut Graph,
        rows: &[Vec<(usize, Node)>],
        allowance: &Allowance,
    ) -> Option<Substitutions> {
        let rational = |&(column, node): &(usize, Node)| {
            let is_sigma = self.spheres.iter().any(|sphere| sphere.sigma == node);
            let value = graph.as_constant(node).cloned();
            Some((column, value.or_else(|| is_sigma.then(|| 1.into()))?))
        };
        let sum = |row: &Vec<(usize, Node)>| {
            let mut sum: Sum = row.iter().map(rational).collect::<Option<_>>()?;
            sum.sort_by_key(|term| term.0);
            Some(sum)
        };
        let degree = |monomial| self.spheres.iter().map(|each| each.degree(monomial)).sum();
        let pivots = self.monomials[..self.eliminated].iter();
        let solved = solve(
            &rows.iter().map(sum).collect::<Option<Vec<_>>>()?,
            &Vec::from_iter(pivots.map(|monomial| (degree(monomial), monomial))),
            allowance,
        )?;
        let with_nodes = |(column, sum): (usize, Sum)| {
            let term = |(other, weight)| (other, self.weight(graph, weight, [column, other]));
            (column, sum.into_iter().map(term).collect())
        };
        Some(solved.into_iter().map(with_nodes).collect())
    }

    /// The weight of the second column in the first.
    fn weight(&self, graph: &mut Graph, weight: Rational, columns: [usize; 2]) -> Node {
        let mut node = graph.constant(weight);
        for sphere in &self.spheres {
            let [own, other] = columns.map(|column| sphere.degree(&self.monomials[column]));
            for _ in 0..own.abs_diff(other) / 2 {
                node = match own > other {
                    true => graph.multiply(node, sphere.sigma),
                    false => graph.divide(node, sphere.sigma),
                };
            }
        }
        node
    }
}
