//! The test of a finished solver, by which it is handed over or refused.

use sres_template::Context;

use super::Run;
use super::selector::{instances, microseconds};
use crate::stability::measure_until;
use crate::{Error, Options, Solver, Stability, TestOptions};

/// A solver that fails on more instances than this, in percent, is not handed over.
const MOST_FAILURES: f64 = 2.0;

/// Above this percentage of failures, other templates are tried.
const ACCEPTABLE_FAILURES: f64 = 0.5;

/// No solver is judged on fewer instances. One that fails 15% passes them once in 130 times.
const FEWEST_INSTANCES: usize = 30;

/// A solver that fails 2% passes this many without a failure once in 50 times.
const ENOUGH_INSTANCES: usize = 200;

/// The predicted microseconds that one test may take, unless it would have too few instances.
const MOST_MICROSECONDS: f64 = 20e6;

/// How many times longer a test is made when it has neither no failure nor very many.
const EXTENSION: usize = 4;

/// A failed instance takes every rescue step, which is slow. So a solver that fails half of this many
/// gets no longer test.
const PILOT_INSTANCES: usize = 6;

/// A solver, and how it did.
pub(super) struct Tested {
    pub(super) solver: Solver,
    pub(super) stability: Stability,
}

impl Tested {
    pub(super) fn is_acceptable(&self) -> bool {
        self.stability.fail_percent <= ACCEPTABLE_FAILURES
    }
}

impl Run<'_> {
    /// Measures a solver on enough instances to judge it.
    pub(super) fn test(&self, context: &Context, solver: Solver) -> Result<Tested, Error> {
        let affordable =
            ((MOST_MICROSECONDS / microseconds(solver.size())) as usize).max(FEWEST_INSTANCES);
        let enough = if context.effort == 0 {
            FEWEST_INSTANCES
        } else {
            ENOUGH_INSTANCES
        };
        let measure = |instances: usize| {
            let options = TestOptions {
                instances,
                seed: context.seed,
                ..TestOptions::default()
            };
            measure_until(&solver, &options, &|| self.clock.ends_test())
        };
        let stability = measure(PILOT_INSTANCES)?;
        if 2 * stability.failures >= PILOT_INSTANCES {
            return Ok(Tested { solver, stability });
        }
        let first = instances(context, solver.size())
            .max(enough)
            .min(affordable);
        let mut stability = measure(first)?;
        let is_open = stability.failures > 0 && stability.fail_percent <= 5.0 * MOST_FAILURES;
        if is_open && first < affordable && first < EXTENSION * ENOUGH_INSTANCES {
            let longer = measure(affordable.min(EXTENSION * first))?;
            stability = std::cmp::max_by_key(stability, longer, |test| test.instances);
        }
        Ok(Tested { solver, stability })
    }

    /// The solver with its accuracy, unless it is not known to be stable.
    pub(super) fn certify(&self, tested: Tested) -> Result<Solver, Error> {
        let Tested {
            mut solver,
            stability,
        } = tested;
        let (failures, instances) = (stability.failures, stability.instances);
        let has_inputs = self.problem.system().input_count() > 0;
        if has_inputs && instances < FEWEST_INSTANCES && 2 * failures < PILOT_INSTANCES {
            let done = format!("tested its solver on {FEWEST_INSTANCES} instances");
            return Err(self.clock.stopped_before(&done));
        }
        let outcome = format!(
            "the best solver found, of size {}, fails on {failures} of {instances} random instances",
            solver.size()
        );
        if stability.fail_percent > MOST_FAILURES {
            let error = Error::no_solver(format!("no stable solver: {outcome}"));
            return Err(error.with_help(self.remedy_for_instability()));
        }
        if failures > 0 {
            self.warn(outcome);
        }
        solver.accuracy = Some(stability.accuracy());
        solver.recipe.cut_short = self.clock.has_cut_short();
        Ok(solver)
    }

    /// What has not been tried yet.
    pub(super) fn remedy_for_instability(&self) -> String {
        let options = self.options;
        let has_inputs = self.problem.system().input_count() > 0;
        let remedies = [
            (options.size.is_some(), "leave out `--size`"),
            (options.method != crate::Method::Auto, "use `--method auto`"),
            (self.clock.has_cut_short(), "let the search finish"),
            (
                has_inputs && options.effort < Options::DEFAULT_EFFORT,
                "raise `--effort`",
            ),
            (has_inputs, "draw realistic instances in [sample]"),
            (true, "scale the unknowns to be near 1"),
        ];
        let open: Vec<&str> = remedies
            .iter()
            .filter(|each| each.0)
            .map(|each| each.1)
            .collect();
        open.join(", or ")
    }
}
