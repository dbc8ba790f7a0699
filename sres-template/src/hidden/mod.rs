//! A hidden-variable matrix M(x), from its stored form to a pencil.
//!
//! M(x)·b = 0 becomes linear in x once y holds b's monomials times powers of x. Each monomial gets
//! only as many powers as its own column needs, which spares most parasitic eigenvalues.

mod pencil;

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use sres_lang::System;
use sres_poly::{Graph, Monomial, Node, Scalar};

use crate::{Error, Row, Size};
pub use pencil::{Parasite, Pencil};

/// No pencil is larger than this, before its parasitic eigenvalues are removed.
const MOST_ENTRIES_OF_Y: usize = 1000;

/// What a solver file stores of a hidden-variable resultant.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct HiddenTemplate {
    /// The hidden unknown x.
    pub unknown: usize,
    /// The rows of M(x), which are as many as their monomials in the other unknowns.
    pub rows: Vec<Row>,
    /// How many infinite eigenvalues each round removes.
    pub infinite: Vec<usize>,
    /// The same for parasitic zeros.
    pub zero: Vec<usize>,
}

/// A [`HiddenTemplate`] as a pencil of graph nodes.
#[derive(Clone, Debug)]
pub struct HiddenLayout {
    /// The stored form.
    pub template: HiddenTemplate,
    /// The system's graph.
    pub graph: Graph,
    /// The entries of y.
    pub monomials: Vec<Monomial>,
    /// Each row's terms: an entry of y, whether x multiplies it, and the coefficient.
    rows: Vec<Vec<(usize, bool, Node)>>,
    /// For each unknown, the places in y of every pair (m, unknown·m).
    pub ratios: Vec<Vec<(usize, usize)>>,
}

impl HiddenLayout {
    /// Lays out a template, or says that it is not one of `system`.
    pub fn new(system: &System, template: HiddenTemplate) -> Result<Self, Error> {
        Self::build(system, template)
            .ok_or_else(|| Error::bad_input("the hidden-variable matrix does not fit the problem"))
    }

    fn build(system: &System, template: HiddenTemplate) -> Option<Self> {
        let (hidden, unknowns) = (template.unknown, system.unknown_count());
        let fits = |row: &Row| {
            let exponents = row.multiplier.exponents();
            let is_small = exponents
                .iter()
                .all(|&exponent| i16::try_from(exponent).is_ok());
            is_small && exponents.len() == unknowns && exponents.get(hidden) == Some(&0)
        };
        (template.rows.len() <= MOST_ENTRIES_OF_Y && template.rows.iter().all(fits))
            .then_some(())?;
        let multiple = |row: &Row| {
            let terms = system.equations.get(row.equation)?.terms().iter();
            Some(
                terms
                    .map(|(m, node)| (m * &row.multiplier, *node))
                    .collect::<Vec<_>>(),
            )
        };
        let multiples: Vec<_> = template.rows.iter().map(multiple).collect::<Option<_>>()?;
        let mut powers: BTreeMap<Monomial, i32> = BTreeMap::new();
        for (monomial, _) in multiples.iter().flatten() {
            let most = powers.entry(visible_part(monomial, hidden)).or_insert(1);
            *most = monomial.exponents()[hidden].max(*most);
        }
        let size: usize = powers.values().map(|&count| count as usize).sum();
        let mut rounds = template.infinite.iter().chain(&template.zero);
        let left = rounds.try_fold(size, |left, &count| {
            left.checked_sub(count).filter(|_| count > 0)
        })?;
        (powers.len() == multiples.len() && size <= MOST_ENTRIES_OF_Y && left > 0).then_some(())?;

        let mut monomials: Vec<Monomial> = (powers.iter())
            .flat_map(|(m, &count)| (0..count).map(|power| m.times_power(hidden, power)))
            .collect();
        monomials.sort();
        let place = |monomial: &Monomial| monomials.binary_search(monomial).ok();
        let term = |(monomial, node): &(Monomial, Node)| match place(monomial) {
            Some(entry) => Some((entry, false, *node)),
            None => Some((place(&monomial.times_power(hidden, -1))?, true, *node)),
        };
        let rows = multiples
            .iter()
            .map(|terms| terms.iter().map(term).collect());
        let pairs = |unknown| {
            let pair = |low: usize| Some((low, place(&monomials[low].times_power(unknown, 1))?));
            let pairs: Vec<_> = (0..size).filter_map(pair).collect();
            (unknown == hidden || !pairs.is_empty()).then_some(pairs)
        };
        Some(Self {
            rows: rows.collect::<Option<_>>()?,
            ratios: (0..unknowns).map(pairs).collect::<Option<_>>()?,
            graph: system.graph.clone(),
            monomials,
            template,
        })
    }

    /// M(x) is R×R, and C − R eigenvalues are left.
    pub fn size(&self) -> Size {
        let removed: usize = self
            .template
            .infinite
            .iter()
            .chain(&self.template.zero)
            .sum();
        let rows = self.rows.len();
        Size {
            rows,
            cols: rows + self.monomials.len() - removed,
        }
    }

    /// The pencil whose terms have these values.
    pub fn pencil<S: Scalar + Copy>(&self, value: impl Fn(usize, bool, Node) -> S) -> Pencil<S> {
        let mut pencil = Pencil::zeros(self.monomials.len());
        for (row, terms) in self.rows.iter().enumerate() {
            for &(entry, is_multiplied, node) in terms {
                match is_multiplied {
                    false => pencil.a[row][entry] = value(entry, false, node),
                    true => pencil.b[row][entry] = -value(entry, true, node),
                }
            }
        }
        for (row, &(low, high)) in (self.rows.len()..).zip(&self.ratios[self.template.unknown]) {
            (pencil.a[row][high], pencil.b[row][low]) = (S::whole(1), S::whole(1));
        }
        pencil
    }
}

/// A monomial without the hidden unknown.
pub fn visible_part(monomial: &Monomial, hidden: usize) -> Monomial {
    monomial.times_power(hidden, -monomial.exponents()[hidden])
}
