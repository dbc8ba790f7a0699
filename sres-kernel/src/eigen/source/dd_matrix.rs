/// Exchanges `count` double-doubles of two columns of MATRIX.
fn exchange_columns(first: Numbers, second: Numbers, count: usize) {
    for row in 0..count {
        let moved: DoubleDouble = spread(first + row * SPAN);
        put_first(first + row * SPAN, spread(second + row * SPAN));
        put_first(second + row * SPAN, moved);
    }
}

/// The same for two rows, in whole vectors.
fn exchange_rows(first: Numbers, second: Numbers, length: usize) {
    for part in 0..(length + LANES - 1) / LANES {
        let moved: DoubleDouble = fetch(first + part * LANES);
        put(first + part * LANES, fetch(second + part * LANES));
        put(second + part * LANES, moved);
    }
}

/// Adds a multiple of one row to another, in the whole vectors that cover the columns given. The sums
/// are not settled, which is needed only once for many of them.
#[inline(always)]
fn add_row(target: Numbers, factor: DoubleDouble, source: Numbers, from: usize, end: usize) {
    if first_lane(factor.high) != 0.0 || first_lane(factor.low) != 0.0 {
        let multiple: DoubleDouble = settled(factor);
        for part in from / LANES..(end + LANES - 1) / LANES {
            put(target + part * LANES, dd_fma(multiple, fetch(source + part * LANES), fetch(target + part * LANES)));
        }
    }
}

fn settle_row(row: Numbers, from: usize, end: usize) {
    for part in from / LANES..(end + LANES - 1) / LANES {
        put(row + part * LANES, settled(fetch(row + part * LANES)));
    }
}

/// Fills DENSE with the template. Its basis columns start at RIGHT, which is a whole vector in.
/// ROW_SIZES and COLUMN_SIZES get the weights that make rows, and then columns, sum to 1.
fn fill_template(mut w: Numbers) {
    clear(w + DENSE, (ROWS + 1) * DENSE_SPAN);
    for row in 0..ROWS {
        w[ROW_SIZES + row] = 1e-300;
        w[COLUMN_SIZES + row] = 1e-300;
    }
    for place in 0..ENTRIES_LEN / 3 {
        let row: usize = entry(ENTRIES, 3 * place);
        let mut column: usize = entry(ENTRIES, 3 * place + 1);
        if column >= ROWS {
            column += RIGHT - ROWS;
        }
        let source: Numbers = w + ITEMS + entry(ENTRIES, 3 * place + 2);
        put_first(w + DENSE + row * DENSE_SPAN + column, spread(source));
        w[ROW_SIZES + row] += abs_f(source[0]);
    }
    for row in 0..ROWS {
        w[ROW_SIZES + row] = 1.0 / w[ROW_SIZES + row];
        for column in 0..ROWS {
            w[COLUMN_SIZES + column] += w[ROW_SIZES + row] * abs_f(w[DENSE + row * DENSE_SPAN + column]);
        }
    }
}

/// As `eliminate` for one instance, but with pivoting and twice the digits. Returns the smallest
/// pivot, relative to what its column held at first.
fn dd_eliminate(mut w: Numbers) -> f64 {
    fill_template(w);
    let matrix: Numbers = w + DENSE;
    let mut smallest: f64 = 1.0;
    for pivot in 0..ROWS {
        for row in pivot..ROWS {
            w[CANDIDATES + row] = w[ROW_SIZES + row] * (matrix[row * DENSE_SPAN + pivot] + matrix[row * DENSE_SPAN + pivot + LOW]);
        }
        let best: usize = largest_place(w + CANDIDATES, pivot, ROWS);
        let share: f64 = abs_f(w[CANDIDATES + best]) / w[COLUMN_SIZES + pivot];
        smallest = pick_f(smallest, share, smallest, share);
        let top: Numbers = matrix + pivot * DENSE_SPAN;
        exchange_rows(top, matrix + best * DENSE_SPAN, RIGHT + BASIS);
        w[ROW_SIZES + best] = w[ROW_SIZES + pivot];
        settle_row(top, pivot, RIGHT + BASIS);
        // The row is scaled to a pivot of −1, so that it says what its monomial equals.
        let scale: DoubleDouble = dd_quotient(exactly(splat(-1.0)), spread(top + pivot));
        for part in pivot / LANES..(RIGHT + BASIS + LANES - 1) / LANES {
            put(top + part * LANES, dd_product(scale, fetch(top + part * LANES)));
        }
        for row in pivot + 1..ROWS {
            let target: Numbers = matrix + row * DENSE_SPAN;
            add_row(target, spread(target + pivot), top, pivot + 1, RIGHT + BASIS);
        }
    }
    for pivot in (FIRST_WANTED..ROWS).rev() {
        settle_row(matrix + pivot * DENSE_SPAN, RIGHT, RIGHT + BASIS);
        for row in FIRST_WANTED..pivot {
            let target: Numbers = matrix + row * DENSE_SPAN;
            add_row(target, spread(target + pivot), matrix + pivot * DENSE_SPAN, RIGHT, RIGHT + BASIS);
        }
    }
    let sum: Numbers = matrix + ROWS * DENSE_SPAN + RIGHT;
    let mut at: usize = 0;
    for row in 0..WANTED_ROWS {
        clear(sum, BASIS);
        while at < WANTED_LEN && entry(WANTED, at) == row {
            let column: usize = entry(WANTED, at + 1);
            let weight: DoubleDouble = spread(w + ITEMS + entry(WANTED, at + 2));
            if column < ROWS {
                add_row(sum, weight, matrix + column * DENSE_SPAN + RIGHT, 0, BASIS);
            } else {
                put_first(sum + (column - ROWS), settled(horner_step(weight, splat(1.0), spread(sum + (column - ROWS)))));
            }
            at += 3;
        }
        for column in 0..BASIS {
            put_first(w + ITEMS + REDUCED + column * WIDTH + row, settled(spread(sum + column)));
        }
    }
    return smallest;
}

/// Fills MATRIX with the action, and makes it lower Hessenberg by Gaussian similarities with
/// pivoting. What lies above the superdiagonal afterwards stands for zero.
fn dd_hessenberg(w: Numbers) {
    let matrix: Numbers = w + MATRIX;
    let factors: Numbers = w + MULTIPLIERS;
    action_matrix(matrix, w + ITEMS + REDUCED, 1, 1.0);
    action_matrix(matrix + LOW, w + ITEMS + REDUCED + LOW, 1, 0.0);
    for next in entry(CHAIN_STARTS, 1)..BASIS - 1 {
        let top: Numbers = matrix + (next - 1) * SPAN;
        settle_row(top, 0, BASIS);
        let best: usize = largest_place(top, next, BASIS);
        if top[best] == 0.0 {
            continue;
        }
        exchange_rows(matrix + next * SPAN, matrix + best * SPAN, BASIS);
        exchange_columns(top + next, top + best, BASIS + 1 - next);
        clear(factors, BASIS);
        add_row(factors, dd_quotient(exactly(splat(1.0)), spread(top + next)), top, next, BASIS);
        settle_row(factors, next, BASIS);
        for column in next / LANES * LANES..next + 1 {
            put_first(factors + column, exactly(splat(0.0)));
        }
        for row in next..BASIS {
            add_row(matrix + row * SPAN, negated(spread(matrix + row * SPAN + next)), factors, next + 1, BASIS);
        }
        for row in next + 1..BASIS {
            add_row(matrix + next * SPAN, spread(factors + row), matrix + row * SPAN, 0, BASIS);
        }
    }
    for row in BASIS - 1 - as_bit(BASIS > 1)..BASIS {
        settle_row(matrix + row * SPAN, 0, BASIS);
    }
}
