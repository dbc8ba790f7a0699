//! How a solver did, and whether that passes.

use sres_core::checks::{Audit, Structure, Tally, Verdict, Witness, exact_constraint};
use sres_core::{Solver, Stability};

use crate::harness::Compiler;
use crate::notation::{accuracy, counted, joined, percent};

/// A solver, and how it did.
pub struct Tested {
    /// The file or the catalogue's name.
    pub source: String,
    pub solver: Solver,
    pub stability: Stability,
    pub kernel: Option<Audited>,
    pub polished: bool,
    /// The percentage of instances that may fail.
    pub max_fail: f64,
    /// The percentage of instances in which the ground truth must be found.
    pub min_truth: f64,
    pub noise: f64,
    pub seconds: f64,
}

/// How the emitted kernel did.
pub struct Audited {
    pub compiler: Compiler,
    pub audit: Audit,
}

impl Audited {
    fn tallies(&self) -> [(&'static str, Tally); 2] {
        let audit = &self.audit;
        [("random", audit.random), ("structured", audit.structured)]
    }
}

impl Tested {
    /// What was measured, in lines. The first is about the run-time solver.
    pub fn figures(&self) -> Vec<String> {
        let unjudged = match self.solver.problem().system().truths.is_empty() {
            true => ", no ground truth in `[sample]`".into(),
            false if self.noise > 0.0 => {
                format!(", truth not judged at a noise of {:e}", self.noise)
            }
            false => String::new(),
        };
        let mut lines = vec![accuracy(self.stability.accuracy()) + &unjudged];
        let Some(kernel) = &self.kernel else {
            return lines;
        };
        for (kind, tally) in kernel.tallies().iter().filter(|it| it.1.instances > 0) {
            let truth = tally.truth_found_percent();
            let truth = truth.map(|found| format!(", truth found in {}", percent(found)));
            let undetermined = (tally.undetermined > 0).then(|| {
                format!(
                    "; {} had roots that the data leave open",
                    tally.undetermined
                )
            });
            lines.push(format!(
                "{} kernel: {} of {} failed{}{}",
                kernel.compiler.language,
                tally.failures,
                counted(tally.instances, &format!("{kind} instance")),
                truth.unwrap_or_default(),
                undetermined.unwrap_or_default(),
            ));
        }
        lines
    }

    /// Why the test failed, if it did.
    pub fn complaint(&self) -> Option<String> {
        Some(self.complaints().join("; ")).filter(|text| !text.is_empty())
    }

    /// Each reason why the test failed.
    pub fn complaints(&self) -> Vec<String> {
        let Stability {
            failures,
            instances,
            ..
        } = self.stability;
        let mut complaints = Vec::new();
        if self.stability.fail_percent > self.max_fail {
            let limit = self.fail_limit();
            complaints.push(format!(
                "{failures} of {instances} instances failed, {limit}"
            ));
            let advice = (self.noise > 0.0).then(|| constraint_advice(&self.solver));
            complaints.extend(advice.flatten());
        }
        if let Some(found) = self.too_seldom(self.stability.truth_found_percent) {
            complaints.push(format!(
                "the ground truth was found in only {found} of the instances, {}; does the scene \
                 in `[sample]` satisfy the equations?",
                self.truth_limit()
            ));
        }
        complaints.extend(self.kernel.iter().flat_map(|it| self.of_kernel(it)));
        complaints
    }

    fn of_kernel(&self, kernel: &Audited) -> Vec<String> {
        let mut complaints = Vec::new();
        for (kind, tally) in kernel.tallies() {
            if tally.fail_percent() > self.max_fail {
                let (failures, instances) = (tally.failures, tally.instances);
                complaints.push(format!(
                    "the kernel failed on {failures} of {instances} {kind} instances, {}",
                    self.fail_limit()
                ));
            }
            if let Some(found) = self.too_seldom(tally.truth_found_percent()) {
                complaints.push(format!(
                    "the kernel found the ground truth in only {found} of the {kind} instances, {}",
                    self.truth_limit()
                ));
            }
        }
        // The witness is of the kind of instance that failed too often.
        let blames_random = kernel.audit.random.fail_percent() > self.max_fail;
        let is_other = |each: &&Witness| (each.structure == Structure::Random) != blames_random;
        let witness = kernel.audit.failed.iter().min_by_key(is_other);
        let witness = witness.filter(|_| !complaints.is_empty());
        complaints.extend(witness.map(|witness| match witness.verdict {
            Verdict::FalseRoot => format!("it gives a false root on {}", instance(witness)),
            _ => format!("it loses a root on {}", instance(witness)),
        }));
        complaints
    }

    fn too_seldom(&self, found: Option<f64>) -> Option<String> {
        found.filter(|&found| found < self.min_truth).map(percent)
    }

    fn fail_limit(&self) -> String {
        format!("and --max-fail allows {}", percent(self.max_fail))
    }

    fn truth_limit(&self) -> String {
        format!("and --min-truth asks for {}", percent(self.min_truth))
    }

    /// What a user should know even if the test passes.
    pub fn warning(&self) -> Option<String> {
        let witness = self.kernel.as_ref()?.audit.out_of_reach.first()?;
        Some(format!(
            "the equations have no root at the ground truth of some tidy scenes, although the \
             scenes around them have one. If the file fixes an entry to 1 or uses `cayley`, take a \
             `nullspace` or an unknown of the kind `rotation`. One such scene gives {}",
            instance(witness)
        ))
    }
}

/// The instance as a row of CSV, which `sres solve` reads.
fn instance(witness: &Witness) -> String {
    let numbers = joined(witness.inputs.iter().map(|x| format!("{x:?}")), ",");
    format!("this instance ({}): {numbers}", witness.structure)
}

/// What to say of a solver that has roots only while its inputs are exact.
pub fn constraint_advice(solver: &Solver) -> Option<String> {
    let constraint = exact_constraint(solver)?;
    let total = solver.problem().system().equations.len();
    let places = joined(constraint.spare_equations.iter().map(|it| it + 1), ", ");
    let spare = match constraint.spare_equations.len() {
        0 => "the spare equation, which the others imply".into(),
        1 => format!("the spare equation, number {places} of {total} if each entry counts"),
        _ => format!("the spare equations, numbers {places} of {total} if each entry counts"),
    };
    Some(format!(
        "the solver relies on an exact constraint among its inputs, which `[sample]` satisfies and \
         measured data does not: it loses roots at a relative noise of {:e}. Leave out {spare}, \
         and choose among the roots with a tolerance, as in \
         keep = [\"abs(left - right) < 0.01\"]. Then run `sres test --noise 1e-3`",
        constraint.noise
    ))
}
