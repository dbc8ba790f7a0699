#[inline(always)]
fn lower_parts(slots: Vectors) -> Vectors {
    let higher: Numbers = numbers(slots);
    return vectors(higher + LOW);
}

#[inline(always)]
fn long_slot(slots: Vectors, slot: usize) -> Long {
    let lower: Vectors = lower_parts(slots);
    return join(slots[slot], lower[slot]);
}

#[inline(always)]
fn set_slot(mut slots: Vectors, slot: usize, a: Long) {
    let mut lower: Vectors = lower_parts(slots);
    slots[slot] = a.high;
    lower[slot] = a.low;
}

/// The product of the two slots that the table has at `at`, not yet settled.
#[inline(always)]
fn first_term(slots: Vectors, table: Table, at: usize) -> Long {
    return rough_product(long_slot(slots, entry(table, at)), long_slot(slots, entry(table, at + 1)));
}

/// A sum plus such a product.
#[inline(always)]
fn add_term(slots: Vectors, table: Table, at: usize, sum: Long) -> Long {
    return long_fma(long_slot(slots, entry(table, at)), long_slot(slots, entry(table, at + 1)), sum);
}

/// The result of an operation that is no sum. Its arguments' slots are in the table from `at` on.
fn long_call(kind: usize, table: Table, at: usize, slots: Vectors, shared: Numbers) -> Long {
    if kind == FETCH {
        return join(splat(shared[entry(table, at)]), splat(shared[entry(table, at) + LOW]));
    } else if kind == CONSTANT {
        return exactly(splat(CONSTANTS[entry(table, at)]));
    }
    let a: Long = long_slot(slots, entry(table, at));
    let zero: V = splat(0.0);
    if kind == ABS {
        return join(abs(a.high), pick(a.high, zero, zero - a.low, a.low));
    } else if kind == SQRT {
        let root: V = sqrt(a.high);
        let rest: Long = horner_step(exactly(root), zero - root, a);
        return two_sum(root, pick(zero, root, (rest.high + rest.low) / (root + root), zero));
    } else if kind == SIN {
        return exactly(sin(a.high));
    } else if kind == COS {
        return exactly(cos(a.high));
    }
    let b: Long = long_slot(slots, entry(table, at + 1));
    if kind == DIVIDE {
        return long_quotient(a, b);
    }
    let less: Long = long_slot(slots, entry(table, at + 2));
    let other: Long = long_slot(slots, entry(table, at + 3));
    return join(pick(a.high, b.high, less.high, other.high), pick(a.high, b.high, less.low, other.low));
}

/// Runs a stage's table for one instance, with twice the digits. The table is a list of runs of
/// like operations. A run has a kind, a count, and how many products each operation adds and
/// subtracts. Then come each one's slots, result first; FOUR_SUMS interleaves those of four.
/// A sum adds at least one product, and is negated before and after the products that it subtracts.
#[inline(never)]
fn long_interpret(table: Table, length: usize, slots: Vectors, shared: Numbers) {
    let mut at: usize = 0;
    while at < length {
        let kind: usize = entry(table, at);
        let count: usize = entry(table, at + 1);
        let lengths: usize = at + 2;
        let halves: usize = 1 + below_f(0.0, as_number(entry(table, at + 3)));
        at += 4;
        for _group in 0..count {
            let results: usize = at;
            if kind == FOUR_SUMS {
                let mut a: Long = first_term(slots, table, at + 4);
                let mut b: Long = first_term(slots, table, at + 6);
                let mut c: Long = first_term(slots, table, at + 8);
                let mut d: Long = first_term(slots, table, at + 10);
                at += 12;
                for half in 0..halves {
                    for _term in 1 - half..entry(table, lengths + half) {
                        a = add_term(slots, table, at, a);
                        b = add_term(slots, table, at + 2, b);
                        c = add_term(slots, table, at + 4, c);
                        d = add_term(slots, table, at + 6, d);
                        at += 8;
                    }
                    if halves == 2 {
                        a = negated(a);
                        b = negated(b);
                        c = negated(c);
                        d = negated(d);
                    }
                }
                set_slot(slots, entry(table, results), settled(a));
                set_slot(slots, entry(table, results + 1), settled(b));
                set_slot(slots, entry(table, results + 2), settled(c));
                set_slot(slots, entry(table, results + 3), settled(d));
            } else if kind == SUM {
                let mut a: Long = first_term(slots, table, at + 1);
                at += 3;
                for half in 0..halves {
                    for _term in 1 - half..entry(table, lengths + half) {
                        a = add_term(slots, table, at, a);
                        at += 2;
                    }
                    if halves == 2 {
                        a = negated(a);
                    }
                }
                set_slot(slots, entry(table, results), settled(a));
            } else {
                set_slot(slots, entry(table, results), long_call(kind, table, at + 1, slots, shared));
                at += 1 + entry(table, lengths);
            }
        }
    }
}
