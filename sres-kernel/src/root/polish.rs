//! A Gauss-Newton step on the problem's own equations.

use super::at_root::{AtRoot, Point};
use crate::trace::horner::slopes_and_value;
use crate::trace::program::{ONE, Program, Slot, Value, ZERO, plus};

/// Polishing stops after a step whose squared relative length and residual sum to less than this.
const TOLERANCE: f64 = 1e-14;
/// The weight in that sum of the residual that no step can remove, which tells a root from a mere
/// minimum of equations that are nearly dependent.
const STUBBORN_WEIGHT: f64 = 1e6;
/// The weight in it of the squared condition number, since damping hides the error of an
/// ill-conditioned root. The second is for some of the equations, which may cost four digits at most.
const CONDITION_WEIGHTS: [f64; 2] = [1e-27, 1e-22];

impl AtRoot<'_> {
    /// One step through the normal equations. An equation is weighted by how much it changes over
    /// the unknowns' reach, so its weighted value is a relative distance to its zeros.
    /// Near a multiple root the slopes vanish, so a `careful` step counts all its terms' sizes too.
    pub fn polish(&self, careful: bool) -> Program {
        let all: Vec<usize> = (0..self.system.equations.len()).collect();
        self.step_on(&all, careful)
    }

    /// The same step on some of the equations. On fewer than all, it is taken only if it is the last
    /// that is needed, and if they alone locate the root well.
    pub fn step_on(&self, equations: &[usize], careful: bool) -> Program {
        let is_partial = equations.len() < self.system.equations.len();
        let mut program = Program::new();
        let mut point = self.point(&mut program);
        let reaches = self.reaches(&mut program, &point);
        let (count, mut reach) = (reaches.len(), Point::new(reaches.clone()));
        // The lower triangle of [J, f]ᵀ·[J, f].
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
        }
        let error = gram[count][count];
        let damping = program.vector(self.slots.damping);
        let Step {
            changes,
            condition_squared,
            remainder,
        } = solve_normal(&mut program, gram, &reaches, damping);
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
        for (unknown, &x) in point.unknowns.iter().enumerate() {
            let moved = program.less_dot(x, [(changes[unknown], reaches[unknown])]);
            let next = match is_partial {
                true => program.pick(unrest, tolerance, moved, x),
                false => program.pick(ZERO, active, moved, x),
            };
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

struct Step {
    /// In units of the reaches.
    changes: Vec<Value>,
    /// The trace of the normal matrix's inverse: about the squared condition number.
    condition_squared: Value,
    /// The squared residual that the linearized equations keep.
    remainder: Value,
}

/// The normal equations by L·D·Lᵀ.
fn solve_normal(
    program: &mut Program,
    gram: Vec<Vec<Value>>,
    reaches: &[Value],
    damping: Value,
) -> Step {
    let count = reaches.len();
    let (mut lower, mut reciprocals): (Vec<Vec<Value>>, Vec<Value>) = (Vec::new(), Vec::new());
    let mut remainder = ZERO;
    for (row, sums) in gram.into_iter().enumerate() {
        // This row of L·D, and of L.
        let (mut unscaled, mut scaled): (Vec<Value>, Vec<Value>) = (Vec::new(), Vec::new());
        for (column, &sum) in sums.iter().enumerate() {
            let [a, b] = [row, column].map(|place| reaches.get(place).copied().unwrap_or(ONE));
            let units = program.multiply(a, b);
            let damping = if row == column && row < count {
                damping
            } else {
                ZERO
            };
            let start = program.sum([plus(ONE, damping), plus(sum, units)]);
            let other = lower.get(column).unwrap_or(&scaled);
            let entry =
                program.less_dot(start, unscaled.iter().copied().zip(other.iter().copied()));
            if column == count {
                remainder = entry;
            } else if row == column {
                reciprocals.push(program.reciprocal(entry));
            } else {
                unscaled.push(entry);
                scaled.push(program.multiply(entry, reciprocals[column]));
            }
        }
        lower.push(scaled);
    }
    let mut changes = lower[count].clone();
    for row in (0..count).rev() {
        changes[row] = program.less_dot(
            changes[row],
            (row + 1..count)
                .rev()
                .map(|later| (lower[later][row], changes[later])),
        );
    }
    Step {
        changes,
        condition_squared: trace_of_inverse(program, &lower[..count], &reciprocals),
        remainder,
    }
}

/// Of L·D·Lᵀ, given L below its diagonal and the reciprocals of D. The pivots alone would hide a
/// soft direction in which the last unknown hardly moves.
fn trace_of_inverse(program: &mut Program, lower: &[Vec<Value>], reciprocals: &[Value]) -> Value {
    let (mut inverse, mut terms): (Vec<Vec<Value>>, _) = (Vec::new(), Vec::new());
    for (row, &reciprocal) in lower.iter().zip(reciprocals) {
        let entry = |column: usize| {
            let known = row.iter().zip(&inverse).skip(column);
            program.less_dot(ZERO, known.map(|(&a, other)| (a, other[column])))
        };
        let entries: Vec<Value> = (0..row.len()).map(entry).chain([ONE]).collect();
        terms.push(plus(
            program.abs(reciprocal),
            program.dot(&entries, &entries),
        ));
        inverse.push(entries);
    }
    program.sum(terms)
}
