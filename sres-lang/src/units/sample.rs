//! The sizes of inputs that a file with a physical constant does not draw itself.
//!
//! With the speed of light in an equation, metres and seconds of size 1 are no typical instance:
//! one term of a sum swamps the others, and no template is stable. So the inputs are drawn in the
//! units that balance those sums.

use sres_poly::{Graph, Node, Operation, Rational, Rng, Values};

use super::measure::Reading;
use crate::System;

/// A constant within this many bits of 1 leaves enough digits for standard normal inputs.
const ORDINARY_CONSTANT: u32 = 20;
/// Terms within this many bits of each other are balanced. A change must gain as many.
const BALANCED: u32 = 8;
/// The changes of an input's size that are tried, in bits.
const STEPS: [i32; 5] = [64, 32, 16, 8, 4];
/// Each try evaluates the graph, so problems with more declared inputs are left as they are.
const MOST_INPUTS: usize = 16;

/// The binary exponent of a number that has one.
fn exponent(number: f64) -> Option<i32> {
    let bits = (number.abs().to_bits() >> 52) as i32;
    number.is_normal().then_some(bits - 1023)
}

impl System {
    /// Scales the inputs of a sample that is only standard normal, if a constant calls for it.
    pub(crate) fn balance_sample(&mut self) {
        let (graph, scene) = (&self.graph, &self.sample.graph);
        let is_extreme = |node| {
            (graph.as_float(node).and_then(exponent))
                .is_some_and(|bits| bits.unsigned_abs() > ORDINARY_CONSTANT)
        };
        let is_drawn = |&node: &Node| matches!(scene.operation(node), Operation::Input(_));
        if self.inputs.len() > MOST_INPUTS
            || !self.truths.is_empty()
            || !self.sample.inputs.iter().all(is_drawn)
            || !graph.nodes().any(is_extreme)
        {
            return;
        }
        let exponents = self.per_entry(&self.balancing_exponents());
        for (node, bits) in self.sample.inputs.iter_mut().zip(exponents) {
            let size = self.sample.graph.constant(Rational::from(1) << bits);
            *node = self.sample.graph.multiply(size, *node);
        }
    }

    fn per_entry(&self, of_inputs: &[i32]) -> Vec<i32> {
        let inputs = self.inputs.iter().zip(of_inputs);
        let entries = inputs.flat_map(|(input, &bits)| std::iter::repeat_n(bits, input.entries()));
        entries.collect()
    }

    /// A binary exponent for each declared input, by coordinate descent on the imbalance.
    fn balancing_exponents(&self) -> Vec<i32> {
        let read = Reading::of(self).nodes;
        let imbalance = |exponents: &[i32]| {
            let mut rng = Rng::with_seed(0);
            let input =
                |bits: i32| (0.5 + rng.f64()) * f64::from_bits(((1023 + bits) as u64) << 52);
            let inputs: Vec<f64> = self.per_entry(exponents).into_iter().map(input).collect();
            let values = self.graph.evaluate(&inputs).ok()?;
            let spreads = read.iter().map(|&node| spread(&self.graph, node, &values));
            spreads
                .map(|bits| Some(bits?.saturating_sub(BALANCED)))
                .sum::<Option<u32>>()
        };
        let mut exponents = vec![0; self.inputs.len()];
        let Some(mut least) = imbalance(&exponents) else {
            return exponents;
        };
        for step in STEPS.into_iter().flat_map(|step| [-step, step]) {
            for input in 0..exponents.len() {
                exponents[input] += step;
                match imbalance(&exponents) {
                    Some(bits) if bits + BALANCED <= least => least = bits,
                    _ => exponents[input] -= step,
                }
            }
        }
        exponents
    }
}

/// How many bits lie between the terms of a sum that read inputs. `None` past the range of floats.
fn spread(graph: &Graph, node: Node, values: &Values<f64>) -> Option<u32> {
    let terms = graph.operation(node).terms().iter();
    let terms =
        terms.filter(|term| graph.reads_inputs(term.left) || graph.reads_inputs(term.right));
    let sizes = Vec::from_iter(terms.filter_map(|it| exponent(values[it.left] * values[it.right])));
    let ends = sizes.iter().max().zip(sizes.iter().min());
    (values[node].is_finite()).then(|| ends.map_or(0, |(most, least)| most.abs_diff(*least)))
}
