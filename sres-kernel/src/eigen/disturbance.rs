//! How the safe path moves the coefficients themselves, beside the inputs.
//!
//! A coefficient may vanish with a high power of an input, so that no small move of the inputs gives
//! a regular template. A move of the coefficients does, but only a square system with as many roots
//! as its supports allow keeps its roots under that.

use sres_poly::{Node, Polynomial, Rng};
use sres_template::bernstein_bound;

use crate::samples::{Samples, typical_size};
use crate::subject::Subject;

/// With more unknowns, the mixed volume takes longer than the rest of a plan.
const MOST_UNKNOWNS: usize = 3;

/// The coefficients that move, each with how far it does for a relative move of the inputs by 1.
pub(super) fn disturbances(subject: &Subject, samples: &Samples) -> Vec<(Node, f64)> {
    let (system, mut rng) = (subject.system, Rng::with_seed(0));
    let is_generic = system.unknown_count() <= MOST_UNKNOWNS
        && bernstein_bound(system) == Some(subject.roots as u128);
    let terms = system.equations.iter().flat_map(Polynomial::terms);
    let nodes = terms.map(|term| term.1);
    nodes
        .filter(|&node| is_generic && system.graph.reads_inputs(node))
        .map(|node| {
            let sizes = samples.floats.iter().map(|it| it.values[node].abs());
            let share = f64::from(rng.i32(-999..1000)) / 1000.0;
            (node, share * typical_size(sizes.collect()))
        })
        .collect()
}
