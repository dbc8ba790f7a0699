//! A long stage as several short ones. Compilers take more than linear time over a function.

use rustc_hash::FxHashMap;

use super::program::{Op, Program, Slot, Value};

/// Parts to be run in order, and the first slot that they do not use. What one leaves for another
/// goes to the items from `scratch` on. The program must not load a slot that it stores to.
pub(super) fn split(program: &Program, count: usize, scratch: usize) -> (Vec<Program>, usize) {
    let mut computed = program.live();
    computed.retain(|value| matches!(program.ops[value.0], Op::Sum(_) | Op::Call(..)));
    let weight = |value: &Value| program.ops[value.0].operands().len();
    let total: usize = computed.iter().map(weight).sum();
    let (mut part_of, mut done) = (vec![0; program.ops.len()], 0);
    for value in &computed {
        part_of[value.0] = done * count / total;
        done += weight(value);
    }
    let mut slots: FxHashMap<Value, Slot> = program
        .stores
        .iter()
        .map(|&(slot, value)| (value, slot))
        .collect();
    let (mut stores, mut end) = (program.stores.clone(), scratch);
    let mut parts = vec![program.clone(); count];
    for value in &computed {
        let part = part_of[value.0];
        for operand in program.ops[value.0].operands() {
            if part_of[operand.0] < part
                && matches!(program.ops[operand.0], Op::Sum(_) | Op::Call(..))
            {
                let slot = *slots.entry(operand).or_insert_with(|| {
                    end += 1;
                    stores.push((Slot::Item(end - 1), operand));
                    Slot::Item(end - 1)
                });
                parts[part].ops[operand.0] = Op::Load(slot);
            }
        }
    }
    for (place, part) in parts.iter_mut().enumerate() {
        part.stores = stores
            .iter()
            .copied()
            .filter(|(_, value)| part_of[value.0] == place)
            .collect();
    }
    (parts, end)
}
