/// How many items make a vector, and how many vectors hold one number for each wanted row.
const PER_VECTOR: usize = LANES / GROUP;
const WANTED_VECTORS: usize = (WANTED_ROWS + PER_VECTOR - 1) / PER_VECTOR;

/// Up to four vectors of one substitution: `target` less multiples of other rows, times a scale.
#[inline(always)]
fn substitute(d: Items, rows: Vectors, at: usize, count: usize) {
    let stride: usize = WIDTH / PER_VECTOR;
    let mut target: Vectors = rows + entry(SUBSTITUTIONS, at) * stride;
    let scale: V = wide(d[entry(SUBSTITUTIONS, at + 1)]);
    let mut first: V = target[0];
    let mut second: V = target[1 % count];
    let mut third: V = target[2 % count];
    let mut fourth: V = target[3 % count];
    for term in 0..entry(SUBSTITUTIONS, at + 2) {
        let factor: V = wide(d[entry(SUBSTITUTIONS, at + 3 + 2 * term)]);
        let source: Vectors = rows + entry(SUBSTITUTIONS, at + 4 + 2 * term) * stride;
        first = fnma(factor, source[0], first);
        second = fnma(factor, source[1 % count], second);
        third = fnma(factor, source[2 % count], third);
        fourth = fnma(factor, source[3 % count], fourth);
    }
    // Past `count`, each repeats an earlier vector, and the compiler drops it.
    target[3 % count] = fourth * scale;
    target[2 % count] = third * scale;
    target[1 % count] = second * scale;
    target[0] = first * scale;
}

/// Sparse LU of the template's square block, in an order that was fixed offline. Each pivot gives
/// way to its reciprocal. Its list has the columns of its row, and then the rows of its column.
#[inline(never)]
fn factorize(w: Numbers) {
    let mut d: Items = items(w + ITEMS);
    let mut square: Items = d + FACTORS;
    let mut doubt: D = splat_d(0.0);
    let mut at: usize = 0;
    for pivot in 0..ROWS {
        d[PIVOT_SIZES + pivot] = abs_d(square[pivot * PITCH + pivot]);
    }
    for pivot in 0..ROWS {
        let top: Items = square + pivot * PITCH;
        let reciprocal: D = splat_d(1.0) / top[pivot];
        doubt = fma_d(d[PIVOT_SIZES + pivot], abs_d(reciprocal), doubt);
        let columns: usize = at + 2;
        let rows: usize = columns + entry(FILL, at);
        at = rows + entry(FILL, at + 1);
        if GROUP > 1 {
            for place in rows..at {
                let row: usize = entry(FILL, place);
                let mut target: Items = square + row * PITCH;
                let factor: D = target[pivot] * reciprocal;
                for other in columns..rows {
                    let column: usize = entry(FILL, other);
                    target[column] = fnma_d(factor, top[column], target[column]);
                }
                target[pivot] = factor;
                d[PIVOT_SIZES + row] = d[PIVOT_SIZES + row] + abs_d(factor * top[row]);
            }
        } else {
            // Whole vectors, from a copy of the row that is zero up to the pivot.
            let first: usize = (pivot + 1) / LANES;
            let mut end: usize = first;
            if rows > columns {
                end = entry(FILL, rows - 1) / LANES + 1;
            }
            let mut copy: Vectors = vectors(d + PIVOT_ROW);
            for part in first..end {
                let places: V = load(w + PLACES) + splat(as_number(part * LANES));
                copy[part] = pick(splat(as_number(pivot)), places, load(numbers(top) + part * LANES), splat(0.0));
            }
            for place in rows..at {
                let row: usize = entry(FILL, place);
                let mut target: Items = square + row * PITCH;
                let mut parts: Vectors = vectors(target);
                let factor: D = target[pivot] * reciprocal;
                for part in first..end {
                    parts[part] = fnma(wide(factor), copy[part], parts[part]);
                }
                target[pivot] = factor;
                d[PIVOT_SIZES + row] = d[PIVOT_SIZES + row] + abs_d(factor * top[row]);
            }
        }
        square[pivot * PITCH + pivot] = reciprocal;
    }
    d[DOUBT] = doubt;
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

/// The substitutions between two places of their table.
#[inline(never)]
fn substitute_all(w: Numbers, from: usize, end: usize) {
    let d: Items = items(w + ITEMS);
    let rows: Vectors = vectors(d + COMBINATIONS);
    let mut at: usize = from;
    while at < end {
        for four in 0..(WANTED_VECTORS - 1) / 4 {
            substitute(d, rows + 4 * four, at, 4);
        }
        substitute(d, rows + (WANTED_VECTORS - 1) / 4 * 4, at, (WANTED_VECTORS - 1) % 4 + 1);
        at += 3 + 2 * entry(SUBSTITUTIONS, at + 2);
    }
}

/// Writes the wanted rows in the basis. They are few, so the solve runs from the left: first the
/// combinations of the template's rows that give them, and then those of its basis columns. One
/// step of iterative refinement wins back the digits that the fixed order loses.
fn eliminate(w: Numbers) {
    fill_factors(w);
    factorize(w);
    substitute_all(w, 0, SUBSTITUTIONS_LEN);
}
