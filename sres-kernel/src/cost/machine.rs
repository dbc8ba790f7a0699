//! The values and the memory of a plan that is being run, and what its operators do to them.

use std::array::from_fn;

use super::clock::{self, Clock, Instruction};
use crate::code::{Operator, Primitive, Width};
use crate::trace::program::Function;

pub(super) const LANES: usize = 4;

/// A number stands in every lane.
type Lanes = [f64; LANES];

/// What a pointer points to.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Entry {
    Whole,
    Number,
    Vector,
    DoubleDouble,
}

impl Entry {
    pub fn length(self) -> i64 {
        match self {
            Self::Whole | Self::Number => 1,
            Self::Vector => LANES as i64,
            Self::DoubleDouble => 2 * LANES as i64,
        }
    }
}

#[derive(Clone, Copy)]
pub(super) enum Content {
    Whole(i64),
    Real(Lanes),
    DoubleDouble([Lanes; 2]),
    Pointer(i64, Entry),
}

/// A value, and the time at which it arrives.
#[derive(Clone, Copy)]
pub(super) struct Datum(pub Content, pub f64);

impl Datum {
    pub const ZERO: Self = Self(Content::Whole(0), 0.0);

    pub fn number(number: f64) -> Self {
        Self(Content::Real([number; LANES]), 0.0)
    }

    pub fn whole(&self) -> i64 {
        match self.0 {
            Content::Whole(whole) | Content::Pointer(whole, _) => whole,
            Content::Real(lanes) | Content::DoubleDouble([lanes, _]) => lanes[0] as i64,
        }
    }

    pub fn lanes(&self) -> Lanes {
        match self.0 {
            Content::Whole(whole) | Content::Pointer(whole, _) => [whole as f64; LANES],
            Content::Real(lanes) | Content::DoubleDouble([lanes, _]) => lanes,
        }
    }

    /// A pointer to another kind of entry at the same place.
    fn cast(&self, entry: Entry) -> Self {
        Self(Content::Pointer(self.whole(), entry), self.1)
    }

    /// The place in memory of a pointer's entry.
    pub fn place(&self, index: i64) -> (usize, Entry) {
        let entry = match self.0 {
            Content::Pointer(_, entry) => entry,
            _ => Entry::Number,
        };
        ((self.whole() + index * entry.length()) as usize, entry)
    }
}

/// No function calls itself, so each binding has a register and each array a place of its own.
#[derive(Default)]
pub(super) struct Machine {
    pub registers: Vec<Datum>,
    /// Arguments that wait for a call's other ones.
    pub arguments: Vec<Datum>,
    pub memory: Vec<f64>,
    arrivals: Vec<f64>,
    pub clock: Clock,
}

impl Machine {
    pub fn allocate(&mut self, numbers: impl IntoIterator<Item = f64>, entry: Entry) -> Datum {
        let start = self.memory.len();
        self.memory.extend(numbers);
        self.memory.extend([0.0; LANES]);
        self.arrivals.resize(self.memory.len(), 0.0);
        Datum(Content::Pointer(start as i64, entry), 0.0)
    }

    pub fn load(&mut self, (at, entry): (usize, Entry), known_at: f64) -> Datum {
        let lanes = |first: usize| from_fn(|lane| self.memory[first + lane]);
        let content = match entry {
            Entry::Whole => Content::Whole(self.memory[at] as i64),
            Entry::Number => Content::Real([self.memory[at]; LANES]),
            Entry::Vector => Content::Real(lanes(at)),
            Entry::DoubleDouble => Content::DoubleDouble([lanes(at), lanes(at + LANES)]),
        };
        self.clock.run(clock::LOAD, 0.0);
        Datum(content, known_at.max(self.arrivals[at]))
    }

    pub fn store(&mut self, (at, entry): (usize, Entry), datum: Datum) {
        let length = entry.length() as usize;
        let parts = match datum.0 {
            Content::DoubleDouble(parts) => parts,
            _ => [datum.lanes(); 2],
        };
        self.memory[at..at + length].copy_from_slice(&parts.as_flattened()[..length]);
        let arrival = self.clock.run(clock::STORE, datum.1);
        self.arrivals[at..at + length].fill(if datum.1 > 0.0 { arrival } else { 0.0 });
    }

    pub fn operate(&mut self, operator: Operator, left: Datum, right: Datum) -> Datum {
        let operands = left.1.max(right.1);
        let Content::Real(a) = left.0 else {
            let content = match (left.0, operator) {
                (Content::Pointer(at, entry), _) => Content::Pointer(
                    on_wholes(operator, at, right.whole() * entry.length()),
                    entry,
                ),
                _ => Content::Whole(on_wholes(operator, left.whole(), right.whole())),
            };
            return Datum(content, self.clock.count(operands));
        };
        let b = right.lanes();
        let (content, instruction) = match operator {
            Operator::Add => (Content::Real(from_fn(|k| a[k] + b[k])), clock::ADD),
            Operator::Subtract => (Content::Real(from_fn(|k| a[k] - b[k])), clock::ADD),
            Operator::Multiply => (Content::Real(from_fn(|k| a[k] * b[k])), clock::MULTIPLY),
            Operator::Divide => (Content::Real(from_fn(|k| a[k] / b[k])), clock::DIVIDE),
            _ => (
                Content::Whole(compare(operator, a[0], b[0]).into()),
                clock::COMPARE,
            ),
        };
        Datum(content, self.clock.run(instruction, operands))
    }
}

fn compare<T: PartialOrd>(operator: Operator, a: T, b: T) -> bool {
    match operator {
        Operator::Less => a < b,
        Operator::LessOrEqual => a <= b,
        Operator::Greater => a > b,
        Operator::GreaterOrEqual => a >= b,
        Operator::Equal => a == b,
        _ => a != b,
    }
}

fn on_wholes(operator: Operator, a: i64, b: i64) -> i64 {
    match operator {
        Operator::Add => a.wrapping_add(b),
        Operator::Subtract => a.wrapping_sub(b),
        Operator::Multiply => a.wrapping_mul(b),
        Operator::Divide => a.checked_div(b).unwrap_or(0),
        Operator::Remainder => a.checked_rem(b).unwrap_or(0),
        Operator::ShiftLeft => a.wrapping_shl(b as u32),
        Operator::ShiftRight => (a as u64).wrapping_shr(b as u32) as i64,
        Operator::BitAnd | Operator::And => a & b,
        Operator::BitOr | Operator::Or => a | b,
        Operator::BitXor => a ^ b,
        _ => compare(operator, a, b).into(),
    }
}

/// What a primitive does with its arguments, of which there are at most four.
pub(super) type Action = Box<dyn Fn(&mut Machine, &[Datum; 4]) -> Datum>;

fn timed(instruction: Instruction, content: impl Fn(&[Datum; 4]) -> Content + 'static) -> Action {
    Box::new(move |machine, x| {
        let operands = x[0].1.max(x[1].1).max(x[2].1.max(x[3].1));
        Datum(content(x), machine.clock.run(instruction, operands))
    })
}

fn lane_wise(instruction: Instruction, of: impl Fn([f64; 4]) -> f64 + 'static) -> Action {
    timed(instruction, move |x| {
        let x = x.each_ref().map(Datum::lanes);
        Content::Real(from_fn(|lane| of(x.each_ref().map(|each| each[lane]))))
    })
}

pub(super) fn action(primitive: Primitive) -> Action {
    use Primitive::{Items, Join, LaneWise, Other, Wide};
    match primitive {
        LaneWise("splat", _)
        | Wide
        | Other("local" | "as_count" | "hidden" | "as_bit" | "as_bits") => Box::new(|_, x| x[0]),
        LaneWise("fma", _) => lane_wise(clock::MULTIPLY, |[a, b, c, _]| a.mul_add(b, c)),
        LaneWise("fnma", _) => lane_wise(clock::MULTIPLY, |[a, b, c, _]| (-a).mul_add(b, c)),
        LaneWise("product_error", _) => lane_wise(clock::MULTIPLY, |[a, b, c, _]| a.mul_add(b, -c)),
        Other("rounded_product") => lane_wise(clock::MULTIPLY, |[a, b, ..]| a * b),
        LaneWise("abs", _) => lane_wise(clock::BITWISE, |x| x[0].abs()),
        LaneWise("pick", _) => lane_wise(
            clock::ADD,
            |[a, b, less, other]| if a < b { less } else { other },
        ),
        LaneWise("below", width) => timed(clock::COMPARE, move |x| {
            let (a, b) = (x[0].lanes(), x[1].lanes());
            let lanes = if width == Width::Vector { LANES } else { 1 };
            Content::Whole((0..lanes).map(|k| i64::from(a[k] < b[k]) << k).sum())
        }),
        LaneWise(name, _) => {
            let function = Function::ALL.into_iter().find(|each| each.name() == name);
            let function = function.unwrap_or_else(|| panic!("`{name}` has no cost"));
            let instruction = match function {
                Function::Sqrt => clock::SQUARE_ROOT,
                Function::PowerOfTwo | Function::RoughCbrt => clock::COMPARE,
                _ => clock::TRANSCENDENTAL,
            };
            lane_wise(instruction, move |x| function.apply(&x[..function.arity()]))
        }
        Join(_) => timed(clock::FREE, |x| {
            Content::DoubleDouble([x[0].lanes(), x[1].lanes()])
        }),
        Items | Other("numbers") => Box::new(|_, x| x[0].cast(Entry::Number)),
        Other("vectors") => Box::new(|_, x| x[0].cast(Entry::Vector)),
        Other("load" | "listed") => {
            Box::new(|machine, x| machine.load((x[0].place(x[1].whole()).0, Entry::Vector), x[0].1))
        }
        Other("entry") => Box::new(|machine, x| machine.load(x[0].place(x[1].whole()), x[1].1)),
        Other("store") => Box::new(|machine, x| {
            machine.store((x[0].place(0).0, Entry::Vector), x[1]);
            Datum::ZERO
        }),
        Other("prefetch") => timed(clock::LOAD, |_| Content::Whole(0)),
        Other("first_lane" | "as_number") => {
            Box::new(|_, x| Datum(Content::Real([x[0].lanes()[0]; LANES]), x[0].1))
        }
        Other("gather") => timed(clock::GATHER, |x| {
            Content::Real(x.each_ref().map(|each| each.lanes()[0]))
        }),
        Other("lane") => timed(clock::BITWISE, |x| {
            Content::Real([x[0].lanes()[x[1].whole() as usize]; LANES])
        }),
        Other("as_place") => timed(clock::COMPARE, |x| Content::Whole(x[0].whole())),
        Other("strided") => Box::new(|machine, x| {
            let lanes =
                [0, 1, 2, 3].map(|lane| machine.load(x[0].place(lane * x[1].whole()), x[0].1));
            let ready = machine.clock.run(clock::GATHER, lanes[0].1);
            Datum(Content::Real(lanes.map(|lane| lane.lanes()[0])), ready)
        }),
        Other("transpose") => Box::new(|machine, x| {
            let rows = [0, 1, 2, 3].map(|row| machine.load(x[0].place(row), x[0].1));
            let ready = rows.iter().fold(0.0, |ready, row| row.1.max(ready));
            for (lane, row) in (0..LANES).zip(0..) {
                machine.store(
                    x[0].place(row),
                    Datum(Content::Real(rows.map(|row| row.lanes()[lane])), ready),
                );
            }
            Datum::ZERO
        }),
        Other("count_bits") => timed(clock::INTEGER, |x| {
            Content::Whole(x[0].whole().count_ones().into())
        }),
        Other("lowest_bit" | "first_bit") => timed(clock::INTEGER, |x| {
            Content::Whole(x[0].whole().trailing_zeros().into())
        }),
        Other(name) => panic!("`{name}` has no cost"),
    }
}
