//! The equations that a template's rows are multiples of, with their values in the rank field.

use rustc_hash::FxHashMap;
use sres_backends::{Coefficients, eliminate, full_set};
use sres_poly::{Monomial, Node, Polynomial};

use crate::offline::offline_equations;
use crate::{Context, Error, Formulation, Reduction};

/// One formulation of a system, on one random instance.
pub struct Family {
    /// How the system's equations were changed.
    pub formulation: Formulation,
    /// The changed equations: the system's, then one for each reciprocal.
    pub polynomials: Vec<Polynomial<Node>>,
    /// The values of their coefficients.
    pub coefficients: Box<dyn Coefficients>,
    /// Whether each equation's rows are eliminated offline, and so cost nothing.
    pub offline: Vec<bool>,
    /// How many unknowns the system has. The formulation's reciprocals follow them.
    pub own_unknowns: usize,
}

impl Family {
    /// Applies a formulation, and draws the instance of the context's seed.
    pub fn new(context: &Context, formulation: Formulation) -> Result<Self, Error> {
        let system = context.system;
        let equations = formulation.apply(system)?;
        let graph = &equations.graph;
        let mut offline = offline_equations(graph, &equations.polynomials);
        // A system that never changes is solved once, so exact elimination would only slow it.
        if system.input_count() == 0 || !offline.contains(&false) {
            offline.fill(false);
        }
        Ok(Self {
            coefficients: context.field.draw(graph, &system.sample, context.seed)?,
            offline,
            polynomials: equations.polynomials,
            own_unknowns: system.unknown_count(),
            formulation,
        })
    }

    /// How many unknowns there are, reciprocals included.
    pub fn unknowns(&self) -> usize {
        self.own_unknowns + self.formulation.reciprocals.len()
    }

    /// How many equations the system has. Those of the reciprocals follow them.
    pub fn own_equations(&self) -> usize {
        self.polynomials.len() - self.formulation.reciprocals.len()
    }

    /// A monomial in the system's unknowns as one in this family's.
    pub fn widen(&self, monomial: &Monomial) -> Monomial {
        let mut exponents = monomial.exponents().to_vec();
        exponents.resize(self.unknowns(), 0);
        Monomial::new(exponents)
    }

    /// A monomial of this family without its reciprocals.
    pub fn narrow(&self, monomial: &Monomial) -> Monomial {
        Monomial::new(monomial.exponents()[..self.own_unknowns].into())
    }

    /// The system's own equations that cost something at run time, each with its place.
    fn online(&self) -> impl Iterator<Item = (usize, &Polynomial<Node>)> {
        let own = self.polynomials[..self.own_equations()].iter().enumerate();
        own.filter(|&(place, _)| !self.offline[place])
    }

    /// The sorted monomials of those equations.
    pub fn online_support(&self) -> Vec<Monomial> {
        let mut all: Vec<Monomial> = self
            .online()
            .flat_map(|(_, f)| f.support().cloned())
            .collect();
        all.sort_unstable();
        all.dedup();
        all
    }

    /// Their Gauss-Jordan elimination that pivots on the earliest monomials of `order` that it can,
    /// unless it would change nothing. This family must have no reduction yet.
    pub fn reduction(&self, order: &[Monomial]) -> Option<Reduction> {
        Some(self.reduction_with_supports(order)?.0)
    }

    /// The same, and for each of its leads the places in `order` of that equation's monomials, the lead's
    /// own first. That takes far less than to make the family.
    pub fn reduction_with_supports(
        &self,
        order: &[Monomial],
    ) -> Option<(Reduction, Vec<Vec<usize>>)> {
        let line: FxHashMap<&Monomial, usize> = order.iter().zip(0..).collect();
        let mut entries = Vec::new();
        for (place, f) in self.online() {
            let entry = |(m, node): &(Monomial, Node)| Some((*line.get(m)?, place, *node));
            entries.extend(f.terms().iter().filter_map(entry));
        }
        let own = self.own_equations();
        let mut tableau = self.coefficients.tableau(order.len(), own, &entries);
        let mut pivots = eliminate(&mut *tableau, 0..order.len(), &mut full_set(own), &|| false)?;
        pivots.sort_by_cached_key(|&(line, _)| self.narrow(&order[line]));
        let (lines, mut equations): (Vec<usize>, Vec<usize>) = pivots.iter().copied().unzip();
        let at_pivots = entries.iter().filter(|entry| lines.contains(&entry.0));
        (at_pivots.count() > lines.len()).then_some(())?;
        let support = |&(lead, slot): &(usize, usize)| {
            let has = |line: &usize| !lines.contains(line) && !tableau.is_zero(*line, slot);
            Vec::from_iter([lead].into_iter().chain((0..order.len()).filter(has)))
        };
        let supports = pivots.iter().map(support).collect();
        let leads = Vec::from_iter(lines.iter().map(|&line| self.narrow(&order[line])));
        equations.sort_unstable();
        Some((Reduction { equations, leads }, supports))
    }
}
