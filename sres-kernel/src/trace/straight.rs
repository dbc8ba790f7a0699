//! A short stage as one statement for each operation.

use rustc_hash::{FxHashMap, FxHashSet};

use super::body::{Body, Depths, Product, TERMS_IN_A_LINE, accumulated, applied, entry, lane_wise};
use super::program::{ONE, Op, Program, Slot, Term, Value, ZERO};
use crate::code::{Expression, Operator, Primitive, Statement, Width};

struct Writer<'a> {
    program: &'a Program,
    depths: Depths,
    width: Width,
    names: FxHashMap<Value, Expression>,
    /// The loads that are read once or twice, from a slot that keeps its content. They need no name.
    unnamed: FxHashSet<Value>,
    body: Body,
}

/// The statements of a stage that computes with values of this width, on vectors `v` and items `d`.
pub(crate) fn statements(program: &Program, width: Width) -> Vec<Statement> {
    let mut writer = Writer {
        program,
        depths: Depths::new(program),
        width,
        names: FxHashMap::default(),
        unnamed: FxHashSet::default(),
        body: Body::default(),
    };
    let live = program.live();
    let loads = live.iter().filter_map(|&value| match program.ops[value.0] {
        Op::Load(slot) => Some((slot, value)),
        _ => None,
    });
    let loads: FxHashMap<Slot, Value> = loads.collect();
    let mut stores: FxHashMap<Value, Vec<Slot>> = FxHashMap::default();
    for &(slot, value) in &program.stores {
        stores.entry(value).or_default().push(slot);
    }
    let mut reads = vec![0; program.ops.len()];
    (live
        .iter()
        .flat_map(|value| program.ops[value.0].operands()))
    .for_each(|operand| reads[operand.0] += 1);
    writer
        .unnamed
        .extend(loads.values().filter(|value| reads[value.0] <= 2));
    for (slot, _) in &program.stores {
        loads.get(slot).map(|old| writer.unnamed.remove(old));
    }
    for value in live {
        if matches!(program.ops[value.0], Op::Sum(_) | Op::Call(..)) {
            writer.name(value);
        }
        for slot in stores.remove(&value).unwrap_or_default() {
            // The old contents may still be needed.
            if let Some(&old) = loads.get(&slot) {
                writer.name(old);
            }
            let name = writer.name(value);
            writer.body.assign(place(slot), name);
        }
    }
    writer.body.finish()
}

fn place(slot: Slot) -> Expression {
    match slot {
        Slot::Item(slot) => entry("d", slot),
        Slot::Vector(slot) => entry("v", slot),
    }
}

impl Writer<'_> {
    /// An expression for a value, whose statement is written first if need be. So each load stands
    /// just before its first use, and holds a register no longer than it must.
    fn name(&mut self, value: Value) -> Expression {
        if let Some(name) = self.names.get(&value) {
            return name.clone();
        }
        let expression = match &self.program.ops[value.0] {
            Op::Constant(number) => {
                return lane_wise("splat", self.width, vec![Expression::Number(number.high())]);
            }
            Op::Load(slot @ Slot::Item(_)) if self.width == Width::Vector => {
                Expression::Primitive(Primitive::Wide, vec![place(*slot)])
            }
            Op::Load(slot) => place(*slot),
            Op::Sum(terms) => self.sum(terms),
            Op::Call(function, arguments) => {
                let arguments = arguments.iter().map(|&a| self.name(a)).collect();
                applied(*function, self.width, arguments)
            }
        };
        if self.unnamed.contains(&value) {
            return expression;
        }
        let name = self.body.bind(self.width, expression);
        self.names.insert(value, name.clone());
        name
    }

    fn sum(&mut self, terms: &[Term]) -> Expression {
        let depth = |term: &Term| self.depths.of[term.left.0].max(self.depths.of[term.right.0]);
        let chains = self
            .depths
            .chains(terms, |term| (depth(term), term.left != ONE, term.negative));
        let sums = chains.iter().filter_map(|chain| self.chain(chain));
        let sum = sums.reduce(|sum, chain| sum.binary(Operator::Add, chain));
        sum.unwrap_or_else(|| self.name(ZERO))
    }

    fn chain(&mut self, terms: &[Term]) -> Option<Expression> {
        let mut sum = None;
        for line in terms.chunks(TERMS_IN_A_LINE) {
            sum = sum.map(|sum| self.body.bind(self.width, sum));
            for term in line {
                let left = (term.left != ONE).then(|| self.name(term.left));
                let product = Product {
                    left,
                    right: self.name(term.right),
                    negative: term.negative,
                };
                sum = Some(accumulated(self.width, sum, product));
            }
        }
        sum
    }
}
