#[inline(always)]
fn lower_parts(slots: Vectors) -> Vectors {
    let higher: Numbers = numbers(slots);
    return vectors(higher + LOW);
}

#[inline(always)]
fn dd_slot(slots: Vectors, slot: usize) -> DoubleDouble {
    let lower: Vectors = lower_parts(slots);
    return join(slots[slot], lower[slot]);
}

#[inline(always)]
fn set_slot(mut slots: Vectors, slot: usize, a: DoubleDouble) {
    let mut lower: Vectors = lower_parts(slots);
    slots[slot] = a.high;
    lower[slot] = a.low;
}

/// The product of the two slots that the table has at `at`, not yet settled.
#[inline(always)]
fn first_term(slots: Vectors, table: Table, at: usize) -> DoubleDouble {
    return rough_product(dd_slot(slots, entry(table, at)), dd_slot(slots, entry(table, at + 1)));
}

/// A sum plus such a product.
#[inline(always)]
fn add_term(slots: Vectors, table: Table, at: usize, sum: DoubleDouble) -> DoubleDouble {
    return dd_fma(dd_slot(slots, entry(table, at)), dd_slot(slots, entry(table, at + 1)), sum);
}

/// A function of up to four arguments. A transcendental one has plain digits only, as if its argument
/// had been rounded.
#[inline]
fn dd_apply(kind: usize, a: DoubleDouble, b: DoubleDouble, less: DoubleDouble, other: DoubleDouble) -> DoubleDouble {
    let zero: V = splat(0.0);
    if kind == ABS {
        return join(abs(a.high), pick(a.high, zero, zero - a.low, a.low));
    } else if HAS_SQRT && kind == SQRT {
        let root: V = sqrt(a.high);
        let rest: DoubleDouble = horner_step(exactly(root), zero - root, a);
        return two_sum(root, pick(zero, root, (rest.high + rest.low) / (root + root), zero));
    } else if HAS_POWER_OF_TWO && kind == POWER_OF_TWO {
        return exactly(power_of_two(a.high));
    } else if HAS_SIN && kind == SIN {
        return exactly(sin(a.high));
    } else if HAS_COS && kind == COS {
        return exactly(cos(a.high));
    } else if HAS_ASIN && kind == ASIN {
        return exactly(asin(a.high));
    } else if HAS_ACOS && kind == ACOS {
        return exactly(acos(a.high));
    } else if HAS_EXP && kind == EXP {
        return exactly(exp(a.high));
    } else if HAS_LOG && kind == LOG {
        return exactly(log(a.high));
    }
    if kind == DIVIDE {
        return dd_quotient(a, b);
    } else if HAS_ATAN2 && kind == ATAN2 {
        return exactly(atan2(a.high, b.high));
    } else if HAS_POW && kind == POW {
        return exactly(pow(a.high, b.high));
    }
    return join(pick(a.high, b.high, less.high, other.high), pick(a.high, b.high, less.low, other.low));
}

/// The result of an operation that is no sum. Its `count` arguments' slots are in the table from `at` on.
fn dd_call(kind: usize, table: Table, at: usize, count: usize, slots: Vectors, shared: Numbers) -> DoubleDouble {
    if kind == FETCH {
        return spread(shared + entry(table, at));
    } else if kind == CONSTANT {
        return dd_constant(entry(table, at));
    }
    let a: DoubleDouble = dd_slot(slots, entry(table, at));
    let b: DoubleDouble = dd_slot(slots, entry(table, at + (1 & (count - 1))));
    return dd_apply(kind, a, b, dd_slot(slots, entry(table, at + (2 & (count - 1)))), dd_slot(slots, entry(table, at + count - 1)));
}

/// Runs a stage's table on vectors, with twice the digits. The table is a list of runs of
/// like operations. A run has a kind, a count, and how many products each operation adds and
/// subtracts. Then come each one's slots, result first; FOUR_SUMS interleaves those of four.
/// A sum adds at least one product, and is negated before and after the products that it subtracts.
#[inline(never)]
fn dd_interpret(table: Table, length: usize, slots: Vectors, shared: Numbers) {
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
                let mut a: DoubleDouble = first_term(slots, table, at + 4);
                let mut b: DoubleDouble = first_term(slots, table, at + 6);
                let mut c: DoubleDouble = first_term(slots, table, at + 8);
                let mut d: DoubleDouble = first_term(slots, table, at + 10);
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
                let mut a: DoubleDouble = first_term(slots, table, at + 1);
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
                set_slot(slots, entry(table, results), dd_call(kind, table, at + 1, entry(table, lengths), slots, shared));
                at += 1 + entry(table, lengths);
            }
        }
    }
}
