//! A family in the search's own terms: with packed monomials, and the rules of its templates.

use rustc_hash::FxHashSet;
use sres_poly::{Node, Polynomial};
use sres_template::{Context, Error, Family, Formulation, Reduction};

use super::point::{Lattice, Point};

/// Which templates count as valid.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Rules {
    /// The paper's: A₁₂ has full column rank, and every equation has a row.
    Paper,
    /// Excess columns may be dependent, equations may be combined or left out, and rows with
    /// constant coefficients are free.
    Relaxed,
}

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
}

/// An equation a·x + b, which gives x where the monomials of a and b are known.
pub(super) struct Linear {
    pub(super) equation: usize,
    pub(super) monomials: Vec<Point>,
}

pub(super) struct PackedFamily {
    pub(super) shared: Family,
    pub(super) rules: Rules,
    pub(super) lattice: Lattice,
    pub(super) roots: usize,
    pub(super) equations: Vec<Equation>,
}

impl PackedFamily {
    /// `None` if the monomials cannot be packed.
    pub(super) fn new(
        context: &Context,
        formulation: Formulation,
        rules: Rules,
    ) -> Result<Option<Self>, Error> {
        let shared = Family::new(context, formulation)?;
        let monomials = shared.polynomials.iter().flat_map(Polynomial::support);
        let degree = monomials.map(|m| m.degree()).max().unwrap_or(0);
        let Some(lattice) = Lattice::new(shared.unknowns(), degree) else {
            return Ok(None);
        };
        let pack = |(f, &is_offline): (&Polynomial<Node>, &bool)| Equation {
            terms: (f.terms().iter())
                .map(|(m, node)| (lattice.pack(m.exponents()), *node))
                .collect(),
            is_offline: is_offline && rules == Rules::Relaxed,
        };
        Ok(Some(Self {
            equations: shared
                .polynomials
                .iter()
                .zip(&shared.offline)
                .map(pack)
                .collect(),
            roots: context.roots,
            shared,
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

    /// The equations that need a row in a template of this many run-time rows.
    pub(super) fn required_equations(&self, rows: usize) -> impl Iterator<Item = usize> {
        let (all, reduced) = match self.rules {
            Rules::Paper => (0..self.equations.len(), &[][..]),
            Rules::Relaxed => (0..0, self.shared.formulation.required_equations(rows)),
        };
        all.chain(reduced.iter().copied())
    }

    /// Whether every equation that needs a row has one.
    pub(super) fn has_required_rows(&self, shifts: &[Shift]) -> bool {
        let is_online = |shift: &&Shift| !self.equations[shift.equation].is_offline;
        self.required_equations(shifts.iter().filter(is_online).count())
            .all(|place| shifts.iter().any(|shift| shift.equation == place))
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

    /// The monomials of the equations that cost something at run time.
    pub(super) fn online_support(&self) -> Vec<Point> {
        let support = self.shared.online_support();
        support
            .iter()
            .map(|m| self.lattice.pack(m.exponents()))
            .collect()
    }

    /// The Gauss-Jordan elimination that pivots on the earliest of `order` that it can.
    pub(super) fn reduction(&self, order: &[Point]) -> Option<Reduction> {
        let order: Vec<_> = order
            .iter()
            .map(|&point| self.lattice.unpack(point))
            .collect();
        self.shared.reduction(&order)
    }
}
