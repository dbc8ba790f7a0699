//! The search for all roots of one instance. The first template nearly always finds them.

use sres_lang::System;
use sres_linalg::LinearAlgebra;
use sres_poly::{Complex64, Graph, Values};

use super::exact::Budget;
use super::root_set::RootSet;
use super::scales::{exponents, spread};
use super::source::{Attempt, Source};
use super::{Tables, exact, precise};

/// A coefficient this much smaller than another of its equation may be noise in place of a zero,
/// which would bring a root in from infinity.
const SUSPECT: f64 = 1e12;

/// With more roots than this, exact algebra and invariant subspaces are costly.
const FEW_ROOTS: usize = 16;

/// Products of up to seven numbers of these sizes stay within the range of floats.
const MODERATE: std::ops::Range<f64> = 1e-40..1e40;

/// Whether products of these numbers are likely to overflow or underflow on the way to a coefficient.
pub(super) fn is_extreme(inputs: &[f64]) -> bool {
    inputs
        .iter()
        .any(|&x| x != 0.0 && !MODERATE.contains(&x.abs()))
}

/// What stays the same for every instance.
pub struct RootFinder<'a> {
    /// The equations.
    pub system: &'a System,
    /// The same, laid out for refinement.
    pub tables: &'a Tables,
    /// The root count.
    pub expected: usize,
    /// The template, then its fallbacks. Only a system without inputs may have none.
    pub sources: Vec<&'a dyn Source>,
    /// What does the elimination and the eigenproblem.
    pub linalg: &'a dyn LinearAlgebra,
}

impl RootFinder<'_> {
    /// The first source's graph, which begins with the system's.
    fn graph(&self) -> &Graph {
        self.sources
            .first()
            .map_or(&self.system.graph, |source| source.graph())
    }
}

/// The search on one instance.
pub(super) struct Search<'a> {
    pub finder: &'a RootFinder<'a>,
    pub inputs: &'a [f64],
    /// The first source's graph on the instance.
    pub values: Values<f64>,
    pub exponents: Vec<f64>,
    pub found: RootSet<'a>,
    /// The first template's candidates, once it has been tried.
    pub candidates: Vec<Complex64>,
}

impl<'a> Search<'a> {
    /// `None` if the instance has no finite equations.
    pub fn new(finder: &'a RootFinder<'a>, inputs: &'a [f64]) -> Option<Self> {
        let evaluate = |graph: &Graph| {
            let values = graph.evaluate(inputs).ok()?;
            match is_extreme(inputs) {
                true => Some(precise::evaluate(graph, inputs, &values)?.map(|x| x.rounded())),
                false => Some(values),
            }
        };
        // A template's own nodes may be undefined where the system's are not.
        let values = evaluate(finder.graph())
            .or_else(|| Self::without_template(finder, evaluate(&finder.system.graph)?))?;
        Self::on(finder, inputs, values)
    }

    /// The system's values, with zero for the first source's own nodes.
    pub fn without_template(finder: &RootFinder, system: Values<f64>) -> Option<Values<f64>> {
        let mut values = Values::new(finder.graph());
        finder
            .system
            .graph
            .nodes()
            .for_each(|node| values[node] = system[node]);
        Some(values)
    }

    pub fn on(finder: &'a RootFinder<'a>, inputs: &'a [f64], values: Values<f64>) -> Option<Self> {
        let mut found = RootSet::new(finder.tables, &values, finder.expected)?;
        let exponents = exponents(found.newton.table, &found.newton.coefficients);
        (found.newton.scales.iter_mut().zip(&exponents))
            .for_each(|(scale, e)| *scale = libm::exp2(*e));
        Some(Self {
            finder,
            inputs,
            values,
            exponents,
            found,
            candidates: Vec::new(),
        })
    }

    pub fn first_attempt(&self) -> Attempt<'_> {
        Attempt {
            values: &self.values,
            exponents: &self.exponents,
            variant: 0,
            linalg: self.finder.linalg,
        }
    }

    /// The first template's candidates.
    pub fn first_candidates(&self) -> Vec<Complex64> {
        let first = self.finder.sources.first();
        (first.and_then(|source| source.candidates(self.first_attempt()))).unwrap_or_default()
    }

    /// Looks for roots of higher multiplicity among the first template's candidates, at little cost.
    pub fn resolve_first(&mut self, candidates: &[Complex64]) {
        if self.finder.expected <= FEW_ROOTS {
            self.resolve_clusters(self.finder.sources[0], 0, candidates);
        } else {
            self.resolve_means(candidates);
        }
    }

    /// Polishes the first template's candidates.
    pub fn with_first_try(mut self) -> Self {
        self.candidates = self.first_candidates();
        self.found.add_candidates(&self.candidates);
        self
    }

    /// Whether no coefficient is so small that it may be noise.
    pub fn is_even(&self) -> bool {
        spread(self.found.newton.table, &self.found.newton.coefficients) < SUSPECT
    }

    /// Whether every root is found, and none is in any doubt.
    pub fn is_done(&self) -> bool {
        self.is_even() && self.found.is_complete() && self.found.is_sharp(!self.inputs.is_empty())
    }

    /// Whether exact algebra is quick enough to come before the other steps of a rescue.
    pub fn is_small(&self) -> bool {
        self.inputs.is_empty() || self.finder.expected <= FEW_ROOTS
    }

    /// Replaces what was found by the exact roots, if they can be had.
    pub fn solve_exactly(&mut self) -> bool {
        let RootFinder {
            system,
            expected,
            linalg,
            ..
        } = *self.finder;
        let roots = match self.inputs {
            [] => self.finder.fixed_roots(&|| false).cloned(),
            inputs => exact::roots(
                system,
                inputs,
                expected,
                linalg,
                &Budget::new(exact::WORK_EACH, &|| false),
            ),
        };
        roots.map(|roots| self.found.roots = roots).is_some()
    }
}
