/// Runs a stage that is too long to print, from a table as `dd_interpret` reads it.
#[inline(never)]
fn interpret(table: Table, length: usize, mut slots: Vectors, shared: Items) {
    let mut at: usize = 0;
    while at < length {
        let kind: usize = entry(table, at);
        let count: usize = entry(table, at + 1);
        let added: usize = entry(table, at + 2);
        let subtracted: usize = entry(table, at + 3);
        at += 4;
        if kind == FOUR_SUMS {
            for _four in 0..count {
                let results: usize = at;
                let mut a: V = splat(0.0);
                let mut b: V = a;
                let mut c: V = a;
                let mut d: V = a;
                at += 4;
                for _term in 0..added {
                    a = fma(slots[entry(table, at)], slots[entry(table, at + 1)], a);
                    b = fma(slots[entry(table, at + 2)], slots[entry(table, at + 3)], b);
                    c = fma(slots[entry(table, at + 4)], slots[entry(table, at + 5)], c);
                    d = fma(slots[entry(table, at + 6)], slots[entry(table, at + 7)], d);
                    at += 8;
                }
                for _term in 0..subtracted {
                    a = fnma(slots[entry(table, at)], slots[entry(table, at + 1)], a);
                    b = fnma(slots[entry(table, at + 2)], slots[entry(table, at + 3)], b);
                    c = fnma(slots[entry(table, at + 4)], slots[entry(table, at + 5)], c);
                    d = fnma(slots[entry(table, at + 6)], slots[entry(table, at + 7)], d);
                    at += 8;
                }
                slots[entry(table, results)] = a;
                slots[entry(table, results + 1)] = b;
                slots[entry(table, results + 2)] = c;
                slots[entry(table, results + 3)] = d;
            }
        } else if kind == SUM {
            for _one in 0..count {
                let result: usize = entry(table, at);
                let mut a: V = splat(0.0);
                at += 1;
                for _term in 0..added {
                    a = fma(slots[entry(table, at)], slots[entry(table, at + 1)], a);
                    at += 2;
                }
                for _term in 0..subtracted {
                    a = fnma(slots[entry(table, at)], slots[entry(table, at + 1)], a);
                    at += 2;
                }
                slots[result] = a;
            }
        } else if kind == FETCH {
            for _one in 0..count {
                slots[entry(table, at)] = wide(shared[entry(table, at + 1)]);
                at += 2;
            }
        } else if kind == CONSTANT {
            for _one in 0..count {
                slots[entry(table, at)] = splat(CONSTANTS[entry(table, at + 1)]);
                at += 2;
            }
        } else {
            for _one in 0..count {
                let mut a: V = slots[entry(table, at + 1)];
                if kind == ABS {
                    a = abs(a);
                } else if kind == DIVIDE {
                    a = a / slots[entry(table, at + 2)];
                } else if kind == SQRT {
                    a = sqrt(a);
                } else if kind == PICK {
                    a = pick(a, slots[entry(table, at + 2)], slots[entry(table, at + 3)], slots[entry(table, at + 4)]);
                } else if HAS_POWER_OF_TWO && kind == POWER_OF_TWO {
                    a = power_of_two(a);
                } else if HAS_ROUGH_CBRT && kind == ROUGH_CBRT {
                    a = rough_cbrt(a);
                } else if HAS_SIN && kind == SIN {
                    a = sin(a);
                } else if HAS_COS && kind == COS {
                    a = cos(a);
                } else if HAS_ASIN && kind == ASIN {
                    a = asin(a);
                } else if HAS_ACOS && kind == ACOS {
                    a = acos(a);
                } else if HAS_EXP && kind == EXP {
                    a = exp(a);
                } else if HAS_LOG && kind == LOG {
                    a = log(a);
                } else if HAS_ATAN2 && kind == ATAN2 {
                    a = atan2(a, slots[entry(table, at + 2)]);
                } else if HAS_POW && kind == POW {
                    a = pow(a, slots[entry(table, at + 2)]);
                }
                slots[entry(table, at)] = a;
                at += 1 + added;
            }
        }
    }
}
