/// The quotient has settled when its constant term has four digits more than a plain number.
const SETTLED_QUOTIENT: f64 = 1e-20;

/// Divides a polynomial of degree BASIS by the factor of its eigenvalues that are always zero.
/// Rounding has moved those a little, and to drop the lowest terms instead would move the others a
/// lot. So the quotient and the factor's lower terms are found from each other in turns.
/// False if they do not settle, as when another eigenvalue is about as small as that rounding.
fn deflate(whole: Numbers, quotient: Numbers, factor: Numbers) -> bool {
    let zeros: usize = BASIS - DEGREE;
    for power in 0..DEGREE + 1 {
        put_first(quotient + power, spread(whole + zeros + power));
    }
    for _turn in 0..8 {
        let before: DoubleDouble = spread(quotient);
        for power in 0..zeros {
            let mut rest: DoubleDouble = negated(spread(whole + power));
            for lower in 0..power {
                if power - lower <= DEGREE {
                    rest = dd_fma(negated(spread(factor + lower)), spread(quotient + (power - lower)), rest);
                }
            }
            // The factor is kept negated.
            put_first(factor + power, dd_quotient(settled(rest), spread(quotient)));
        }
        for power in (0..DEGREE).rev() {
            let mut sum: DoubleDouble = spread(whole + zeros + power);
            for lower in 0..zeros {
                if power + zeros - lower <= DEGREE {
                    sum = dd_fma(spread(factor + lower), spread(quotient + (power + zeros - lower)), sum);
                }
            }
            put_first(quotient + power, settled(sum));
        }
        let change: f64 = (quotient[0] - first_lane(before.high)) + (quotient[LOW] - first_lane(before.low));
        if abs_f(change) <= SETTLED_QUOTIENT * abs_f(quotient[0]) {
            return true;
        }
    }
    return false;
}

/// The same where those eigenvalues have moved to −`centre`, in place. Dividing from the lowest
/// term up is accurate for the roots that are nearer to zero.
fn deflate_around(whole: Numbers, centre: f64) {
    for _zero in DEGREE..BASIS {
        let mut lower: DoubleDouble = exactly(splat(0.0));
        for power in 0..DEGREE + 1 {
            lower = dd_quotient(settled(horner_step(lower, splat(-1.0), spread(whole + power))), exactly(splat(centre)));
            put_first(whole + power, lower);
        }
    }
}

/// How many numbers fill a line of the cache.
const LINE: usize = 8;

/// One step of La Budde's recurrence: the eigenvalue times the last minor, plus MULTIPLIERS times
/// each minor so far. A minor has a zero before it, and zeros after it to the end of a line.
#[inline]
fn next_minor(w: Numbers, row: usize) {
    let zero: DoubleDouble = exactly(splat(0.0));
    let minors: Numbers = w + MINORS + MINOR_SPAN;
    let before: Numbers = w + (MINORS + (row + 1) * MINOR_SPAN - 1);
    put_first(before, zero);
    if (row + 1) % LINE == 0 {
        clear(minors + row * MINOR_SPAN + row + 1, LINE);
    }
    for line in 0..(row + 1) / LINE + 1 {
        let mut sums: [DoubleDouble; LINE / LANES] = [zero; LINE / LANES];
        for column in line * LINE..row + 1 {
            let factor: DoubleDouble = spread(w + MULTIPLIERS + column);
            unroll!();
            for part in 0..LINE / LANES {
                sums[part] = dd_fma(factor, fetch(minors + column * MINOR_SPAN + line * LINE + part * LANES), sums[part]);
            }
        }
        unroll!();
        for part in 0..LINE / LANES {
            // The last minor comes last, since it may still be on its way.
            let sum: DoubleDouble = horner_step(fetch(before + line * LINE + part * LANES), splat(1.0), sums[part]);
            put(minors + (row + 1) * MINOR_SPAN + line * LINE + part * LANES, settled(sum));
        }
    }
}

/// The characteristic polynomial of the lower Hessenberg MATRIX, by La Budde's recurrence. Row k + 1
/// of MINORS is that of the first k rows and columns. Without `is_dd`, MATRIX has no lower parts.
#[inline(never)]
fn la_budde(w: Numbers, is_dd: bool) {
    let zero: DoubleDouble = exactly(splat(0.0));
    let one: DoubleDouble = exactly(splat(1.0));
    let minors: Numbers = w + MINORS + MINOR_SPAN;
    clear(minors, LINE);
    put_first(minors, one);
    let mut link: DoubleDouble = one;
    for row in 0..BASIS {
        // LEADS has minus the product of the superdiagonal from each earlier row to this one.
        let entries: Numbers = w + MATRIX + row * SPAN;
        for part in 0..row / LANES + 1 {
            let places: V = load(w + PLACES) + splat(as_number(part * LANES));
            let own: V = splat(as_number(row));
            let longer: DoubleDouble = dd_product(fetch(w + LEADS + part * LANES), link);
            let leads: DoubleDouble = join(pick(places, own, longer.high, splat(-1.0)), pick(places, own, longer.low, zero.low));
            put(w + LEADS + part * LANES, leads);
            let mut factors: DoubleDouble = exactly(load(entries + part * LANES));
            if is_dd {
                factors = fetch(entries + part * LANES);
            }
            put(w + MULTIPLIERS + part * LANES, dd_product(leads, factors));
        }
        link = exactly(splat(entries[row + 1]));
        if is_dd {
            link = spread(entries + row + 1);
        }
        next_minor(w, row);
    }
}

/// The last of MINORS in the eigenvalue over SCALE, without its roots that are always zero. `centre`
/// is what has been taken from the diagonal of MATRIX. Returns what `deflate` does.
fn take_polynomial(w: Numbers, centre: f64, polynomial: Numbers, stride: usize) -> bool {
    let minors: Numbers = w + MINORS + MINOR_SPAN;
    let mut result: Numbers = minors + BASIS * MINOR_SPAN;
    let mut is_settled: bool = true;
    if centre != 0.0 {
        deflate_around(result, centre);
    } else if DEGREE < BASIS {
        is_settled = deflate(result, minors, minors + MINOR_SPAN);
        result = minors;
    }
    for power in 0..DEGREE + 1 {
        let scale: DoubleDouble = join(splat(SCALE_POWERS[2 * power]), splat(SCALE_POWERS[2 * power + 1]));
        put_first(polynomial + power * stride, dd_product(spread(result + power), scale));
    }
    return is_settled;
}
