//! The real roots of a polynomial of degree 1 to 3, without a loop or a call of libm.

use super::algebra::Triple;
use crate::trace::program::{Function, ONE, Program, Value, ZERO, minus, plus};

/// The share of its terms below which a discriminant's sign is not trusted. Several of them multiply.
pub(super) const LEAST_CLARITY: f64 = 1e-11;
/// A root this many times its typical size may be one at infinity that rounding has moved.
pub(super) const FAR: f64 = 1e12;

/// The real roots of an instance, in unknowns whose typical size is 1.
pub(super) struct Solved {
    /// How many there are.
    pub count: Value,
    /// Positive if rounding cannot have changed that.
    pub clear: Value,
    /// The one whose number is the program's index.
    pub point: Vec<Value>,
}

/// a·σ² + 2·half·σ·τ + c·τ².
#[derive(Clone, Copy)]
pub(super) struct Quadratic {
    pub a: Value,
    pub half: Value,
    pub c: Value,
    pub discriminant: Value,
}

impl Quadratic {
    pub fn new(program: &mut Program, [a, half, c]: Triple) -> Self {
        let square = program.multiply(half, half);
        let discriminant = program.less_dot(square, [(a, c)]);
        Self {
            a,
            half,
            c,
            discriminant,
        }
    }

    /// The discriminant's share of its terms, and of any `others` that cancelled on the way to them.
    /// It is zero if they underflow.
    pub fn clarity(&self, program: &mut Program, others: Value) -> Value {
        let (size, least) = (program.abs(self.discriminant), program.constant(1e-290));
        let terms = program.sum([
            plus(ONE, others),
            plus(ONE, least),
            plus(self.half, self.half),
            plus(ONE, size),
        ]);
        program.quotient(size, terms)
    }

    /// Its roots as pairs (σ, τ), without cancellation. They are finite even if they are not real.
    pub fn roots(&self, program: &mut Program) -> [[Value; 2]; 2] {
        let size = program.abs(self.discriminant);
        let root = program.call(Function::Sqrt, &[size]);
        let (opposite, negative) = (program.negative(self.half), program.constant(-1.0));
        let sign = program.pick(self.half, ZERO, ONE, negative);
        let larger = program.fma(sign, root, opposite);
        [[larger, self.a], [self.c, larger]]
    }

    /// The first of those if `a < b`, and else the second.
    pub fn root(&self, program: &mut Program, a: Value, b: Value) -> [Value; 2] {
        let [first, second] = self.roots(program);
        [0, 1].map(|part| program.pick(a, b, first[part], second[part]))
    }
}

/// The real root of x³ + b·x² + c·x + d that is farthest from the others, and the share of its
/// square that its slope has.
///
/// With x = t − b/3 the cubic is t³ + p·t + q. A guess that is right as p or q goes to zero is
/// within a tenth everywhere, and two steps of Halley's method and a chord step finish it.
pub(super) fn cubic_root(program: &mut Program, [d, c, b]: Triple) -> (Value, Value) {
    let shift = program.scale(1.0 / 3.0, b);
    let p = program.less_dot(c, [(b, shift)]);
    let twice = program.add(shift, shift);
    let inner = program.less_dot(c, [(twice, shift)]);
    let q = program.less_dot(d, [(shift, inner)]);

    let size = program.abs(q);
    let cube_root = program.call(Function::RoughCbrt, &[size]);
    let square = program.multiply(cube_root, cube_root);
    let falling = program.subtract(square, p);
    let weight = program.constant(0.3);
    let mixed = program.fma(weight, square, p);
    let rising = program.dot(&[square, p], &[square, mixed]);
    let radicand = program.pick(p, ZERO, falling, rising);
    let root = program.call(Function::Sqrt, &[radicand]);
    let small = program.quotient(size, root);
    let guess = program.pick(p, ZERO, root, small);
    let (negative, centre) = (program.constant(-1.0), program.negative(shift));
    let sign = program.pick(q, ZERO, ONE, negative);
    let mut x = program.fma(sign, guess, centre);

    let value_at = |program: &mut Program, x| {
        let (square, high, low) = (
            program.multiply(x, x),
            program.add(x, b),
            program.fma(c, x, d),
        );
        program.fma(square, high, low)
    };
    let (three, mut slope, mut gain) = (program.constant(3.0), ZERO, ZERO);
    for _ in 0..2 {
        let (value, bend) = (value_at(program, x), program.fma(three, x, b));
        let linear = program.add(bend, b);
        slope = program.fma(linear, x, c);
        let divisor = program.minor([slope, slope], [value, bend]);
        gain = program.quotient(slope, divisor);
        x = program.less_dot(x, [(value, gain)]);
    }
    let (value, slope) = (value_at(program, x), program.abs(slope));
    let terms = program.fma(x, x, slope);
    (
        program.less_dot(x, [(value, gain)]),
        program.quotient(slope, terms),
    )
}

pub(super) fn linear(program: &mut Program, a: Value, b: Value) -> Solved {
    let opposite = program.negative(b);
    let x = program.quotient(opposite, a);
    let (size, far) = (program.abs(x), program.constant(FAR));
    let (lead, largest) = (program.abs(a), program.constant(f64::MAX));
    let finite = program.require_less(lead, largest, ONE);
    Solved {
        count: ONE,
        clear: program.require_less(size, far, finite),
        point: vec![x],
    }
}

pub(super) fn quadratic(program: &mut Program, [a, b, c]: Triple, index: Value) -> Solved {
    let half = program.scale(0.5, b);
    let form = Quadratic::new(program, [a, half, c]);
    let [near, nearer, between, two] =
        [1.0 / FAR, 1.0 / (FAR * FAR), 0.5, 2.0].map(|x| program.constant(x));
    let [lead, middle, last] = [a, b, c].map(|coefficient| program.abs(coefficient));
    let least_lead = program.dot(&[near, nearer], &[middle, last]);
    let finite = program.require_less(least_lead, lead, ONE);
    let clarity = form.clarity(program, ZERO);
    let [top, bottom] = form.root(program, index, between);
    Solved {
        count: program.pick(ZERO, form.discriminant, two, ZERO),
        clear: program.require_above(LEAST_CLARITY, clarity, finite),
        point: vec![program.quotient(top, bottom)],
    }
}

/// One root is divided out, from the end of the polynomial at which that is stable.
pub(super) fn cubic(program: &mut Program, lead: Value, rest: Triple, index: Value) -> Solved {
    let reciprocal = program.reciprocal(lead);
    let [d, c, b] = rest.map(|coefficient| program.multiply(coefficient, reciprocal));
    let (root, steepness) = cubic_root(program, [d, c, b]);
    let forward = program.add(b, root);
    let forward = [forward, program.fma(forward, root, c)];
    let inverse = program.reciprocal(root);
    let last = program.sum([minus(d, inverse)]);
    let excess = program.subtract(last, c);
    let backward = [program.multiply(excess, inverse), last];
    let square = program.multiply(root, root);
    let (cube, size) = (program.sizes([[square, root]]), program.abs(d));
    let [middle, last] = [0, 1].map(|k| program.pick(size, cube, backward[k], forward[k]));
    let half = program.scale(0.5, middle);
    let form = Quadratic::new(program, [ONE, half, last]);

    let [first, second, three] = [0.5, 1.5, 3.0].map(|number| program.constant(number));
    let [top, bottom] = form.root(program, index, second);
    let (other, clarity) = (program.quotient(top, bottom), form.clarity(program, ZERO));
    let clarity = program.multiply(clarity, steepness);
    Solved {
        count: program.pick(ZERO, form.discriminant, three, ONE),
        clear: program.require_above(LEAST_CLARITY, clarity, ONE),
        point: vec![program.pick(index, first, root, other)],
    }
}
