/// An error of 1, in units of rounding.
const ROUNDINGS_IN_ONE: f64 = 1e16;
/// How many items make a vector, and how many vectors hold one number for each wanted row.
const PER_VECTOR: usize = LANES / GROUP;
const WANTED_VECTORS: usize = (WANTED_ROWS + PER_VECTOR - 1) / PER_VECTOR;

/// The substitutions between two places of a table, on up to eight vectors of each row: a row less
/// multiples of other rows, times a scale. The rows lie `pitch` items apart.
#[inline(always)]
fn substitute(d: Items, rows: Vectors, pitch: usize, table: Table, from: usize, end: usize, count: usize) {
    let mut at: usize = from;
    while at < end {
        let mut target: Vectors = rows + entry(table, at) * (pitch / PER_VECTOR);
        let scale: V = wide(d[entry(table, at + 1)]);
        let terms: usize = entry(table, at + 2);
        let mut sums: [V; 8] = [splat(0.0); 8];
        unroll!();
        for part in 0..count {
            sums[part] = target[part];
        }
        for term in 0..terms {
            let factor: V = wide(d[entry(table, at + 3 + 2 * term)]);
            let source: Vectors = rows + entry(table, at + 4 + 2 * term) * (pitch / PER_VECTOR);
            unroll!();
            for part in 0..count {
                sums[part] = fnma(factor, source[part], sums[part]);
            }
        }
        unroll!();
        for part in 0..count {
            target[part] = sums[part] * scale;
        }
        at += 3 + 2 * terms;
    }
}

/// Takes multiples of a pivot's row from the rows between two places of FILL, within the pivot's
/// panel, and leaves each multiple in the pivot's column.
#[inline(always)]
fn eliminate_in_panel(w: Numbers, pivot: usize, reciprocal: D, from: usize, end: usize) {
    let d: Items = items(w + ITEMS);
    let own: usize = pivot % PANEL;
    let panel: Items = d + FACTORS + (pivot - own);
    let top: Vectors = vectors(panel + pivot * PITCH);
    let mut offsets: [V; PANEL / PER_VECTOR] = [splat(0.0); PANEL / PER_VECTOR];
    let mut above: [V; PANEL / PER_VECTOR] = [splat(0.0); PANEL / PER_VECTOR];
    unroll!();
    for part in 0..PANEL / PER_VECTOR {
        offsets[part] = splat(as_number(part * PER_VECTOR) - as_number(own));
        if GROUP == 1 {
            offsets[part] = offsets[part] + load(w + PLACES);
        }
        above[part] = pick(splat(0.0), offsets[part], top[part], splat(0.0));
    }
    for place in from..end {
        let mut target: Items = panel + entry(FILL, place) * PITCH;
        let mut parts: Vectors = vectors(target);
        let factor: D = target[own] * reciprocal;
        unroll!();
        for part in 0..PANEL / PER_VECTOR {
            parts[part] = fnma(wide(factor), above[part], parts[part]);
            // To store a lone number would hold up the next load of its vector.
            if GROUP == 1 {
                parts[part] = pick(abs(offsets[part]), splat(0.5), wide(factor), parts[part]);
            }
        }
        if GROUP > 1 {
            target[own] = factor;
        }
    }
}

/// Sparse LU of the template's square block, in an order that was fixed offline. It takes PANEL
/// columns at a time, which stay in the cache: first the earlier pivots act on them, and then their
/// own. Each pivot gives way to its reciprocal. Its list has the earlier pivots that have changed
/// it, and then the rows of its column.
#[inline(never)]
fn factorize(w: Numbers) {
    let mut d: Items = items(w + ITEMS);
    let square: Items = d + FACTORS;
    let mut doubt: D = splat_d(0.0);
    let mut at: usize = 0;
    for pivot in 0..ROWS {
        d[PIVOT_SIZES + pivot] = abs_d(square[pivot * PITCH + pivot]);
    }
    for pivot in 0..ROWS {
        let panel: usize = pivot / PANEL;
        if pivot % PANEL == 0 {
            substitute(d, vectors(square + pivot), PITCH, UPDATES, entry(PANELS, panel), entry(PANELS, panel + 1), PANEL / PER_VECTOR);
        }
        let mut top: Items = square + pivot * PITCH;
        let reciprocal: D = splat_d(1.0) / top[pivot];
        let rows: usize = at + 2 + entry(FILL, at);
        let mut size: D = d[PIVOT_SIZES + pivot];
        for place in at + 2..rows {
            let earlier: usize = entry(FILL, place);
            size = size + abs_d(top[earlier] * square[earlier * PITCH + pivot]);
        }
        doubt = fma_d(size, abs_d(reciprocal), doubt);
        at = rows + entry(FILL, at + 1);
        eliminate_in_panel(w, pivot, reciprocal, rows, at);
        top[pivot] = reciprocal;
    }
    d[PIVOT_CANCELLATION] = doubt;
}

/// Clears the rows of the solves, and fills in the square block and the wanted rows.
#[inline(never)]
fn fill_factors(w: Numbers) {
    let mut d: Items = items(w + ITEMS);
    let mut square: Vectors = vectors(d + FACTORS);
    let mut rows: Vectors = vectors(d + COMBINATIONS);
    for place in 0..ROWS * PITCH / PER_VECTOR {
        square[place] = splat(0.0);
    }
    for row in 0..2 * ROWS + BASIS {
        for part in 0..WANTED_VECTORS {
            rows[row * (WIDTH / PER_VECTOR) + part] = splat(0.0);
        }
    }
    for place in 0..SQUARE_ENTRIES {
        let target: usize = entry(ENTRIES, 3 * place) * PITCH + entry(ENTRIES, 3 * place + 1);
        d[FACTORS + target] = d[entry(ENTRIES, 3 * place + 2)];
    }
    for place in 0..WANTED_LEN / 3 {
        let target: usize = entry(WANTED, 3 * place + 1) * WIDTH + entry(WANTED, 3 * place);
        d[COMBINATIONS + target] = d[entry(WANTED, 3 * place + 2)];
        if target < ROWS * WIDTH {
            d[CORRECTIONS + target] = d[COMBINATIONS + target];
        }
    }
}

/// The substitutions of the solves, between two places of their table.
#[inline(never)]
fn substitute_all(w: Numbers, from: usize, end: usize) {
    let d: Items = items(w + ITEMS);
    let rows: Vectors = vectors(d + COMBINATIONS);
    let full: usize = (WANTED_VECTORS - 1) / 8;
    let each: usize = (WANTED_VECTORS + full) / (full + 1);
    for pass in 0..full {
        substitute(d, rows + pass * each, WIDTH, SUBSTITUTIONS, from, end, each);
    }
    substitute(d, rows + full * each, WIDTH, SUBSTITUTIONS, from, end, WANTED_VECTORS - full * each);
}

/// A tiny pivot need not cancel, but it makes the correction large. A correction of relative size c
/// leaves an error of about c², which is added in units of rounding.
fn judge_correction(w: Numbers) {
    let mut d: Items = items(w + ITEMS);
    let solution: Items = d + COMBINATIONS;
    let correction: Items = d + CORRECTIONS;
    let mut size: D = splat_d(1e-300);
    let mut change: D = splat_d(0.0);
    for row in 0..ROWS {
        size = size + (abs_d(solution[row * WIDTH]) + abs_d(solution[row * WIDTH + CHAINS - 1]));
        change = change + (abs_d(correction[row * WIDTH]) + abs_d(correction[row * WIDTH + CHAINS - 1]));
    }
    let share: D = change / size;
    d[PIVOT_CANCELLATION] = fma_d(splat_d(ROUNDINGS_IN_ONE) * share, share, d[PIVOT_CANCELLATION]);
}

/// Without a correction, the residual of the first and the last chain's rows tells. Its share of their
/// results is added in units of rounding.
fn judge_residual(w: Numbers) {
    let mut d: Items = items(w + ITEMS);
    let results: Items = d + REDUCED;
    let residual: Items = d + CORRECTIONS;
    let mut size: D = splat_d(1e-300);
    let mut error: D = splat_d(0.0);
    for column in 0..BASIS {
        size = size + (abs_d(results[column * WIDTH]) + abs_d(results[column * WIDTH + CHAINS - 1]));
    }
    for row in 0..ROWS {
        error = error + (abs_d(residual[row * WIDTH]) + abs_d(residual[row * WIDTH + CHAINS - 1]));
    }
    d[PIVOT_CANCELLATION] = fma_d(splat_d(ROUNDINGS_IN_ONE), error / size, d[PIVOT_CANCELLATION]);
}

/// Writes the wanted rows in the basis. They are few, so the solve runs from the left: first the
/// combinations of the template's rows that give them, and then those of its basis columns. Where
/// the fixed order loses many digits, one step of iterative refinement wins them back.
fn eliminate(w: Numbers) {
    fill_factors(w);
    factorize(w);
    if REFINES {
        substitute_all(w, 0, SUBSTITUTIONS_LEN);
        judge_correction(w);
    } else {
        substitute_all(w, 0, CORRECTION_AT);
        substitute_all(w, BASIS_AT, SUBSTITUTIONS_LEN);
        judge_residual(w);
    }
}
