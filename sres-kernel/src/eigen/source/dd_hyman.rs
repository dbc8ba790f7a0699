/// The product of the superdiagonal, or its reciprocal, from which minors might leave the range of numbers.
const MOST_LINKS: f64 = 1e150;

#[inline(always)]
fn last_column(row: usize, from: usize, filled: usize) -> usize {
    if filled < BLOCK / LANES && from + filled * LANES <= row {
        return from + filled * LANES;
    }
    return row + 1;
}

/// One block of the minor that follows a `row` of MATRIX, over `link`. Each sum starts at four times
/// the sizes of its terms. It then stays within a factor of two, so one subtraction gives exactly what
/// it has taken in of a term, where Knuth's sum needs five.
#[inline(always)]
fn next_block(w: Numbers, row: usize, from: usize, link: f64) {
    let entries: Numbers = w + MATRIX + row * SPAN;
    let minors: Numbers = w + MINORS + MINOR_SPAN + from;
    let before: Numbers = w + (MINORS + (row + 1) * MINOR_SPAN + from - 1);
    let mut offsets: [V; BLOCK / LANES] = [splat(0.0); BLOCK / LANES];
    let mut sums: [V; BLOCK / LANES] = [splat(0.0); BLOCK / LANES];
    let mut errors: [V; BLOCK / LANES] = [splat(0.0); BLOCK / LANES];
    // The first few minors end within the block.
    unroll!();
    for filled in 1..BLOCK / LANES + 1 {
        for column in from + (filled - 1) * LANES..last_column(row, from, filled) {
            let size: V = abs(splat(entries[column]));
            unroll!();
            for part in 0..filled {
                offsets[part] = fma(size, abs(load(minors + column * MINOR_SPAN + part * LANES)), offsets[part]);
            }
        }
    }
    unroll!();
    for part in 0..BLOCK / LANES {
        let shifted: DoubleDouble = fetch(before + part * LANES);
        offsets[part] = splat(4.0) * (offsets[part] + abs(shifted.high));
        sums[part] = offsets[part] - shifted.high;
        errors[part] = ((offsets[part] - sums[part]) - shifted.high) - shifted.low;
    }
    unroll!();
    for filled in 1..BLOCK / LANES + 1 {
        for column in from + (filled - 1) * LANES..last_column(row, from, filled) {
            let factor: V = splat(entries[column]);
            unroll!();
            for part in 0..filled {
                let term: DoubleDouble = fetch(minors + column * MINOR_SPAN + part * LANES);
                let sum: V = fma(factor, term.high, sums[part]);
                errors[part] = errors[part] + fma(factor, term.low, product_error(factor, term.high, sum - sums[part]));
                sums[part] = sum;
            }
        }
    }
    let reciprocal: V = splat(-1.0 / link);
    unroll!();
    for part in 0..BLOCK / LANES {
        let sum: DoubleDouble = two_sum(sums[part] - offsets[part], errors[part]);
        let high: V = rounded_product(sum.high, reciprocal);
        let low: V = (sum.low - product_error(high, splat(-link), sum.high)) * reciprocal;
        put(minors + (row + 1) * MINOR_SPAN + part * LANES, join(high, low));
    }
}

/// What `la_budde` computes of a plain MATRIX, in half the time: by Hyman's recurrence, whose factors are
/// the entries themselves. False if the superdiagonal is too large or too small for that.
#[inline(never)]
fn dd_hyman(w: Numbers) -> bool {
    let minors: Numbers = w + MINORS + MINOR_SPAN;
    let mut links: f64 = 1.0;
    clear(minors, BLOCK);
    put_first(minors, exactly(splat(1.0)));
    for row in 0..BASIS {
        let mut link: f64 = 1.0 / links;
        if row + 1 < BASIS {
            link = w[MATRIX + row * SPAN + row + 1];
            links *= link;
            if (below_f(1.0 / MOST_LINKS, abs_f(links)) & below_f(abs_f(links), MOST_LINKS)) == 0 {
                return false;
            }
        }
        put_first(w + (MINORS + (row + 1) * MINOR_SPAN - 1), exactly(splat(0.0)));
        if (row + 1) % BLOCK == 0 {
            clear(minors + row * MINOR_SPAN + row + 1, BLOCK);
        }
        for block in 0..(row + 1) / BLOCK + 1 {
            next_block(w, row, block * BLOCK, link);
        }
    }
    return true;
}
