//! One formulation of the equations, ready for rank tests.

use rustc_hash::FxHashSet;
use sres_backends::Coefficients;
use sres_poly::{Node, Polynomial};

use super::point::{Lattice, Point};
use super::{Rules, bits};
use crate::Error;
use crate::generate::Context;
use crate::template::{Formulation, Reduction};

/// One equation times one monomial: a row of the extended system.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct Shift {
    pub(super) equation: usize,
    pub(super) multiplier: Point,
}

pub(super) struct Equation {
    pub(super) terms: Vec<(Point, Node)>,
    /// Whether its rows are eliminated offline, and so cost nothing.
    pub(super) is_offline: bool,
    /// Whether a template must keep a row of it.
    pub(super) is_required: bool,
}

/// An equation a·x + b, which gives x where the monomials of a and b are known.
pub(super) struct Linear {
    pub(super) equation: usize,
    pub(super) monomials: Vec<Point>,
}

pub(super) struct Family {
    pub(super) formulation: Formulation,
    pub(super) rules: Rules,
    pub(super) lattice: Lattice,
    /// The unknowns that must be read back: all but the reciprocals.
    pub(super) own_unknowns: usize,
    pub(super) roots: usize,
    pub(super) equations: Vec<Equation>,
    pub(super) coefficients: Box<dyn Coefficients>,
}

impl Family {
    /// `None` if the monomials cannot be packed.
    pub(super) fn new(
        context: &Context,
        formulation: Formulation,
        rules: Rules,
    ) -> Result<Option<Self>, Error> {
        let system = context.system;
        let changed = formulation.apply(system)?;
        let degrees = changed
            .polynomials
            .iter()
            .flat_map(Polynomial::support)
            .map(|m| m.degree());
        let Some(lattice) = Lattice::new(changed.unknowns, degrees.max().unwrap_or(0)) else {
            return Ok(None);
        };
        let is_constant = |f: &Polynomial<Node>| {
            f.terms()
                .iter()
                .all(|term| changed.graph.as_constant(term.1).is_some())
        };
        let may_go_offline =
            rules == Rules::Relaxed && !changed.polynomials.iter().all(is_constant);
        let reduced = formulation
            .reduction
            .as_ref()
            .map_or(&[][..], |reduction| &reduction.equations);
        let equations = changed
            .polynomials
            .iter()
            .enumerate()
            .map(|(place, f)| Equation {
                terms: f
                    .terms()
                    .iter()
                    .map(|(m, node)| (lattice.pack(m.exponents()), *node))
                    .collect(),
                is_offline: may_go_offline && is_constant(f),
                // Without this, Gauss-Jordan would make a template look small by doing its work.
                is_required: rules == Rules::Paper || reduced.contains(&place),
            });
        Ok(Some(Self {
            equations: equations.collect(),
            coefficients: context
                .field
                .draw(&changed.graph, &system.sample, context.seed)?,
            own_unknowns: system.unknown_count(),
            roots: context.roots,
            formulation,
            rules,
            lattice,
        }))
    }

    pub(super) fn monomials(&self, shift: Shift) -> impl Iterator<Item = Point> {
        self.equations[shift.equation]
            .terms
            .iter()
            .map(move |term| term.0 + shift.multiplier)
    }

    /// The equations that can be solved for an unknown, shortest first. The paper solves none.
    pub(super) fn linear_in(&self, unknown: usize) -> Vec<Linear> {
        let power = |point| self.lattice.exponents(point).nth(unknown);
        let linear = |(equation, own): (usize, &Equation)| {
            let lowered = |&(point, _): &(Point, Node)| match power(point)? {
                0 => Some(point),
                1 => Some(point - self.lattice.unit(unknown)),
                _ => None,
            };
            let monomials = own.terms.iter().map(lowered).collect::<Option<_>>()?;
            let has_power = |wanted| own.terms.iter().any(|term| power(term.0) == Some(wanted));
            (self.rules == Rules::Relaxed && has_power(0) && has_power(1)).then_some(Linear {
                equation,
                monomials,
            })
        };
        let mut all: Vec<Linear> = self
            .equations
            .iter()
            .enumerate()
            .filter_map(linear)
            .collect();
        all.sort_by_key(|linear| linear.monomials.len());
        all
    }

    /// The monomials of these rows, sorted.
    pub(super) fn columns(&self, shifts: &[Shift]) -> Vec<Point> {
        let distinct: FxHashSet<Point> = shifts
            .iter()
            .flat_map(|&shift| self.monomials(shift))
            .collect();
        let mut columns: Vec<Point> = distinct.into_iter().collect();
        columns.sort_unstable();
        columns
    }

    /// Every row that has no monomial outside `columns`: the paper's T₁, …, Tₘ.
    pub(super) fn extend(&self, columns: &[Point]) -> Vec<Shift> {
        let inside: FxHashSet<Point> = columns.iter().copied().collect();
        let mut shifts = Vec::new();
        for (equation, own) in self.equations.iter().enumerate() {
            let all = columns.iter().map(|&column| Shift {
                equation,
                multiplier: column - own.terms[0].0,
            });
            shifts.extend(all.filter(|&shift| self.monomials(shift).all(|m| inside.contains(&m))));
        }
        shifts
    }

    /// Whether a template of this many rows may leave out required equations. Gauss-Jordan could
    /// make a small template look smaller by doing its work, but is a trifle beside a large one.
    pub(super) fn may_omit_equations(&self, rows: usize) -> bool {
        self.rules == Rules::Relaxed && rows >= 3 * self.equations.len()
    }

    /// Whether every equation that needs a row has one.
    pub(super) fn has_required_rows(&self, shifts: &[Shift]) -> bool {
        let has_row = |place| shifts.iter().any(|shift| shift.equation == place);
        self.may_omit_equations(shifts.len())
            || (0..self.equations.len())
                .all(|place| !self.equations[place].is_required || has_row(place))
    }

    /// The monomials that only one equation has, as the pivots of a Gauss-Jordan elimination do.
    pub(super) fn leads(&self) -> Vec<Point> {
        let online = self
            .equations
            .iter()
            .filter(|equation| !equation.is_offline);
        let mut all: Vec<Point> = online
            .flat_map(|equation| &equation.terms)
            .map(|term| term.0)
            .collect();
        all.sort_unstable();
        all.chunk_by(Point::eq)
            .filter(|same| same.len() == 1)
            .map(|same| same[0])
            .collect()
    }

    /// The monomials of the equations that cost something at run time, sorted.
    pub(super) fn online_support(&self) -> Vec<Point> {
        let online = (0..self.equations.len()).filter(|&place| !self.equations[place].is_offline);
        let unshifted = online.map(|equation| Shift {
            equation,
            multiplier: Point::default(),
        });
        self.columns(&unshifted.collect::<Vec<_>>())
    }

    /// The Gauss-Jordan elimination of the system's equations that pivots on the earliest of
    /// `monomials` that it can. `None` if there is nothing to eliminate.
    pub(super) fn reduction(&self, monomials: &[Point]) -> Option<Reduction> {
        let own = self.equations.len() - self.formulation.reciprocals.len();
        let mut entries = Vec::new();
        for (place, equation) in self.equations[..own]
            .iter()
            .enumerate()
            .filter(|(_, f)| !f.is_offline)
        {
            let line = |point| monomials.iter().position(|&other| other == point);
            entries.extend(
                equation
                    .terms
                    .iter()
                    .filter_map(|&(point, node)| Some((line(point)?, place, node))),
            );
        }
        let mut tableau = self.coefficients.tableau(monomials.len(), own, &entries);
        let mut unused = bits::full(own);
        let mut pattern = unused.clone();
        let mut pivots = Vec::new();
        for (line, &monomial) in monomials.iter().enumerate() {
            tableau.pattern(line, &mut pattern);
            if let Some(equation) = bits::first_common(&pattern, &unused) {
                tableau.exchange(line, equation);
                bits::clear(&mut unused, equation);
                pivots.push((equation, monomial));
            }
        }
        let (mut equations, mut leads): (Vec<usize>, Vec<Point>) = pivots.into_iter().unzip();
        equations.sort_unstable();
        leads.sort_unstable();
        let own_part = |lead| {
            sres_poly::Monomial::new(
                self.lattice
                    .exponents(lead)
                    .take(self.own_unknowns)
                    .collect(),
            )
        };
        (equations.len() > 1).then(|| Reduction {
            equations,
            leads: leads.into_iter().map(own_part).collect(),
        })
    }
}
