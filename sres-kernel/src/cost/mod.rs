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
use crate::samples::quantile;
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
/// A kernel is given up once it is so many of a rival's calls behind: more than a few safe paths take.
const HOPELESS_LAG: f64 = 40.0;

/// The nanoseconds of a single call with four lanes.
#[derive(Clone, Copy, Debug)]
pub struct Cost {
    /// What decides, with the safe path as often as it was taken.
    pub mean: f64,
    /// What the fast path alone takes, unless most instances leave it.
    pub median: f64,
}

impl Plan {
    /// The cost on `system`'s sampled instances. It stops drawing them after about `budget` nanoseconds
    /// of that time, which take some 200 times as long here, or after more if even its quickest call is
    /// slow. It stops early once it is far behind a `rival`'s mean. `None` if none can be drawn.
    pub fn cost(&self, system: &System, max_roots: usize, budget: f64, rival: f64) -> Option<Cost> {
        let outputs = system.outputs.iter().map(|output| output.nodes.len());
        let mut runner = Runner::new(self, [system.input_count(), outputs.sum(), max_roots]);
        let (mut calls, mut quickest, mut spent) = (Vec::new(), f64::INFINITY, 0.0);
        loop {
            runner.solve(&sres_solve::draw(system, 0, calls.len()).ok()?.inputs);
            let now = runner.cycles() / CYCLES_IN_A_NANOSECOND;
            calls.push(now - spent);
            (quickest, spent) = (quickest.min(now - spent), now);
            let count = calls.len();
            let budgets = match count < *INSTANCES.start() {
                true => MOST_BUDGETS,
                false => (quickest / NOMINAL_CALL).clamp(1.0, MOST_BUDGETS),
            };
            let is_hopeless = spent > rival * (count as f64 + HOPELESS_LAG)
                || (count >= *INSTANCES.start() && quickest > rival);
            if count == *INSTANCES.end() || spent >= budgets * budget || is_hopeless {
                return Some(Cost {
                    mean: spent / count as f64,
                    median: quantile(calls, 0.5)?,
                });
            }
        }
    }
}
