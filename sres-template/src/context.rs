//! What every method of finding templates is given.

use sres_backends::{Algebra, Ideal, RankField};
use sres_lang::System;

use crate::Size;

/// A problem whose roots are counted, with the backends and limits of one run.
pub struct Context<'a> {
    /// The equations.
    pub system: &'a System,
    /// How many roots a generic instance has, with multiplicity. At least one.
    pub roots: usize,
    /// The generic instance that they were counted on.
    pub ideal: &'a Ideal,
    /// Where ranks are tested.
    pub field: &'a dyn RankField,
    /// What gives bases of the quotient ring.
    pub algebra: &'a dyn Algebra,
    /// Steps grow in proportion to it. Zero asks for the first working template.
    pub effort: u32,
    /// The seed of every random choice.
    pub seed: u64,
    /// Whether to end now, with what has been found.
    pub stop: &'a (dyn Fn() -> bool + Sync),
    /// Hears the share of the work that is done, and the smallest template yet.
    pub progress: &'a (dyn Fn(f64, Option<Size>) + Sync),
}

impl Context<'_> {
    /// How much the effort buys in this rank field, where one unit buys `unit` in Z_p.
    pub fn affordable(&self, unit: u64) -> u64 {
        u64::from(self.effort).saturating_mul(unit) / self.field.slowdown().max(1)
    }

    /// The effort that the rank field can afford.
    pub fn affordable_effort(&self) -> usize {
        self.affordable(1) as usize
    }
}
