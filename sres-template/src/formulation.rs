//! Equations with the same roots as a problem's, but better suited to a template.

use serde::{Deserialize, Serialize};
use sres_lang::System;
use sres_poly::{Graph, Monomial, Node, Polynomial, Rng, Zp};

use crate::Error;

/// Changes to a system's equations. The default is none.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Formulation {
    /// Applied first.
    pub reduction: Option<Reduction>,
    /// Each appends an unknown t and an equation t·g − 1 (the Rabinowitsch trick).
    pub reciprocals: Vec<Reciprocal>,
}

/// Gauss-Jordan elimination on some equations: `coeffs(f, leads) \ f` takes the place of `f`.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Reduction {
    /// The places of the equations.
    pub equations: Vec<usize>,
    /// For each, the monomial that it alone keeps.
    pub leads: Vec<Monomial>,
}

/// The g of an equation t·g − 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Reciprocal {
    /// An unknown.
    Unknown(usize),
    /// One of the system's `nonzero` polynomials.
    Nonzero(usize),
}

/// The equations of a formulation.
#[derive(Clone, Debug)]
pub struct Equations {
    /// The system's graph with more nodes at its end.
    pub graph: Graph,
    /// How many unknowns there are: the system's, then the reciprocals.
    pub unknowns: usize,
    /// The equations.
    pub polynomials: Vec<Polynomial<Node>>,
}

impl Formulation {
    /// How many equations the Gauss-Jordan step combines.
    pub fn reduced_first(&self) -> usize {
        self.reduction
            .as_ref()
            .map_or(0, |step| step.equations.len())
    }

    /// The equations that must have a row in a template of this many run-time rows.
    ///
    /// A Gauss-Jordan step could make a small template look smaller by doing its work, so each
    /// equation that it combines needs a row. Beside three times as many rows it is a trifle.
    pub fn required_equations(&self, rows: usize) -> &[usize] {
        match &self.reduction {
            Some(step) if rows < 3 * step.equations.len() => &step.equations,
            _ => &[],
        }
    }

    /// The changed equations, or an error if this formulation is not one of `system`.
    pub fn apply(&self, system: &System) -> Result<Equations, Error> {
        let mut equations = Equations {
            graph: system.graph.clone(),
            unknowns: system.unknown_count(),
            polynomials: system.equations.clone(),
        };
        let misfit = || Error::bad_input("the template's equations do not fit the problem");
        if let Some(reduction) = &self.reduction {
            reduction.apply(system, &mut equations).ok_or_else(misfit)?;
        }
        for reciprocal in &self.reciprocals {
            reciprocal
                .append(system, &mut equations)
                .ok_or_else(misfit)?;
        }
        Ok(equations)
    }
}

impl Reduction {
    fn apply(&self, system: &System, equations: &mut Equations) -> Option<()> {
        let chosen = self
            .equations
            .iter()
            .map(|&place| system.equations.get(place));
        let chosen: Vec<&Polynomial<Node>> = chosen.collect::<Option<_>>()?;
        let size = chosen.len();
        if size != self.leads.len() || !(1..=system.equations.len()).contains(&size) {
            return None;
        }
        let mut others: Vec<Monomial> = chosen.iter().flat_map(|f| f.support().cloned()).collect();
        others.retain(|monomial| !self.leads.contains(monomial));
        others.sort_unstable();
        others.dedup();
        let block = |monomials: &[Monomial]| -> Vec<Node> {
            let entries = monomials
                .iter()
                .flat_map(|m| chosen.iter().map(|f| f.coefficient(m)));
            entries
                .map(|entry| entry.copied().unwrap_or(Node::ZERO))
                .collect()
        };
        let solved = equations
            .graph
            .solve(size, &block(&self.leads), &block(&others));
        // Two instances, so that a chance zero does not pass for a cancellation.
        let mut rng = Rng::with_seed(0);
        let first = system.sample.draw::<Zp>(&equations.graph, &mut rng)?.values;
        let second = system.sample.draw::<Zp>(&equations.graph, &mut rng)?.values;
        for (row, (&place, lead)) in self.equations.iter().zip(&self.leads).enumerate() {
            let terms = others
                .iter()
                .cloned()
                .zip(solved.iter().copied().skip(row).step_by(size));
            let terms =
                terms.filter(|&(_, node)| first[node].value() != 0 || second[node].value() != 0);
            equations.polynomials[place] =
                Polynomial::new(terms.chain([(lead.clone(), Node::ONE)]).collect());
        }
        Some(())
    }
}

impl Reciprocal {
    fn append(self, system: &System, equations: &mut Equations) -> Option<()> {
        let own = system.unknown_count();
        let inverted = match self {
            Self::Unknown(index) if index < own => {
                Polynomial::new(vec![(Monomial::unknown(own, index), Node::ONE)])
            }
            Self::Unknown(_) => return None,
            Self::Nonzero(index) => system.nonzero.get(index)?.clone(),
        };
        let earlier = equations.unknowns;
        let widened = |polynomial: &Polynomial<Node>, power: i32| -> Vec<(Monomial, Node)> {
            let widen = |(monomial, node): &(Monomial, Node)| {
                let mut exponents = monomial.exponents().to_vec();
                exponents.resize(earlier, 0);
                exponents.push(power);
                (Monomial::new(exponents), *node)
            };
            polynomial.terms().iter().map(widen).collect()
        };
        for polynomial in &mut equations.polynomials {
            *polynomial = Polynomial::new(widened(polynomial, 0));
        }
        equations.unknowns += 1;
        let mut terms = widened(&inverted, 1);
        terms.push((
            Monomial::one(equations.unknowns),
            equations.graph.constant(-1),
        ));
        equations.polynomials.push(Polynomial::new(terms));
        Some(())
    }
}
