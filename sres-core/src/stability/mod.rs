//! The paper's stability experiment: solve many random instances and look at the residuals.

mod audit;
mod constraint;
mod noise;
mod origin;
mod structured;
mod truth;

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use rayon::prelude::*;
use serde::{Deserialize, Serialize};
use sres_lang::System;
use sres_poly::Instance;
use sres_solve::{FAILING_RESIDUAL, Outcome, draw, instance_count, logarithm};

use crate::solver::written;
use crate::{Error, SolveOptions, Solver};
pub use audit::{Answers, Audit, Tally, Verdict, Witness, audit, structured_count};
pub use constraint::{ExactConstraint, exact_constraint};
pub use origin::{FarOrigin, far_origin};
pub use structured::Structure;
use truth::{TRUTH_TOLERANCE, Truths, worst};

/// The options of `sres test`. Start from the default, and set fields.
#[derive(Clone)]
#[non_exhaustive]
pub struct TestOptions {
    /// How many instances to draw. A problem without inputs has only one.
    pub instances: usize,
    /// The seed of the instances.
    pub seed: u64,
    /// The relative size of the Gaussian noise on every input. With any, the truth is not judged.
    pub noise: f64,
    /// How each is solved.
    pub solve: SolveOptions,
    /// Hears, from any thread, how many instances are done.
    pub progress: Arc<dyn Fn(usize) + Send + Sync>,
}

impl Default for TestOptions {
    fn default() -> Self {
        Self {
            instances: 5000,
            seed: 0,
            noise: 0.0,
            solve: SolveOptions::default(),
            progress: Arc::new(|_| {}),
        }
    }
}

impl TestOptions {
    /// The inputs of the instance with this number, with their noise.
    fn measured(&self, system: &System, inputs: Vec<f64>, index: usize) -> Vec<f64> {
        let rng = &mut noise::rng(self.seed, "noise", index);
        match self.noise {
            0.0 => inputs,
            share => noise::noisy(system, &inputs, share, rng),
        }
    }
}

/// The errors against one ground truth.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct TruthErrors {
    /// The output's or unknown's name.
    pub name: String,
    /// For each instance with a root, log10 of the relative error at the root nearest the truth.
    pub log_errors: Vec<f64>,
}

/// What [`measure`] found.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Stability {
    /// How many instances were solved.
    pub instances: usize,
    /// The mean of `log_residuals`. It is 0 if roots were expected and none was found.
    pub mean: f64,
    /// Their median.
    pub median: f64,
    /// On how many instances a root was missing, repeated, or had a residual above 1e-3.
    pub failures: usize,
    /// The same, in percent.
    pub fail_percent: f64,
    /// How often one root matched all ground truth to 1e-6, if there is any, and no noise.
    pub truth_found_percent: Option<f64>,
    /// Log10 of the residual of every root. An exact zero counts as 2⁻⁵³.
    pub log_residuals: Vec<f64>,
    /// The errors against each ground truth.
    pub truth_errors: Vec<TruthErrors>,
    /// Entry k is how many instances had k real roots, after `keep`.
    pub real_root_counts: Vec<usize>,
}

/// The summary of a [`Stability`] that a solver carries, rounded so that it prints briefly.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Accuracy {
    /// How many instances were solved.
    pub instances: usize,
    /// The mean log10 residual, to one decimal.
    pub mean: f64,
    /// The median log10 residual, to one decimal.
    pub median: f64,
    /// The share of instances that failed, in percent.
    pub fail_percent: f64,
    /// How often the ground truth was found, if the problem has any.
    pub truth_found_percent: Option<f64>,
}

impl Stability {
    /// The summary.
    pub fn accuracy(&self) -> Accuracy {
        let round = |x: f64, unit: f64| (x * unit).round() / unit + 0.0;
        Accuracy {
            instances: self.instances,
            mean: round(self.mean, 10.0),
            median: round(self.median, 10.0),
            fail_percent: round(self.fail_percent, 1000.0),
            truth_found_percent: self.truth_found_percent.map(|x| round(x, 1000.0)),
        }
    }
}

/// What one instance adds to the experiment.
struct Trial {
    residuals: Vec<f64>,
    /// How many distinct roots the solved system had.
    distinct: usize,
    failed: bool,
    real_roots: usize,
    /// The error against each truth, at the root whose worst is least.
    errors: Option<Vec<f64>>,
}

/// Solves random instances of the solver's problem, on the current rayon pool.
///
/// The result depends on the seed, and not on the number of threads.
pub fn measure(solver: &Solver, options: &TestOptions) -> Result<Stability, Error> {
    measure_until(solver, options, &|| false)
}

/// As [`measure`], but after the first instance it starts none once `stop` says so.
pub(crate) fn measure_until(
    solver: &Solver,
    options: &TestOptions,
    stop: &(dyn Fn() -> bool + Sync),
) -> Result<Stability, Error> {
    if options.instances == 0 {
        return Err(Error::bad_input("a test needs at least one instance"));
    }
    if !(options.noise >= 0.0 && options.noise.is_finite()) {
        return Err(Error::bad_input("the noise must be a number from 0 up"));
    }
    let system = solver.problem().system();
    let truths = Truths::of(system);
    let done = AtomicUsize::new(0);
    let run = |index| {
        let trial = Trial::run(solver, &truths, options, index)?;
        (options.progress)(done.fetch_add(1, Ordering::Relaxed) + 1);
        Ok(trial)
    };
    let indices = (0..instance_count(system, options.instances)).into_par_iter();
    let indices = indices.filter(|&index| index == 0 || !stop());
    let trials = indices.map(run).collect::<Result<Vec<_>, Error>>()?;
    let judged = Some(&truths).filter(|truths| options.noise == 0.0 && !truths.is_empty());
    Ok(summarize(judged, solver.root_count(), &trials))
}

impl Trial {
    fn run(
        solver: &Solver,
        truths: &Truths,
        options: &TestOptions,
        index: usize,
    ) -> Result<Self, Error> {
        let system = solver.problem().system();
        let Instance { scene, inputs, .. } = draw(system, options.seed, index)?;
        let inputs = options.measured(system, inputs, index);
        let finder = solver.root_finder(options.solve.linalg.as_ref());
        let Outcome {
            solution,
            mut residuals,
            mut failed,
        } = finder.solve(&inputs, options.solve.polish, |_, _| {});
        let distinct = residuals.len();
        let is_reformulated = !solver.formulation().is_empty();
        if is_reformulated
            && written::is_in_declared_unknowns(system)
            && let Ok(values) = system.graph.evaluate(&inputs)
        {
            let points = solution.roots.iter().map(|root| &root.unknowns[..]);
            residuals = written::residuals(system, &values, points);
            failed |= !residuals.iter().all(|&it| it <= FAILING_RESIDUAL);
        }
        Ok(Self {
            real_roots: solution.real_roots().count(),
            errors: truths.nearest(&scene, &solution.roots),
            distinct,
            residuals,
            failed,
        })
    }
}

fn summarize(truths: Option<&Truths>, roots: usize, trials: &[Trial]) -> Stability {
    let percent = |count: usize| 100.0 * count as f64 / trials.len() as f64;
    // Roots that are multiple on every instance belong to the problem. Any others are repeats.
    let distinct = trials.iter().map(|trial| trial.distinct).max().unwrap_or(0);
    let has_failed = |trial: &&Trial| trial.failed || trial.distinct < distinct;
    let failures = trials.iter().filter(has_failed).count();

    let residuals = trials.iter().flat_map(|trial| &trial.residuals);
    let log_residuals: Vec<f64> = residuals.copied().map(logarithm).collect();
    let mut sorted = log_residuals.clone();
    if sorted.is_empty() {
        sorted.push(if roots == 0 { logarithm(0.0) } else { 0.0 });
    }
    sorted.sort_unstable_by(f64::total_cmp);

    let errors = || trials.iter().filter_map(|trial| trial.errors.as_ref());
    let found = errors()
        .filter(|errors| worst(errors) <= TRUTH_TOLERANCE)
        .count();
    let truth_errors =
        (truths.into_iter().flat_map(Truths::names).enumerate()).map(|(place, name)| TruthErrors {
            name: name.to_owned(),
            log_errors: errors().map(|errors| logarithm(errors[place])).collect(),
        });
    let mut real_root_counts = vec![0; roots + 1];
    trials
        .iter()
        .for_each(|trial| real_root_counts[trial.real_roots] += 1);
    Stability {
        instances: trials.len(),
        mean: sorted.iter().sum::<f64>() / sorted.len() as f64,
        median: (sorted[(sorted.len() - 1) / 2] + sorted[sorted.len() / 2]) / 2.0,
        failures,
        fail_percent: percent(failures),
        truth_found_percent: truths.map(|_| percent(found)),
        log_residuals,
        truth_errors: truth_errors.collect(),
        real_root_counts,
    }
}
