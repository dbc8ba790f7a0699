//! A Gauss-Newton step on the problem's own equations.

use super::at_root::{AtRoot, Point};
use super::least_squares::{Step, by_normal_equations, by_orthogonal_columns};
use crate::trace::horner::slopes_and_value;
use crate::trace::program::{ONE, Program, Slot, Value, ZERO, plus};

/// Polishing stops after a step whose squared relative length and residual sum to less than this.
const TOLERANCE: f64 = 1e-14;
/// The same sum for a step that leaves about a tenth of that.
const SHORT_STEP: f64 = 1e-8;
/// The weight in that sum of the residual that no step can remove, which tells a root from a mere
/// minimum of equations that are nearly dependent.
const STUBBORN_WEIGHT: f64 = 1e6;
/// The weight in it of the squared condition number, since damping hides the error of an
/// ill-conditioned root. The second is for some of the equations, which may cost four digits at most.
const CONDITION_WEIGHTS: [f64; 2] = [1e-27, 1e-22];

impl AtRoot<'_> {
    /// One step of least squares. An equation is weighted by how much it changes over the unknowns'
    /// reach, so its weighted value is a relative distance to its zeros.
    /// Near a multiple root the slopes vanish, so a `careful` step counts all its terms' sizes too.
    /// It also avoids the normal equations, which square the condition number.
    pub fn polish(&self, careful: bool) -> Program {
        let all: Vec<usize> = (0..self.system.equations.len()).collect();
        self.step_on(&all, careful)
    }

    /// The same step on some of the equations. On fewer than all, it is taken only if it is so
    /// short that the next is the last, and if they alone locate the root well.
    pub fn step_on(&self, equations: &[usize], careful: bool) -> Program {
        let is_partial = equations.len() < self.system.equations.len();
        let mut program = Program::new();
        let mut point = self.point(&mut program);
        let reaches = self.reaches(&mut program, &point);
        let (count, mut reach) = (reaches.len(), Point::new(reaches.clone()));
        // The rows of [J, f], or only the lower triangle of [J, f]ᵀ·[J, f].
        let mut rows = Vec::new();
        let mut gram: Vec<Vec<Value>> = (0..=count).map(|row| vec![ZERO; row + 1]).collect();
        for equation in equations.iter().map(|&place| &self.system.equations[place]) {
            let coefficients = self.load(&mut program, equation);
            let terms: Vec<_> = equation.support().zip(coefficients).collect();
            let mut row = slopes_and_value(&mut program, &terms, &point.unknowns);
            let sizes: Vec<Value> = row[..count]
                .iter()
                .map(|&slope| program.abs(slope))
                .collect();
            let term = match careful {
                true => self.size(&mut program, equation, &mut reach),
                false => {
                    let monomial = point.monomial(&mut program, terms[0].0);
                    program.multiply(terms[0].1, monomial)
                }
            };
            let start = [
                plus(ONE, program.constant(1e-290)),
                plus(ONE, program.abs(term)),
            ];
            let size = program.sum(
                start
                    .into_iter()
                    .chain(sizes.iter().zip(&reaches).map(|(&a, &b)| plus(a, b))),
            );
            let weight = program.reciprocal(size);
            row.iter_mut()
                .for_each(|entry| *entry = program.multiply(*entry, weight));
            for (sums, &a) in gram.iter_mut().zip(&row) {
                sums.iter_mut()
                    .zip(&row)
                    .for_each(|(sum, &b)| *sum = program.sum([plus(ONE, *sum), plus(a, b)]));
            }
            rows.push(row);
        }
        let error = gram[count][count];
        let damping = program.vector(self.slots.damping);
        let Step {
            changes,
            condition_squared,
            remainder,
        } = match careful {
            true => by_orthogonal_columns(&mut program, &rows, &reaches, damping),
            false => by_normal_equations(&mut program, gram, &reaches, damping),
        };
        let step = program.dot(&changes, &changes);
        let active = program.vector(self.slots.active);
        let [weight, soft, tolerance] = [
            STUBBORN_WEIGHT,
            CONDITION_WEIGHTS[usize::from(is_partial)],
            TOLERANCE,
        ]
        .map(|number| program.constant(number));
        let stubborn = program.pick(remainder, ZERO, ZERO, remainder);
        let unrest = program.sum([
            plus(ONE, error),
            plus(ONE, step),
            plus(weight, stubborn),
            plus(soft, condition_squared),
        ]);
        let is_moving = match is_partial {
            true => {
                let short = program.constant(SHORT_STEP);
                let is_soft = program.multiply(soft, condition_squared);
                let length = program.add(error, step);
                let is_short = program.pick(length, short, active, ZERO);
                program.pick(is_soft, tolerance, is_short, ZERO)
            }
            false => active,
        };
        for (unknown, &x) in point.unknowns.iter().enumerate() {
            let moved = program.less_dot(x, [(changes[unknown], reaches[unknown])]);
            let next = program.pick(ZERO, is_moving, moved, x);
            program.store(Slot::Vector(self.slots.point + unknown), next);
        }
        let active = program.pick(unrest, tolerance, ZERO, active);
        let slots = self.slots;
        for (slot, value) in [
            (slots.active, active),
            (slots.error, error),
            (slots.step, step),
            (slots.condition_squared, condition_squared),
        ] {
            program.store(Slot::Vector(slot), value);
        }
        program
    }
}
