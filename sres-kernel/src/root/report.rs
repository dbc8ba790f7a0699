//! The outputs at a polished point, and the verdict on it.

use sres_template::Reciprocal;

use super::at_root::{AtRoot, Point};
use super::way_back::{WayBack, unless_dropped};
use crate::trace::lower::Lowering;
use crate::trace::program::{Function, ONE, Program, Slot, Value, plus};

/// A `nonzero` polynomial vanishes if it is less than this share of its terms.
const VANISHING: f64 = 1e-7;

/// An eigenvalue counts as at least this share of its typical size.
const LEAST_EIGENVALUE: f64 = 0.01;
/// The instructions that a stage of its own must save a dropped root: a call, and a branch that is
/// hard to predict.
const WORTH_A_STAGE: usize = 100;

impl AtRoot<'_> {
    /// A program that stores the action's value at the point as the eigenvalue.
    pub fn action_program(&self) -> Program {
        let mut program = Program::new();
        let mut point = self.point(&mut program);
        let action = self.action(&mut program, &mut point);
        program.store(Slot::Vector(self.slots.eigenvalue), action);
        program
    }

    fn action(&self, program: &mut Program, point: &mut Point) -> Value {
        let mut unknowns = point.unknowns.clone();
        for reciprocal in &self.template.formulation.reciprocals {
            let inverted = match *reciprocal {
                Reciprocal::Unknown(unknown) => unknowns[unknown],
                Reciprocal::Nonzero(place) => {
                    let polynomial = &self.system.nonzero[place];
                    let (coefficients, terms) = (
                        self.load(program, polynomial),
                        point.terms(program, polynomial),
                    );
                    program.dot(&coefficients, &terms)
                }
            };
            unknowns.push(program.reciprocal(inverted));
        }
        let mut terms = Vec::new();
        for (monomial, weight) in self.template.action.terms(unknowns.len()) {
            for (&x, &exponent) in unknowns
                .iter()
                .zip(monomial.exponents())
                .filter(|(_, exponent)| **exponent != 0)
            {
                terms.push(plus(
                    program.constant(weight),
                    if exponent > 0 {
                        x
                    } else {
                        program.reciprocal(x)
                    },
                ));
            }
        }
        program.sum(terms)
    }

    /// The verdict on a root: whether it is wanted, and whether it is the one of its eigenvalue. The
    /// outputs come with it, unless they are long and `keep` may spare them. Then they come second.
    pub fn report(&self, scale: f64) -> (Program, Option<Program>) {
        let (whole, outputs) = self.verdict_and_outputs(scale);
        let part = |stores: &[(Slot, Value)]| {
            let mut program = whole.clone();
            program.stores = stores.to_vec();
            program
        };
        let (early, late) = whole.stores.split_at(outputs);
        let (early, late) = (part(early), part(late));
        let spared = whole.length() - early.length();
        let repeated = late.length() - spared;
        match !self.system.keep.is_empty() && spared > WORTH_A_STAGE + 4 * repeated {
            true => (early, Some(late)),
            false => (whole, None),
        }
    }

    /// The program, and the place of the first of its stores that is no part of the verdict.
    fn verdict_and_outputs(&self, scale: f64) -> (Program, usize) {
        let (mut program, slots) = (Program::new(), self.slots);
        let mut point = self.point(&mut program);
        let way_back = WayBack::of(self.system);
        let mut lowering = Lowering::new(&self.system.graph, None);
        for &node in &way_back.shared {
            lowering
                .values
                .insert(node, self.coefficients.load(&mut program, node));
        }
        let branches = way_back.trace(self.system, &mut program, &mut lowering, &point.unknowns);

        let no = program.constant(-1.0);
        let mut wanted = unless_dropped(&mut program, &lowering, &self.system.keep, ONE);
        let mut reach = Point::new(self.reaches(&mut program, &point));
        for polynomial in &self.system.nonzero {
            let (coefficients, terms) = (
                self.load(&mut program, polynomial),
                point.terms(&mut program, polynomial),
            );
            let (value, size) = (
                program.dot(&coefficients, &terms),
                self.size(&mut program, polynomial, &mut reach),
            );
            let (value, least) = (program.abs(value), program.scale(VANISHING, size));
            wanted = program.pick(least, value, wanted, no);
        }

        let (action, eigenvalue) = (
            self.action(&mut program, &mut point),
            program.vector(slots.eigenvalue),
        );
        let (difference, size) = (
            program.subtract(action, eigenvalue),
            program.abs(eigenvalue),
        );
        let floor = program.constant(LEAST_EIGENVALUE * scale);
        let quotient = [program.abs(difference), program.add(size, floor)];
        let drift = program.call(Function::Divide, &quotient);
        program.store(Slot::Vector(slots.wanted), wanted);
        program.store(Slot::Vector(slots.drift), drift);
        let verdict = program.stores.len();
        let kept = (slots.kept..).zip(branches.iter().map(|branch| &branch.kept));
        let outputs = (slots.outputs..).zip(branches.iter().flat_map(|branch| &branch.outputs));
        for (slot, &value) in kept.chain(outputs) {
            program.store(Slot::Vector(slot), value);
        }
        (program, verdict)
    }
}
