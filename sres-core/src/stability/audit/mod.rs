//! The audit of an emitted kernel: both of its calls against the run-time solver's real roots and
//! the ground truth, on random instances and on [structured](super::structured) ones.

mod singular;
mod verdict;

use rayon::prelude::*;
use sres_poly::{Complex64, Values};
use sres_solve::{draw, instance_count};

use super::TestOptions;
use super::noise::{noisy_with_zeros, rng};
use super::structured::{Maker, Scene, Structure};
use super::truth::Truths;
use crate::{Error, SolveOptions, Solver};
pub use verdict::Verdict;
use verdict::{Metric, Reference};

/// How many instances go to the kernel at once. It is no multiple of a vector's lanes.
const BATCH: usize = 509;
/// How many random instances tell the typical size of each output.
const TYPICAL: usize = 8;
/// There is one structured instance for this many random ones.
const RANDOM_FOR_EACH: usize = 5;
/// A degenerate instance takes the run-time solver through all its steps. So structured instances
/// times the square of the template's columns stay below this, down to the least number.
const STRUCTURED_WORK: usize = 2_000_000;
const LEAST_STRUCTURED: usize = 18;
/// A scene determines its truth if one that is this near gives it up under the noise below. A
/// degenerate scene's neighbour has a condition number of about the reciprocal of their distance.
const NEIGHBOUR: f64 = 1e-7;
const NEIGHBOUR_NOISE: f64 = 1e-10;

/// For each instance, the outputs at each real root.
pub type Answers = Vec<Vec<Vec<f64>>>;

/// How a kernel did on some instances.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Tally {
    /// How many there were.
    pub instances: usize,
    /// On how many a call lost a determined root, or gave a false one.
    pub failures: usize,
    /// On how many others it differs from the run-time solver, in roots that are not determined.
    pub undetermined: usize,
    /// How many had a ground truth to find. A structured one counts only if it determines it.
    pub truths: usize,
    /// On how many of those both calls found it.
    pub truths_found: usize,
}

impl Tally {
    /// The share of the instances that failed, in percent.
    pub fn fail_percent(&self) -> f64 {
        100.0 * self.failures as f64 / self.instances.max(1) as f64
    }

    /// How often the ground truth was found, if there was any to find.
    pub fn truth_found_percent(&self) -> Option<f64> {
        (self.truths > 0).then(|| 100.0 * self.truths_found as f64 / self.truths as f64)
    }
}

/// An instance that shows a fault.
#[derive(Clone, Debug, PartialEq)]
pub struct Witness {
    /// How it was made.
    pub structure: Structure,
    /// Its flat inputs.
    pub inputs: Vec<f64>,
    /// The worse of the two calls' verdicts.
    pub verdict: Verdict,
}

/// What [`audit`] found.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Audit {
    /// On the instances of [`measure`](super::measure).
    pub random: Tally,
    /// On the structured ones.
    pub structured: Tally,
    /// The first instances that failed.
    pub failed: Vec<Witness>,
    /// The first structured scenes whose truth is lost with no fault of the kernel. The equations
    /// have no root there, as when an entry that they fix to 1 is zero.
    pub out_of_reach: Vec<Witness>,
}

const MOST_WITNESSES: usize = 10;

struct Case {
    structure: Structure,
    inputs: Vec<f64>,
    truth: Option<Planted>,
}

enum Planted {
    Random(Values<f64>),
    Structured(Scene),
}

struct Auditor<'a> {
    solver: &'a Solver,
    options: &'a TestOptions,
    /// The reference is always polished.
    solve: SolveOptions,
    truths: Truths<'a>,
    metric: Metric,
    maker: Maker<'a>,
    random: usize,
}

/// How many structured instances an audit has beside this many random ones.
pub fn structured_count(solver: &Solver, random: usize) -> usize {
    let affordable = STRUCTURED_WORK / solver.size().cols.pow(2).max(1);
    let wanted = (random / RANDOM_FOR_EACH).min(affordable);
    let has_inputs = solver.problem().system().input_count() > 0;
    usize::from(has_inputs) * wanted.max(LEAST_STRUCTURED)
}

/// Judges a kernel, which gives the answers of its single call and of its batch call on some
/// instances. `options.progress` counts the random instances and then the structured ones.
pub fn audit(
    solver: &Solver,
    options: &TestOptions,
    mut kernel: impl FnMut(&[Vec<f64>]) -> [Answers; 2],
) -> Result<Audit, Error> {
    let auditor = Auditor::new(solver, options)?;
    let total = auditor.random + structured_count(solver, options.instances);
    let mut audit = Audit::default();
    for start in (0..total).step_by(BATCH) {
        let indices = (start..total.min(start + BATCH)).into_par_iter();
        let cases = indices.filter_map(|index| auditor.case(index).transpose());
        let cases: Vec<Case> = cases.collect::<Result<_, _>>()?;
        let [single, batch] = kernel(&Vec::from_iter(cases.iter().map(|it| it.inputs.clone())));
        let judged = (&cases, &single, &batch).into_par_iter();
        let judged = judged.map(|(case, single, batch)| auditor.judge(case, [single, batch]));
        let judged: Vec<_> = judged.collect::<Result<_, _>>()?;
        for (case, (verdict, truth)) in cases.into_iter().zip(judged) {
            audit.record(case, verdict, truth);
        }
        (options.progress)(total.min(start + BATCH));
    }
    Ok(audit)
}

impl Audit {
    fn record(&mut self, case: Case, verdict: Verdict, found_truth: Option<bool>) {
        let is_random = case.structure == Structure::Random;
        let tally = match is_random {
            true => &mut self.random,
            false => &mut self.structured,
        };
        let has_failed = verdict > Verdict::Undetermined;
        tally.instances += 1;
        tally.failures += usize::from(has_failed);
        tally.undetermined += usize::from(verdict == Verdict::Undetermined);
        tally.truths += usize::from(found_truth.is_some());
        tally.truths_found += usize::from(found_truth == Some(true));
        let witnesses = match (has_failed, found_truth) {
            (true, _) => &mut self.failed,
            (false, Some(false)) if !is_random => &mut self.out_of_reach,
            _ => return,
        };
        if witnesses.len() < MOST_WITNESSES {
            witnesses.push(Witness {
                structure: case.structure,
                inputs: case.inputs,
                verdict,
            });
        }
    }
}

impl<'a> Auditor<'a> {
    fn new(solver: &'a Solver, options: &'a TestOptions) -> Result<Self, Error> {
        let system = solver.problem().system();
        let mut solve = options.solve.clone();
        solve.polish = true;
        let typical = (0..instance_count(system, TYPICAL))
            .map(|index| solver.solve_with(&draw(system, 0, index)?.inputs, &solve));
        Ok(Self {
            metric: Metric::new(system, &typical.collect::<Result<Vec<_>, _>>()?),
            truths: Truths::of(system).among_outputs(),
            maker: Maker::new(solver),
            random: instance_count(system, options.instances),
            solver,
            options,
            solve,
        })
    }

    fn case(&self, index: usize) -> Result<Option<Case>, Error> {
        let (system, seed) = (self.solver.problem().system(), self.options.seed);
        let (structure, inputs, truth) = if index < self.random {
            let drawn = draw(system, seed, index)?;
            let truth = Planted::Random(drawn.scene);
            (Structure::Random, drawn.inputs, Some(truth))
        } else if let Some(made) = self.maker.instance(seed, index - self.random) {
            // Every chart has an infinity, which a walk finds on purpose and data never does.
            let is_tidy = made.structure != Structure::ZeroPivot;
            let truth = made.scene.filter(|_| is_tidy).map(Planted::Structured);
            (made.structure, made.inputs, truth)
        } else {
            return Ok(None);
        };
        Ok(Some(Case {
            structure,
            inputs: self.options.measured(system, inputs, index),
            truth: truth.filter(|_| self.options.noise == 0.0 && !self.truths.is_empty()),
        }))
    }

    /// The worse verdict, and whether both calls found the truth if there is one to find.
    fn judge(
        &self,
        case: &Case,
        answers: [&Vec<Vec<f64>>; 2],
    ) -> Result<(Verdict, Option<bool>), Error> {
        let complex = |root: &Vec<f64>| root.iter().map(Complex64::from).collect();
        let answers: [Vec<Vec<Complex64>>; 2] = answers.map(|it| it.iter().map(complex).collect());
        let reference = Reference::new(self.solver, &self.solve, &self.metric, &case.inputs)?;
        let is_found = |scene: &Values<f64>| {
            let is_planted = |root: &Vec<_>| self.truths.is_planted(scene, root, &[]);
            answers.iter().all(|roots| roots.iter().any(is_planted))
        };
        // A ray of no length leaves its depth open, though only the solved system has a row of zeros.
        let is_posed = || {
            reference.has_equations() && !singular::has_zero_row(self.solver.system(), &case.inputs)
        };
        let found_truth = match &case.truth {
            Some(Planted::Random(scene)) => Some(is_found(scene)),
            Some(Planted::Structured(scene)) if is_found(&scene.values) => Some(true),
            Some(Planted::Structured(scene)) if is_posed() && self.determines(scene) => Some(false),
            _ => None,
        };
        let [single, batch] = answers.each_ref().map(|roots| reference.judge(roots));
        Ok((single.max(batch), found_truth))
    }

    /// Whether the truth is well-conditioned in the scenes around this one, on both sides of it.
    fn determines(&self, scene: &Scene) -> bool {
        let system = self.solver.problem().system();
        let is_found = |distance| {
            let rng = &mut rng(0, "neighbour", 0);
            let neighbour = scene.beside(system, distance, rng)?;
            let inputs = noisy_with_zeros(
                system,
                &neighbour.inputs,
                NEIGHBOUR_NOISE,
                NEIGHBOUR.sqrt(),
                rng,
            );
            let roots = self.solver.solve_with(&inputs, &self.solve).ok()?.roots;
            let mut outputs = roots.iter().map(|root| &root.outputs);
            Some(outputs.any(|outputs| self.truths.is_planted(&neighbour.values, outputs, &[])))
        };
        [NEIGHBOUR, -NEIGHBOUR].map(is_found) == [Some(true); 2]
    }
}
