//! A long stage as a table for `interpret`.
//!
//! Operations are sorted by depth and then by shape. Those of one depth are independent, so that
//! four sums can run at once, and the loops over a run of one shape are well predicted.

use rustc_hash::{FxHashMap, FxHashSet};
use sres_poly::DoubleDouble;

use super::program::{Function, ONE, Op, Program, Slot, Value, ZERO, plus};

/// The names of the kinds of run, in the order of their numbers.
pub(crate) fn kinds() -> Vec<String> {
    let own = ["sum", "four_sums", "fetch", "constant"].into_iter();
    own.chain(Function::ALL.map(Function::name))
        .map(str::to_uppercase)
        .collect()
}

const SUM: usize = 0;
const FOUR_SUMS: usize = 1;
const FETCH: usize = 2;
const CONSTANT: usize = 3;
const FIRST_FUNCTION: usize = 4;

/// A kind, and how many products are added and subtracted, or how many arguments there are.
type Shape = [usize; 3];

fn shape(op: &Op) -> Shape {
    match op {
        Op::Constant(_) => [CONSTANT, 1, 0],
        Op::Load(_) => [FETCH, 1, 0],
        Op::Sum(terms) => {
            let subtracted = terms.iter().filter(|term| term.negative).count();
            [SUM, (terms.len() - subtracted).max(1), subtracted]
        }
        Op::Call(function, arguments) => [FIRST_FUNCTION + *function as usize, arguments.len(), 0],
    }
}

/// The table, and the first slot that it does not use. Its own values go from slot `scratch` on,
/// and its numbers to the end of `constants`, unless they are there already.
pub(crate) fn table(
    program: &Program,
    per_root: bool,
    scratch: usize,
    constants: &mut Vec<DoubleDouble>,
) -> (Vec<usize>, usize) {
    let own = |slot: Slot| match slot {
        Slot::Item(_) if per_root => None,
        Slot::Item(slot) | Slot::Vector(slot) => Some(slot),
    };
    let mut live = program.live();
    live.retain(|&value| value > ONE);
    live.splice(..0, [ZERO, ONE]);
    let mut slots: FxHashMap<Value, usize> = FxHashMap::default();
    let mut depths = vec![0; program.ops.len()];
    for &value in &live {
        let op = &program.ops[value.0];
        depths[value.0] = op
            .operands()
            .iter()
            .map(|a| depths[a.0] + 1)
            .max()
            .unwrap_or(0);
        if let Op::Load(slot) = op {
            slots.extend(own(*slot).map(|slot| (value, slot)));
        }
    }
    let loaded: FxHashSet<usize> = slots.values().copied().collect();
    live.retain(|value| !slots.contains_key(value));
    live.sort_by_key(|value| (depths[value.0], shape(&program.ops[value.0])));

    // A result is computed in its place, unless that place is still to be read.
    let mut copies = Vec::new();
    for &(slot, value) in &program.stores {
        match own(slot) {
            Some(slot) if loaded.contains(&slot) || slots.contains_key(&value) => {
                copies.push((slot, value))
            }
            slot => slots.extend(slot.map(|slot| (value, slot))),
        }
    }
    let mut last_use = vec![0; program.ops.len()];
    for value in &live {
        program.ops[value.0]
            .operands()
            .iter()
            .for_each(|a| last_use[a.0] = depths[value.0]);
    }
    copies
        .iter()
        .map(|&(_, value)| value)
        .chain([ZERO, ONE])
        .for_each(|value| last_use[value.0] = usize::MAX);

    let (mut table, mut free, mut end) = (Vec::new(), Vec::new(), scratch);
    let mut expiring: FxHashMap<usize, Vec<usize>> = FxHashMap::default();
    for level in live.chunk_by(|a, b| depths[a.0] == depths[b.0]) {
        for &value in level {
            slots.entry(value).or_insert_with(|| {
                let slot = free.pop().unwrap_or(end);
                end = end.max(slot + 1);
                expiring.entry(last_use[value.0]).or_default().push(slot);
                slot
            });
        }
        for run in level.chunk_by(|a, b| shape(&program.ops[a.0]) == shape(&program.ops[b.0])) {
            let record = |value: &Value| {
                (
                    slots[value],
                    arguments(&program.ops[value.0], &slots, constants),
                )
            };
            let records: Vec<_> = run.iter().map(record).collect();
            push_run(&mut table, shape(&program.ops[run[0].0]), &records);
        }
        free.extend(expiring.remove(&depths[level[0].0]).unwrap_or_default());
    }
    let copies: Vec<_> = copies
        .iter()
        .map(|(slot, value)| (*slot, vec![slots[&ONE], slots[value]]))
        .collect();
    push_run(&mut table, [SUM, 1, 0], &copies);
    (table, end)
}

pub(crate) fn place_of(number: DoubleDouble, constants: &mut Vec<DoubleDouble>) -> usize {
    let place = constants.iter().position(|&other| other == number);
    place.unwrap_or_else(|| {
        constants.push(number);
        constants.len() - 1
    })
}

fn arguments(
    op: &Op,
    slots: &FxHashMap<Value, usize>,
    constants: &mut Vec<DoubleDouble>,
) -> Vec<usize> {
    match op {
        Op::Constant(number) => vec![place_of(*number, constants)],
        Op::Load(Slot::Item(slot) | Slot::Vector(slot)) => vec![*slot],
        Op::Sum(terms) => {
            let mut terms = terms.clone();
            if terms.iter().all(|term| term.negative) {
                terms.push(plus(ZERO, ZERO));
            }
            terms.sort_by_key(|term| term.negative);
            terms
                .iter()
                .flat_map(|term| [slots[&term.left], slots[&term.right]])
                .collect()
        }
        Op::Call(_, arguments) => arguments.iter().map(|argument| slots[argument]).collect(),
    }
}

/// Each record is a result's slot and its arguments.
fn push_run(
    table: &mut Vec<usize>,
    [kind, added, subtracted]: Shape,
    records: &[(usize, Vec<usize>)],
) {
    let (fours, rest) = records.split_at(if kind == SUM {
        records.len() / 4 * 4
    } else {
        0
    });
    if !fours.is_empty() {
        table.extend([FOUR_SUMS, fours.len() / 4, added, subtracted]);
    }
    for four in fours.chunks(4) {
        table.extend(four.iter().map(|(result, _)| result));
        for term in 0..added + subtracted {
            table.extend(
                four.iter()
                    .flat_map(|(_, arguments)| &arguments[2 * term..][..2]),
            );
        }
    }
    if !rest.is_empty() {
        table.extend([kind, rest.len(), added, subtracted]);
    }
    for (result, arguments) in rest {
        table.push(*result);
        table.extend(arguments);
    }
}
