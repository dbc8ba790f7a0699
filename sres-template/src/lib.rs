//! What every method is given, and what it ends in.
//!
//! A [`Template`] names monomials and equations, and is what a solver file stores. Its [`Layout`]
//! is the same thing as a sparse matrix of graph nodes, and is what solvers and emitters run.
//! The hidden-variable method has a [`HiddenTemplate`] and a [`HiddenLayout`] in their place.

#![forbid(unsafe_code)]
#![warn(clippy::disallowed_methods)]

mod allowance;
mod bernstein;
mod context;
mod error;
mod family;
mod formulation;
mod gauss_jordan;
mod hidden;
mod layout;
pub mod limits;
mod method;
mod offline;
mod size;
mod substitution;
mod weight;

use serde::{Deserialize, Serialize};
use sres_lang::System;
use sres_poly::{Monomial, Node, Operation, Product};

pub use bernstein::bernstein_bound;
pub use context::Context;
pub use error::{Error, ErrorKind};
pub use family::Family;
pub use formulation::{Equations, Formulation, Reciprocal, Reduction};
pub use hidden::{HiddenLayout, HiddenTemplate, Parasite, Pencil, visible_part};
pub use layout::{Combination, Known, Layout};
pub use method::Method;
pub use size::{Size, pareto_front};
pub use substitution::BackSubstitution;

/// The function whose values at the roots are the eigenvalues.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Action {
    /// An unknown: the paper's first partition.
    Unknown(usize),
    /// An unknown's reciprocal: the second partition, whose Schur complement is minus this action.
    Inverse(usize),
    /// A linear form, with a weight for each unknown in units of 1/[`Action::FORM_UNIT`].
    Form(Vec<i32>),
}

impl Action {
    /// The stored weight of a linear form that means 1.
    pub const FORM_UNIT: i32 = 1024;

    /// The sign that `keep` leaves the eigenvalues, if a rule such as `x > 0` names the action's
    /// unknown. A kernel then does not look for the others.
    pub fn kept_sign(&self, system: &System) -> Option<f64> {
        let (Self::Unknown(acting) | Self::Inverse(acting)) = *self else {
            return None;
        };
        let is_acting = |node| *system.graph.operation(node) == Operation::Unknown(acting);
        let mut strict = system.keep.iter().filter(|rule| !rule.or_equal);
        strict.find_map(|rule| match system.graph.operation(rule.node) {
            Operation::Sum(terms) => match terms[..] {
                [
                    Product {
                        left: Node::ONE,
                        right,
                        negative: true,
                    },
                ] if is_acting(right) => Some(-1.0),
                _ => None,
            },
            _ => is_acting(rule.node).then_some(1.0),
        })
    }

    /// The action as a Laurent polynomial.
    pub fn terms(&self, unknowns: usize) -> Vec<(Monomial, f64)> {
        let power = |unknown, exponent| Monomial::one(unknowns).times_power(unknown, exponent);
        match self {
            Self::Unknown(unknown) => vec![(power(*unknown, 1), 1.0)],
            Self::Inverse(unknown) => vec![(power(*unknown, -1), 1.0)],
            Self::Form(weights) => (weights.iter().enumerate())
                .filter(|(_, weight)| **weight != 0)
                .map(|(unknown, &weight)| {
                    (
                        power(unknown, 1),
                        f64::from(weight) / f64::from(Self::FORM_UNIT),
                    )
                })
                .collect(),
        }
    }
}

/// One equation times one monomial.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Row {
    /// The equation's place among those of the formulation.
    pub equation: usize,
    /// The monomial, from the paper's Tᵢ.
    pub multiplier: Monomial,
}

/// An elimination template. Its rows, offline ones included, are as many as its excess and
/// reducible monomials, and invertible on them (the paper's Â₁₂).
///
/// A monomial of a row that is in none of the three lists is a dependent excess column, and is
/// dropped. That falsifies the values of the excess monomials, but of no others.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Template {
    /// The method that found it.
    pub method: Method,
    /// How the problem's equations become those that the rows multiply.
    pub formulation: Formulation,
    /// The action.
    pub action: Action,
    /// The rows that are eliminated for each instance.
    pub rows: Vec<Row>,
    /// Rows with rational coefficients, or of a sphere. They are eliminated once and do not count in the size.
    pub offline_rows: Vec<Row>,
    /// Eliminated monomials whose values are not used.
    pub excess: Vec<Monomial>,
    /// Eliminated monomials that the rows write in the basis. They include action·basis outside
    /// the basis. Each unknown x is read from pairs (m, x·m) among these and the basis.
    pub reducible: Vec<Monomial>,
    /// The monomials of an eigenvector (B₁).
    pub basis: Vec<Monomial>,
    /// How the unknowns that have no such pair are found.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub back_substitutions: Vec<BackSubstitution>,
}

impl Template {
    /// The rows, and the rows plus the eigenproblem's size.
    pub fn size(&self) -> Size {
        let rows = self.rows.len() + BackSubstitution::ROWS * self.back_substitutions.len();
        Size {
            rows,
            cols: rows + self.basis.len(),
        }
    }

    /// The same template with every monomial changed.
    pub fn map_monomials(&self, change: impl Fn(&Monomial) -> Monomial) -> Self {
        let mut changed = self.clone();
        let Self {
            rows,
            offline_rows,
            excess,
            reducible,
            basis,
            back_substitutions,
            ..
        } = &mut changed;
        let multipliers = rows
            .iter_mut()
            .chain(offline_rows)
            .chain(back_substitutions.iter_mut().map(|each| &mut each.row))
            .map(|row| &mut row.multiplier);
        for monomial in multipliers.chain(excess).chain(reducible).chain(basis) {
            *monomial = change(monomial);
        }
        changed
    }
}
