/// One step of `hessenberg` on up to six vectors of each row that starts in `rows`, from the vector
/// `part` on. The last of them gets the sum of the others' multiples.
#[inline(always)]
fn transform(w: Numbers, rows: Counts, last: usize, part: usize, count: usize, subtract: bool) {
    let factors: Numbers = w + MULTIPLIERS;
    let mut multipliers: [V; 6] = [splat(0.0); 6];
    let mut sums: [V; 6] = [splat(0.0); 6];
    unroll!();
    for place in 0..count {
        multipliers[place] = load(factors + (part + place) * LANES);
        sums[place] = load(w + CARRIED + (part + place) * LANES);
    }
    let first: Numbers = w + MATRIX + part * LANES;
    for at in 0..last + as_bit(subtract) {
        let mut target: Vectors = vectors(first + rows[at]);
        let lead: V = splat(w[LEADS + at]);
        let factor: V = splat(w[FACTORS_OF_ROWS + at]);
        unroll!();
        for place in 0..count {
            if subtract {
                target[place] = fnma(lead, multipliers[place], target[place]);
            }
            sums[place] = fma(factor, target[place], sums[place]);
        }
    }
    let mut target: Vectors = vectors(first + rows[last]);
    unroll!();
    for place in 0..count {
        target[place] = target[place] + sums[place];
    }
}

#[inline(always)]
fn transform_parts(w: Numbers, rows: Counts, last: usize, from: usize, end: usize, subtract: bool) {
    let mut part: usize = from;
    // Each vector's sum waits for its last term, so a pass over the rows takes as long for one as for four.
    while part + 9 <= end || part + 6 == end {
        transform(w, rows, last, part, 6, subtract);
        part += 6;
    }
    if part + 5 == end {
        transform(w, rows, last, part, 5, subtract);
        return;
    }
    while part + 4 <= end {
        transform(w, rows, last, part, 4, subtract);
        part += 4;
    }
    if part + 3 == end {
        transform(w, rows, last, part, 3, subtract);
    } else if part + 2 == end {
        transform(w, rows, last, part, 2, subtract);
    } else if part + 1 == end {
        transform(w, rows, last, part, 1, subtract);
    }
}

/// The column from `next` on whose entry in a row is the largest. Past BASIS a row has zeros.
#[inline(always)]
fn best_column(w: Numbers, top: Numbers, next: usize) -> usize {
    let mut largest: V = splat(0.0);
    let from: V = splat(as_number(next));
    let mut best: V = from;
    let mut places: V = load(w + PLACES) + splat(as_number(next / LANES * LANES));
    for part in next / LANES..(BASIS + LANES - 1) / LANES {
        let size: V = pick(places, from, splat(0.0), abs(load(top + part * LANES)));
        best = pick(largest, size, places, best);
        largest = pick(largest, size, size, largest);
        places = places + splat(as_number(LANES));
    }
    store(w + LEADS, largest);
    store(w + CARRIED, best);
    return as_place(w[CARRIED + largest_place(w + LEADS, 0, LANES)]);
}

/// Fills MATRIX with one instance's action, and makes it lower Hessenberg by Gaussian similarities
/// with pivoting. What lies above the superdiagonal afterwards is left over, and stands for zero.
/// A unit row is written only when its column is the pivot's. Until then it is a link from a row to a
/// column, and BASIS stands for none.
#[inline(never)]
fn hessenberg(mut w: Numbers, own: Numbers, stride: usize) {
    action_matrix(w + MATRIX, own + REDUCED * stride, stride, 0.0);
    let mut matrix: Numbers = w + MATRIX;
    let mut factors: Vectors = vectors(w + MULTIPLIERS);
    let parts: usize = (BASIS + LANES - 1) / LANES;
    let first: usize = entry(CHAIN_STARTS, 1);
    let mut columns: [usize; BASIS + 1] = [0; BASIS + 1];
    let mut sources: [usize; BASIS + 1] = [0; BASIS + 1];
    let mut rows: [Count; BASIS] = [0; BASIS];
    for row in 0..BASIS {
        columns[row] = row + 1;
        sources[row + 1] = row;
    }
    for chain in 1..CHAINS {
        let head: usize = entry(CHAIN_STARTS, chain);
        columns[head - 1] = BASIS;
        sources[head] = BASIS;
    }
    // The first chain's unit rows already have that form.
    for row in 1..first {
        matrix[(row - 1) * SPAN + row] = 1.0;
    }
    for next in first..BASIS {
        let mut top: Numbers = matrix + (next - 1) * SPAN;
        let best: usize = best_column(w, top, next);
        let pivot: f64 = top[best];
        let reciprocal: V = splat(1.0 / pick_f(0.0, abs_f(pivot), pivot, 1.0));
        let displaced: V = splat(top[next]);
        for part in next / LANES..parts {
            let places: V = load(w + PLACES) + splat(as_number(part * LANES));
            let swapped: V = pick(abs(places - splat(as_number(best))), splat(0.5), displaced, load(top + part * LANES));
            factors[part] = pick(splat(as_number(next)), places, swapped * reciprocal, splat(0.0));
        }
        top[next] = pivot;
        let mut upper: Vectors = vectors(matrix + next * SPAN);
        let mut lower: Vectors = vectors(matrix + best * SPAN);
        for part in 0..parts {
            let moved: V = upper[part];
            upper[part] = lower[part];
            lower[part] = moved;
            store(w + CARRIED + part * LANES, splat(0.0));
        }
        let linked: usize = columns[best];
        columns[best] = columns[next];
        columns[next] = linked;
        sources[columns[best]] = best;
        sources[linked] = next;
        matrix[sources[best] * SPAN + best] = 1.0;
        columns[sources[next]] = best;
        columns[sources[best]] = BASIS;
        sources[best] = sources[next];
        sources[columns[next]] = BASIS;
        let mut last: usize = 0;
        for row in next + 1..BASIS {
            let factor: f64 = w[MULTIPLIERS + row];
            w[CARRIED + columns[row]] = factor;
            w[FACTORS_OF_ROWS + last] = factor;
            rows[last] = as_count(row * SPAN);
            last += as_bit(columns[row] == BASIS);
        }
        rows[last] = as_count(next * SPAN);
        w[FACTORS_OF_ROWS + last] = 0.0;
        w[CARRIED + columns[next]] = 1.0;
        w[CARRIED + BASIS] = 0.0;
        for at in 0..last + 1 {
            let mut entries: Numbers = matrix + rows[at];
            let lead: f64 = entries[best];
            entries[best] = entries[next];
            entries[next] = lead;
            w[LEADS + at] = lead;
        }
        transform_parts(w, local(&mut rows), last, 0, next / LANES, false);
        transform_parts(w, local(&mut rows), last, next / LANES, parts, true);
    }
}

/// One instance's characteristic polynomial, with twice the digits. Its items lie `stride` apart.
fn pivoted_characteristic(w: Numbers, own: Numbers, stride: usize) {
    hessenberg(w, own, stride);
    if !DD_POLYNOMIAL || !dd_hyman(w) {
        la_budde(w, false);
    }
    if !take_polynomial(w, 0.0, own + POLYNOMIAL * stride, stride) {
        // Too large to pass as sound, which sends the instance to the safe path.
        put_first(own + POLYNOMIAL * stride, exactly(splat(1e300)));
    }
}
