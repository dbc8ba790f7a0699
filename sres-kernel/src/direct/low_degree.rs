//! Systems whose eliminant has a degree of at most 4, and so a formula for its roots.

use super::algebra::Terms;
use super::eliminant::eliminate;
use super::formulas::{Solved, cubic, linear, quadratic};
use super::{pencil, sturm};
use crate::trace::program::{Program, Value, ZERO};

/// The roots of one or two equations whose eliminant has this degree, which is at most 4.
pub(super) fn by_eliminant(
    program: &mut Program,
    equations: &[Terms],
    hidden: usize,
    degree: usize,
    index: Value,
) -> Option<Solved> {
    let eliminant = eliminate(program, equations, hidden, ZERO);
    let mut solved = match *eliminant.polynomial.get(..=degree)? {
        [b, a] => linear(program, a, b),
        [c, b, a] => quadratic(program, [a, b, c], index),
        [d, c, b, a] => cubic(program, a, [d, c, b], index),
        [e, d, c, b, a] => pencil::quartic(program, [e, d, c, b, a], index),
        _ => return None,
    };
    if equations.len() > 1 {
        let (root, (_, is_above_noise)) = (solved.point[0], sturm::noise(program, &eliminant));
        solved.clear = program.require_less(ZERO, is_above_noise, solved.clear);
        solved.point = eliminate(program, equations, hidden, root).unknowns(program, hidden, root);
    }
    Some(solved)
}
