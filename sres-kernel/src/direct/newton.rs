//! Newton's method on a square system of up to three equations, by Cramer's rule.

use sres_poly::{Node, Polynomial};

use super::Tracer;
use super::formulas::FAR;
use crate::root::at_root::Point;
use crate::trace::horner::slopes_and_value;
use crate::trace::program::{ONE, Program, Slot, Value, ZERO, plus};

/// A point is settled after a step that is shorter than this share of each unknown.
const TOLERANCE: f64 = 1e-7;
/// A step that is shorter than this share need not be taken.
const NEEDLESS: f64 = 1e-12;
/// For those, an unknown counts as at least this share of its typical size.
const FLOOR: f64 = 1e-6;

/// A step is its numerators times the reciprocal of the Jacobian's determinant.
struct Step {
    values: Vec<Value>,
    numerators: Vec<Value>,
    reciprocal: Value,
}

impl Tracer<'_> {
    fn step(&self, program: &mut Program, point: &[Value]) -> Step {
        let mut rows: Vec<Vec<Value>> = Vec::new();
        for equation in &self.system.equations {
            let terms = equation.terms().iter();
            let terms: Vec<_> = terms
                .map(|(m, node)| (m, self.load(program, *node)))
                .collect();
            rows.push(slopes_and_value(program, &terms, point));
        }
        let values: Vec<Value> = rows.iter_mut().filter_map(Vec::pop).collect();
        // For each equation, its column of the adjugate.
        let columns: Vec<Vec<Value>> = match &rows[..] {
            [a, b] => vec![
                vec![b[1], program.negative(b[0])],
                vec![program.negative(a[1]), a[0]],
            ],
            [a, b, c] => [[b, c], [c, a], [a, b]]
                .map(|[a, b]| program.cross([a[0], a[1], a[2]], [b[0], b[1], b[2]]).into())
                .into(),
            _ => vec![vec![ONE]],
        };
        let determinant = program.dot(&rows[0], &columns[0]);
        let numerator =
            |k: usize| program.sum(columns.iter().zip(&values).map(|(c, &f)| plus(c[k], f)));
        let numerators = (0..point.len()).map(numerator).collect();
        Step {
            values,
            numerators,
            reciprocal: program.reciprocal(determinant),
        }
    }

    /// The sum of the sizes of a polynomial's terms at a point of positive numbers.
    pub(super) fn size(
        &self,
        program: &mut Program,
        polynomial: &Polynomial<Node>,
        reach: &mut Point,
    ) -> Value {
        let terms = reach.terms(program, polynomial);
        let mut sum = Vec::new();
        for (&(_, node), term) in polynomial.terms().iter().zip(terms) {
            let coefficient = self.load(program, node);
            sum.push(plus(program.abs(coefficient), term));
        }
        program.sum(sum)
    }

    /// One step, and the verdict on it.
    pub(super) fn polish(&self) -> Program {
        let mut program = Program::new();
        let point = self.point(&mut program);
        let step = self.step(&mut program, &point);
        let sizes: Vec<Value> = point.iter().map(|&x| program.abs(x)).collect();
        // A cluster of one polynomial's roots can have a value of zero and no turning point.
        let blur = match &self.system.equations[..] {
            [equation] => self.size(&mut program, equation, &mut Point::new(sizes.clone())),
            _ => ZERO,
        };
        let gain = program.abs(step.reciprocal);
        let mut verdicts = [ONE; 2];
        for (k, (&x, &scale)) in point.iter().zip(&self.scales).enumerate() {
            let next = program.less_dot(x, [(step.numerators[k], step.reciprocal)]);
            program.store(Slot::Vector(self.slots.next + k), next);
            let allowed =
                [FLOOR * scale, 1.0, -1.0 / (FAR * scale)].map(|c| program.constant(TOLERANCE * c));
            let allowed = program.horner(&allowed, sizes[k]);
            let (rounding, length) = (
                program.constant(f64::EPSILON),
                program.abs(step.numerators[k]),
            );
            let length = program.fma(rounding, blur, length);
            let length = program.multiply(length, gain);
            for (verdict, share) in verdicts.iter_mut().zip([1.0, NEEDLESS / TOLERANCE]) {
                let allowed = program.scale(share, allowed);
                *verdict = program.require_less(length, allowed, *verdict);
            }
        }
        program.store(Slot::Vector(self.slots.settled), verdicts[0]);
        if !self.is_bracketed() {
            program.store(Slot::Vector(self.slots.exact), verdicts[1]);
        }
        program
    }

    /// One step for the safe path, with the relative residual before it and its relative length.
    pub(super) fn settle(&self) -> Program {
        let (mut program, slots) = (Program::new(), &self.slots);
        let point = self.point(&mut program);
        let step = self.step(&mut program, &point);
        let (mut reaches, mut lengths, mut residuals) = (Vec::new(), Vec::new(), Vec::new());
        for (k, &x) in point.iter().enumerate() {
            let (size, floor) = (program.abs(x), program.vector(slots.floors + k));
            reaches.push(program.add(size, floor));
            let change = program.multiply(step.numerators[k], step.reciprocal);
            let moved = program.subtract(x, change);
            program.store(Slot::Vector(slots.point + k), moved);
            lengths.push([ONE, program.quotient(change, reaches[k])]);
        }
        let mut reach = Point::new(reaches);
        for (equation, &value) in self.system.equations.iter().zip(&step.values) {
            let size = self.size(&mut program, equation, &mut reach);
            residuals.push([ONE, program.quotient(value, size)]);
        }
        for (slot, parts) in [(slots.step, lengths), (slots.residual, residuals)] {
            let sum = program.sizes(parts);
            program.store(Slot::Vector(slot), sum);
        }
        program
    }
}
