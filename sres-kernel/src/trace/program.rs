//! A stage of the kernel as branch-free arithmetic.
//!
//! An algorithm is traced by running it on [`Value`]s. Zeros and ones fold away, equal operations
//! become one, and whatever no result needs is dropped, so dense textbook code comes out sparse.

use rustc_hash::FxHashMap;
use sres_poly::DoubleDouble;

/// The result of an operation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Value(pub usize);

pub(crate) const ZERO: Value = Value(0);
pub(crate) const ONE: Value = Value(1);

/// A place in the kernel's scratch memory.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Slot {
    /// One number for each instance.
    Item(usize),
    /// One number for each root that is being worked on.
    Vector(usize),
}

/// ± left · right. A lone factor has [`ONE`] on its left.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Term {
    pub left: Value,
    pub right: Value,
    pub negative: bool,
}

pub(crate) fn plus(left: Value, right: Value) -> Term {
    Term {
        left,
        right,
        negative: false,
    }
}

pub(crate) fn minus(left: Value, right: Value) -> Term {
    Term {
        left,
        right,
        negative: true,
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum Function {
    Abs,
    Divide,
    Sqrt,
    /// The third argument if the first is less than the second, and else the fourth.
    Pick,
    /// The greatest power of two that is at most the argument's size, or 1 if that is not normal.
    PowerOfTwo,
    /// The cube root of a positive number, to within 4%.
    RoughCbrt,
    Sin,
    Cos,
    Asin,
    Acos,
    /// Of y and x.
    Atan2,
    Exp,
    Log,
    Pow,
}

impl Function {
    pub const ALL: [Self; 14] = [
        Self::Abs,
        Self::Divide,
        Self::Sqrt,
        Self::Pick,
        Self::PowerOfTwo,
        Self::RoughCbrt,
        Self::Sin,
        Self::Cos,
        Self::Asin,
        Self::Acos,
        Self::Atan2,
        Self::Exp,
        Self::Log,
        Self::Pow,
    ];

    pub fn name(self) -> &'static str {
        const NAMES: [&str; 14] = [
            "abs",
            "divide",
            "sqrt",
            "pick",
            "power_of_two",
            "rough_cbrt",
            "sin",
            "cos",
            "asin",
            "acos",
            "atan2",
            "exp",
            "log",
            "pow",
        ];
        NAMES[self as usize]
    }

    pub fn arity(self) -> usize {
        match self {
            Self::Pick => 4,
            Self::Divide | Self::Atan2 | Self::Pow => 2,
            _ => 1,
        }
    }

    /// Its value, with the same bits on every platform.
    pub fn apply(self, x: &[f64]) -> f64 {
        let of_graph = |function: sres_poly::Function| function.evaluate(x).unwrap_or(f64::NAN);
        match self {
            Self::Abs => x[0].abs(),
            Self::Divide => x[0] / x[1],
            Self::Sqrt => x[0].sqrt(),
            Self::Pick => x[if x[0] < x[1] { 2 } else { 3 }],
            Self::PowerOfTwo => of_graph(sres_poly::Function::PowerOfTwo),
            Self::RoughCbrt => libm::cbrt(x[0]),
            Self::Sin => libm::sin(x[0]),
            Self::Cos => libm::cos(x[0]),
            Self::Asin => of_graph(sres_poly::Function::Asin),
            Self::Acos => of_graph(sres_poly::Function::Acos),
            Self::Atan2 => of_graph(sres_poly::Function::Atan2),
            Self::Exp => of_graph(sres_poly::Function::Exp),
            Self::Log => of_graph(sres_poly::Function::Log),
            Self::Pow => of_graph(sres_poly::Function::Power),
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Op {
    /// The fast path takes the higher part alone. The safe path needs both, since a template holds only
    /// for the exact constants of its equations.
    Constant(DoubleDouble),
    Load(Slot),
    Sum(Vec<Term>),
    Call(Function, Vec<Value>),
}

impl Op {
    pub fn operands(&self) -> Vec<Value> {
        match self {
            Self::Constant(_) | Self::Load(_) => Vec::new(),
            Self::Sum(terms) => terms
                .iter()
                .flat_map(|term| [term.left, term.right])
                .collect(),
            Self::Call(_, arguments) => arguments.clone(),
        }
    }
}

/// Operations in order, and where results go. Every load sees memory as it was at the start.
#[derive(Clone, Debug)]
pub(crate) struct Program {
    pub ops: Vec<Op>,
    pub stores: Vec<(Slot, Value)>,
    known: FxHashMap<Op, Value>,
}

impl Program {
    pub fn new() -> Self {
        let mut program = Self {
            ops: Vec::new(),
            stores: Vec::new(),
            known: FxHashMap::default(),
        };
        program.constant(0.0);
        program.constant(1.0);
        program
    }

    fn intern(&mut self, op: Op) -> Value {
        *self.known.entry(op).or_insert_with_key(|op| {
            self.ops.push(op.clone());
            Value(self.ops.len() - 1)
        })
    }

    pub fn constant(&mut self, number: f64) -> Value {
        self.precise(number.into())
    }

    pub fn precise(&mut self, number: DoubleDouble) -> Value {
        self.intern(Op::Constant(number))
    }

    pub fn as_constant(&self, value: Value) -> Option<DoubleDouble> {
        match self.ops[value.0] {
            Op::Constant(number) => Some(number),
            _ => None,
        }
    }

    pub fn item(&mut self, slot: usize) -> Value {
        self.intern(Op::Load(Slot::Item(slot)))
    }

    pub fn vector(&mut self, slot: usize) -> Value {
        self.intern(Op::Load(Slot::Vector(slot)))
    }

    pub fn store(&mut self, slot: Slot, value: Value) {
        self.stores.push((slot, value));
    }

    /// A value without its sign, if it is only another's negative.
    pub fn unsigned(&self, value: Value) -> (Value, bool) {
        match &self.ops[value.0] {
            Op::Sum(terms) if terms.len() == 1 && terms[0].left == ONE => (terms[0].right, true),
            _ if self.as_constant(value) == Some((-1.0).into()) => (ONE, true),
            _ => (value, false),
        }
    }

    pub fn sum(&mut self, terms: impl IntoIterator<Item = Term>) -> Value {
        let (mut constant, mut kept) = (DoubleDouble::from(0.0), Vec::new());
        for term in terms {
            let ((a, flip_a), (b, flip_b)) = (self.unsigned(term.left), self.unsigned(term.right));
            let negative = term.negative ^ flip_a ^ flip_b;
            let (left, right) = (a.min(b), a.max(b));
            match (self.as_constant(left), self.as_constant(right)) {
                _ if left == ZERO => {}
                (Some(a), Some(b)) => constant = constant + if negative { -a * b } else { a * b },
                _ => kept.push(Term {
                    left,
                    right,
                    negative,
                }),
            }
        }
        let constant = self.precise(constant);
        if kept.is_empty() {
            return constant;
        }
        if constant != ZERO {
            kept.insert(0, plus(ONE, constant));
        }
        match kept[..] {
            [
                Term {
                    left: ONE,
                    right,
                    negative: false,
                },
            ] => right,
            _ => self.intern(Op::Sum(kept)),
        }
    }

    pub fn add(&mut self, a: Value, b: Value) -> Value {
        self.sum([plus(ONE, a), plus(ONE, b)])
    }

    pub fn subtract(&mut self, a: Value, b: Value) -> Value {
        self.sum([plus(ONE, a), minus(ONE, b)])
    }

    pub fn multiply(&mut self, a: Value, b: Value) -> Value {
        self.sum([plus(a, b)])
    }

    pub fn scale(&mut self, factor: f64, value: Value) -> Value {
        let factor = self.constant(factor);
        self.multiply(factor, value)
    }

    pub fn dot(&mut self, a: &[Value], b: &[Value]) -> Value {
        self.sum(a.iter().zip(b).map(|(&a, &b)| plus(a, b)))
    }

    /// `start − a·b`, for lists a and b.
    pub fn less_dot(
        &mut self,
        start: Value,
        pairs: impl IntoIterator<Item = (Value, Value)>,
    ) -> Value {
        let terms = pairs.into_iter().map(|(a, b)| minus(a, b));
        self.sum([plus(ONE, start)].into_iter().chain(terms))
    }

    pub fn call(&mut self, function: Function, arguments: &[Value]) -> Value {
        let numbers: Option<Vec<_>> = arguments.iter().map(|&a| self.as_constant(a)).collect();
        let folded = numbers.map(|x| match function {
            Function::Abs => x[0].abs(),
            Function::Divide => x[0] / x[1],
            Function::Sqrt => x[0].sqrt(),
            _ => (function.apply(&Vec::from_iter(x.iter().map(|x| x.high())))).into(),
        });
        match folded.filter(|number| number.high().is_finite()) {
            Some(number) => self.precise(number),
            None => self.intern(Op::Call(function, arguments.to_vec())),
        }
    }

    pub fn abs(&mut self, a: Value) -> Value {
        self.call(Function::Abs, &[self.unsigned(a).0])
    }

    pub fn reciprocal(&mut self, a: Value) -> Value {
        self.call(Function::Divide, &[ONE, a])
    }

    pub fn pick(&mut self, a: Value, b: Value, less: Value, other: Value) -> Value {
        match (self.as_constant(a), self.as_constant(b)) {
            (Some(a), Some(b)) => {
                if a.high() < b.high() {
                    less
                } else {
                    other
                }
            }
            _ if less == other => less,
            _ => self.call(Function::Pick, &[a, b, less, other]),
        }
    }

    /// The operations that the stores need, in order.
    pub fn live(&self) -> Vec<Value> {
        let mut live = vec![false; self.ops.len()];
        self.stores
            .iter()
            .for_each(|(_, value)| live[value.0] = true);
        for (place, op) in self.ops.iter().enumerate().rev() {
            if live[place] {
                op.operands()
                    .iter()
                    .for_each(|operand| live[operand.0] = true);
            }
        }
        (0..live.len())
            .filter(|&place| live[place])
            .map(Value)
            .collect()
    }

    /// Whether it loads a slot that it also stores to.
    pub fn works_in_place(&self) -> bool {
        let is_stored = |op: &Op| self.stores.iter().any(|&(slot, _)| *op == Op::Load(slot));
        let live = self.live().into_iter().map(|value| &self.ops[value.0]);
        live.filter(|op| matches!(op, Op::Load(_))).any(is_stored)
    }

    /// How many arithmetic instructions it takes.
    pub fn length(&self) -> usize {
        let length = |value: Value| match &self.ops[value.0] {
            Op::Sum(terms) => {
                terms.len()
                    - usize::from(terms.len() > 1 && terms.iter().any(|term| term.left == ONE))
            }
            Op::Call(..) => 1,
            Op::Constant(_) | Op::Load(_) => 0,
        };
        self.live().into_iter().map(length).sum()
    }

    /// Runs it on one instance's memory.
    pub fn run(&self, items: &mut [f64], vectors: &mut [f64]) {
        let mut numbers: Vec<f64> = Vec::with_capacity(self.ops.len());
        for op in &self.ops {
            let of = |value: &Value| numbers[value.0];
            let signed = |term: &Term| {
                of(&term.left) * of(&term.right) * if term.negative { -1.0 } else { 1.0 }
            };
            numbers.push(match op {
                Op::Constant(number) => number.high(),
                Op::Load(Slot::Item(slot)) => items[*slot],
                Op::Load(Slot::Vector(slot)) => vectors[*slot],
                Op::Sum(terms) => terms.iter().map(signed).sum(),
                Op::Call(function, arguments) => {
                    function.apply(&arguments.iter().map(of).collect::<Vec<_>>())
                }
            });
        }
        for &(slot, value) in &self.stores {
            match slot {
                Slot::Item(slot) => items[slot] = numbers[value.0],
                Slot::Vector(slot) => vectors[slot] = numbers[value.0],
            }
        }
    }
}
