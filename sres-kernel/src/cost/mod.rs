//! What a kernel costs, counted by running its plan on a model of a processor.
//!
//! The count is of the very code that is printed, so it holds the coefficients, the way back, and
//! the safe path as often as sampled instances take it. It is the same on every machine.

mod clock;
mod machine;
mod run;
mod screening;

pub use run::Runner;
pub use screening::least_operations;

use crate::plan::Plan;
use sres_lang::System;

/// The model's clock rate.
const CYCLES_IN_A_NANOSECOND: f64 = 3.5;
/// How many instances are run even past the budget, and how many at most.
const INSTANCES: std::ops::RangeInclusive<usize> = 8..=500;
/// A slow kernel's budget counts in calls of this many nanoseconds. Its safe path costs ten fast
/// ones, so a few instances would tell little of its mean.
const NOMINAL_CALL: f64 = 1.5e4;
/// No kernel gets more budgets than this.
const MOST_BUDGETS: f64 = 8.0;

impl Plan {
    /// The mean time of a single call with four lanes, on `system`'s sampled instances. It stops
    /// drawing them after about `budget` nanoseconds of that time, which take some 200 times as long
    /// here, or after more if even its quickest call is slow. `None` if none can be drawn.
    pub fn nanoseconds(&self, system: &System, max_roots: usize, budget: f64) -> Option<f64> {
        let outputs = system.outputs.iter().map(|output| output.nodes.len());
        let mut runner = Runner::new(self, [system.input_count(), outputs.sum(), max_roots]);
        let (mut count, mut quickest, mut spent) = (0, f64::INFINITY, 0.0);
        loop {
            runner.solve(&sres_solve::draw(system, 0, count).ok()?.inputs);
            let now = runner.cycles() / CYCLES_IN_A_NANOSECOND;
            (count, quickest, spent) = (count + 1, quickest.min(now - spent), now);
            let budgets = match count < *INSTANCES.start() {
                true => MOST_BUDGETS,
                false => (quickest / NOMINAL_CALL).clamp(1.0, MOST_BUDGETS),
            };
            if count == *INSTANCES.end() || spent >= budgets * budget {
                return Some(spent / count as f64);
            }
        }
    }
}
