//! From a root of the solved system to the outputs of each real branch.

use sres_lang::{Condition, System};
use sres_poly::Node;

use crate::trace::lower::Lowering;
use crate::trace::program::{ONE, Program, Value, ZERO, plus};

/// Keeps a sum of up to a million finite outputs from overflowing.
const OUTPUT_WEIGHT: f64 = 1e-6;

/// The nodes behind the outputs and `keep`.
pub(crate) struct WayBack {
    /// Those that read unknowns, in order.
    pub per_root: Vec<Node>,
    /// Those that they need beside, which are computed once for an instance.
    pub shared: Vec<Node>,
}

/// One branch at a root.
pub(crate) struct Traced {
    pub outputs: Vec<Value>,
    /// 1 if it passes its `keep` and has finite outputs, and else −1.
    pub kept: Value,
}

impl WayBack {
    pub fn of(system: &System) -> Self {
        let mut shared: Vec<Node> = system.keep.iter().map(|rule| rule.node).collect();
        for branch in system.real_branches().iter() {
            shared.extend(&branch.outputs);
            shared.extend(branch.keep.iter().map(|rule| rule.node));
        }
        let graph = &system.graph;
        let mut per_root = graph.needed(shared.iter().copied());
        per_root.retain(|&node| graph.reads_unknowns(node));
        shared.extend(
            per_root
                .iter()
                .flat_map(|&node| graph.operation(node).operands()),
        );
        shared.retain(|&node| !graph.reads_unknowns(node));
        Self { per_root, shared }
    }

    /// Traces every branch. `lowering` has the shared nodes, and gets the others.
    pub fn trace(
        &self,
        system: &System,
        program: &mut Program,
        lowering: &mut Lowering,
        unknowns: &[Value],
    ) -> Vec<Traced> {
        lowering.trace(program, &self.per_root, unknowns);
        let [small, largest, no] =
            [OUTPUT_WEIGHT, f64::MAX, -1.0].map(|number| program.constant(number));
        let mut traced = Vec::new();
        for branch in system.real_branches().iter() {
            let outputs: Vec<Value> = branch
                .outputs
                .iter()
                .map(|node| lowering.values[node])
                .collect();
            let mut distinct: Vec<Value> = outputs
                .iter()
                .map(|&output| program.unsigned(output).0)
                .collect();
            distinct.sort_unstable();
            distinct.dedup();
            // Short sums side by side do not wait for each other.
            let mut part =
                |outputs: &[Value]| plus(ONE, program.sum(outputs.iter().map(|&a| plus(small, a))));
            let parts: Vec<_> = distinct.chunks(3).map(&mut part).collect();
            let total = program.sum(parts);
            let total = program.abs(total);
            let finite = program.pick(total, largest, ONE, no);
            let kept = unless_dropped(program, lowering, &branch.keep, finite);
            traced.push(Traced { outputs, kept });
        }
        traced
    }
}

/// `verdict` if every rule holds, and else −1.
pub(crate) fn unless_dropped(
    program: &mut Program,
    lowering: &Lowering,
    rules: &[Condition],
    verdict: Value,
) -> Value {
    let no = program.constant(-1.0);
    rules
        .iter()
        .fold(verdict, |verdict, rule| match rule.or_equal {
            true => program.pick(lowering.values[&rule.node], ZERO, no, verdict),
            false => program.pick(ZERO, lowering.values[&rule.node], verdict, no),
        })
}
