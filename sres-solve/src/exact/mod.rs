//! The roots of equations whose coefficients are known exactly, with no template.
//!
//! Rounding blurs multiple, close and ill-conditioned roots, though a problem without inputs, or an
//! instance of short numbers, defines them exactly. So the work is split in two:
//!
//! 1. Whatever is a matter of zero or not is decided once, modulo a prime: the course of a Gröbner
//!    basis computation, how many roots are distinct, and at how many each unknown is zero.
//! 2. The numbers are computed along that course in wide floats, up to the multiplication matrices.
//!    Their eigenvectors locate the roots, or a rational univariate representation if some are multiple.
//!
//! The second part is repeated in more precision until every root is confirmed on the equations.

mod confirm;
mod eigenvectors;
mod equations;
mod number;
mod quotient;
mod trace;
mod univariate;

use std::cell::Cell;

use sres_lang::System;
use sres_linalg::LinearAlgebra;
use sres_poly::Zp;

use crate::located::Located;
use confirm::Judge;
use eigenvectors::Action;
use equations::Equations;
use quotient::{Form, Staircase};
use trace::Trace;
use univariate::Profile;

/// The work for a problem without inputs: about a minute. A unit is a product and a sum in 256 bits.
pub(crate) const WORK_ONCE: u64 = 2_000_000_000;
/// The work for one instance among many: about a fifth of a second.
pub(crate) const WORK_EACH: u64 = 7_000_000;

/// Work that may still be done. It is counted and not timed, so every host gives the same answer.
pub(crate) struct Budget<'a> {
    left: Cell<u64>,
    stop: &'a dyn Fn() -> bool,
}

impl<'a> Budget<'a> {
    pub fn new(work: u64, stop: &'a dyn Fn() -> bool) -> Self {
        Self {
            left: work.into(),
            stop,
        }
    }

    /// Takes the cost of so many products and sums of this many words, or of residues for none.
    fn spend(&self, operations: usize, words: usize) -> Option<()> {
        let cost = (operations as u64).saturating_mul(cost_in_32nds(words)) / 32;
        let left = self.left.get().checked_sub(cost).filter(|_| !(self.stop)());
        self.left.set(left.unwrap_or(0));
        left.map(drop)
    }
}

/// A product takes a time that is quadratic in the words, and a sum one that is linear.
fn cost_in_32nds(words: usize) -> u64 {
    (2 + 4 * words + words * words) as u64
}

/// What is decided modulo the prime.
struct Course<'a> {
    equations: Equations<'a>,
    trace: Trace,
    staircase: Staircase,
    form: Form,
    profile: Profile,
}

/// Every root. `None` if a coefficient is not known exactly, the roots are more than `most`, or the
/// work is over budget.
pub(crate) fn roots(
    system: &System,
    inputs: &[f64],
    most: usize,
    linalg: &dyn LinearAlgebra,
    budget: &Budget,
) -> Option<Vec<Located>> {
    let equations = Equations::new(system, inputs)?;
    let trace = Trace::record(&equations.residues()?, equations.unknowns, budget)?;
    let staircase = Staircase::new(trace.basis(), equations.unknowns, most)?;
    if staircase.size() == 0 {
        return Some(Vec::new());
    }
    let ring = staircase.ring::<Zp>(trace.basis(), &trace.residues, 0, budget)?;
    let (form, profile) = Profile::of_separating_form(&ring, &equations.scales, budget)?;
    let course = Course {
        equations,
        trace,
        staircase,
        form,
        profile,
    };
    (course.roots::<4>(linalg, budget))
        .or_else(|| course.roots::<10>(linalg, budget))
        .or_else(|| course.roots::<24>(linalg, budget))
        .or_else(|| course.roots::<64>(linalg, budget))
}

impl Course<'_> {
    /// The roots, if floats of N words are enough to confirm them all.
    fn roots<const N: usize>(
        &self,
        linalg: &dyn LinearAlgebra,
        budget: &Budget,
    ) -> Option<Vec<Located>> {
        let polynomials = self.equations.wide::<N>()?;
        let values = self.trace.replay(&polynomials, budget)?;
        let ring = self
            .staircase
            .ring(self.trace.basis(), &values, N, budget)?;
        let judge = Judge {
            polynomials: &polynomials,
            scales: &self.equations.scales,
            reported: self.equations.reported(),
            counts: &self.profile.counts,
            budget,
        };
        let scales = &self.equations.scales;
        if self.profile.counts.distinct < self.staircase.size() {
            return judge.confirm(self.profile.guesses(&ring, &self.form, scales, budget)?);
        }
        let action = Action::new(&ring, &self.form, scales)?;
        (action
            .rounded_guesses(linalg)
            .and_then(|guesses| judge.confirm(guesses)))
        .or_else(|| judge.confirm(action.wide_guesses(budget)?))
    }
}
