/// How many of four sums fit a vector.
const SUMS_AT_ONCE: usize = LANES - LANES / 8 * 4;

/// In each lane, the slot that the table has `apart` places past the last lane's.
#[inline(always)]
fn gathered(slots: Numbers, table: Table, at: usize, apart: usize) -> DoubleDouble {
    let a: Numbers = slots + entry(table, at);
    let b: Numbers = slots + entry(table, at + 1 % SUMS_AT_ONCE * apart);
    let c: Numbers = slots + entry(table, at + 2 % SUMS_AT_ONCE * apart);
    let d: Numbers = slots + entry(table, at + 3 % SUMS_AT_ONCE * apart);
    return join(gather(a[0], b[0], c[0], d[0]), gather(a[LOW], b[LOW], c[LOW], d[LOW]));
}

/// Sums whose first terms are at `at`, and whose next ones are `step` places on.
#[inline(always)]
fn gathered_sums(slots: Numbers, table: Table, mut at: usize, apart: usize, step: usize, lengths: usize) -> DoubleDouble {
    let halves: usize = 1 + as_bit(entry(table, lengths + 1) > 0);
    let mut sum: DoubleDouble = rough_product(gathered(slots, table, at, apart), gathered(slots, table, at + 1, apart));
    for half in 0..halves {
        for _term in 1 - half..entry(table, lengths + half) {
            at += step;
            sum = dd_fma(gathered(slots, table, at, apart), gathered(slots, table, at + 1, apart), sum);
        }
        if halves == 2 {
            sum = negated(sum);
        }
    }
    return settled(sum);
}

/// As `dd_interpret` on one instance's numbers, with like sums in the lanes.
#[inline(never)]
fn dd_interpret_one(table: Table, length: usize, mut slots: Numbers) {
    let mut at: usize = 0;
    while at < length {
        let kind: usize = entry(table, at);
        let lengths: usize = at + 2;
        let terms: usize = entry(table, lengths) + entry(table, lengths + 1);
        at += 4;
        for _group in 0..entry(table, lengths - 1) {
            if kind == FOUR_SUMS {
                for part in 0..4 / SUMS_AT_ONCE {
                    let sums: DoubleDouble = gathered_sums(slots, table, at + 4 + 2 * part * SUMS_AT_ONCE, 2, 8, lengths);
                    unroll!();
                    for place in 0..SUMS_AT_ONCE {
                        let result: usize = entry(table, at + part * SUMS_AT_ONCE + place);
                        slots[result] = lane(sums.high, place);
                        slots[result + LOW] = lane(sums.low, place);
                    }
                }
                at += 4 + 8 * terms;
            } else if kind == SUM {
                put_first(slots + entry(table, at), gathered_sums(slots, table, at + 1, 0, 2, lengths));
                at += 1 + 2 * terms;
            } else if kind == CONSTANT {
                put_first(slots + entry(table, at), dd_constant(entry(table, at + 1)));
                at += 2;
            } else {
                let a: DoubleDouble = spread(slots + entry(table, at + 1));
                let b: DoubleDouble = spread(slots + entry(table, at + 1 + (1 & (terms - 1))));
                let c: DoubleDouble = spread(slots + entry(table, at + 1 + (2 & (terms - 1))));
                put_first(slots + entry(table, at), dd_apply(kind, a, b, c, spread(slots + entry(table, at + terms))));
                at += 1 + terms;
            }
        }
    }
}
