//! Stages in pieces that the processor can overlap.
//!
//! A small solver is one long chain of operations that wait for each other. A batch runs each piece
//! of that chain for several groups of instances in a row, and the pieces are short enough for the
//! processor to see those of the next groups meanwhile. In the single call they are inlined again.

use crate::code::{
    self, Binding, Build, Expression, Inlining, Operator, Primitive, Section, Statement, Type,
    Width,
};
use crate::trace::program::{Function, Op, Program, Slot, Value};

/// A piece ends when its longest chain takes this many cycles.
const LONGEST_CHAIN: usize = 70;
/// Unless it has more operations than this for each cycle, and so keeps the processor busy.
const BUSY: usize = 2;
/// No piece is cut off for fewer operations than this.
const LEAST_OPERATIONS: usize = 12;

/// The cycles from an operation's operands to its result, roughly.
fn latency(op: &Op) -> usize {
    match op {
        Op::Constant(_) | Op::Load(_) => 0,
        Op::Sum(terms) => 3 * terms.len(),
        Op::Call(Function::Abs | Function::Pick, _) => 3,
        Op::Call(..) => 16,
    }
}

impl Program {
    pub(super) fn store_from(&mut self, first: usize, values: impl IntoIterator<Item = Value>) {
        self.stores.extend((first..).map(Slot::Vector).zip(values));
    }

    /// Cuts off the operations that are `later`, which no other may read, with their stores.
    /// Values pass between the two in slots from `end` on. No slot may be both read and written.
    fn cut(
        mut self,
        later: &[bool],
        is_late: impl Fn(usize, Value) -> bool,
        end: &mut usize,
    ) -> [Self; 2] {
        let mut second = self.clone();
        let stores = std::mem::take(&mut self.stores).into_iter().enumerate();
        second.stores.clear();
        for (place, store) in stores {
            let part = if is_late(place, store.1) {
                &mut second
            } else {
                &mut self
            };
            part.stores.push(store);
        }
        let live = second.live().into_iter().filter(|value| later[value.0]);
        let mut passed: Vec<Value> = live
            .flat_map(|value| self.ops[value.0].operands())
            .collect();
        passed.extend(second.stores.iter().map(|store| store.1));
        passed.retain(|value| !later[value.0] && latency(&self.ops[value.0]) > 0);
        passed.sort_unstable();
        passed.dedup();
        for value in passed {
            let stored = self.stores.iter().find(|store| store.1 == value);
            let slot = stored.map(|store| store.0).unwrap_or_else(|| {
                *end += 1;
                self.store(Slot::Vector(*end - 1), value);
                Slot::Vector(*end - 1)
            });
            second.ops[value.0] = Op::Load(slot);
        }
        [self, second]
    }

    /// What is done once for an instance, and what is done for each `root`. The stores from
    /// `first_of_root` on are the latter's.
    pub(super) fn split(self, root: Value, first_of_root: usize, end: &mut usize) -> [Self; 2] {
        let mut varies: Vec<bool> = Vec::new();
        for (place, op) in self.ops.iter().enumerate() {
            varies.push(place == root.0 || op.operands().iter().any(|operand| varies[operand.0]));
        }
        self.cut(&varies, |place, _| place >= first_of_root, end)
    }

    /// At most `most` pieces, in order.
    pub(super) fn pieces(self, most: usize, end: &mut usize) -> Vec<Self> {
        let mut live = self.live();
        live.retain(|value| latency(&self.ops[value.0]) > 0);
        let (mut ready, mut operations) = (vec![0; self.ops.len()], 0);
        let candidates = &live[..live.len().saturating_sub(LEAST_OPERATIONS)];
        let last = candidates.iter().find(|value| {
            let op = &self.ops[value.0];
            let operands = op.operands().into_iter().map(|operand| ready[operand.0]);
            ready[value.0] = operands.max().unwrap_or(0) + latency(op);
            operations += latency(op).div_ceil(3).min(op.operands().len());
            ready[value.0] >= LONGEST_CHAIN && operations <= BUSY * ready[value.0]
        });
        let Some(&last) = last.filter(|_| most > 1) else {
            return vec![self];
        };
        let later: Vec<bool> = (0..self.ops.len()).map(|place| place > last.0).collect();
        let [first, rest] = self.cut(&later, |_, value| value > last, end);
        [vec![first], rest.pieces(most - 1, end)].concat()
    }
}

/// The function `name(groups, w)`, which runs a stage's pieces on each group that has a bit.
pub(super) fn in_turns(name: &str, about: &str, pieces: &[&str]) -> code::Function {
    let [left, groups, w] = ["left", "groups", "w"].map(|name| Expression::Local(name.into()));
    let binding = |name: &str, kind| Binding {
        name: name.into(),
        kind,
        is_mutable: name == "left",
    };
    let group = Expression::Primitive(Primitive::Other("lowest_bit"), vec![left.clone()]);
    let memory = w.binary(
        Operator::Add,
        group.binary(Operator::Multiply, Expression::Constant("STRIDE".into())),
    );
    let others = left
        .clone()
        .binary(Operator::Subtract, Expression::Whole(1));
    let mut body = vec![Statement::Let(binding("left", Type::Size), groups.clone())];
    for &piece in pieces {
        let turn = vec![
            Statement::Do(Expression::Call(piece.into(), vec![memory.clone()])),
            Statement::Assign(left.clone(), Some(Operator::BitAnd), others.clone()),
        ];
        body.push(Statement::While(
            left.clone()
                .binary(Operator::NotEqual, Expression::Whole(0)),
            turn,
        ));
        body.push(Statement::Assign(left.clone(), None, groups.clone()));
    }
    body.pop();
    code::Function {
        name: name.into(),
        about: vec![about.into()],
        section: Section::Single,
        build: Build::Any,
        inlining: Inlining::Always,
        parameters: vec![
            binding("groups", Type::Size),
            binding("w", Type::Memory(Width::Number)),
        ],
        result: None,
        body,
    }
}
