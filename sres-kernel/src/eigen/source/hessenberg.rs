/// One step of `hessenberg` on up to six vectors of each row, from the vector `part` on.
#[inline(always)]
fn transform(w: Numbers, next: usize, part: usize, count: usize, subtract: bool) {
    let factors: Numbers = w + MULTIPLIERS;
    let parts: Vectors = vectors(factors) + part;
    let mut multipliers: [V; 6] = [splat(0.0); 6];
    let mut sums: [V; 6] = [splat(0.0); 6];
    unroll!();
    for place in 0..count {
        multipliers[place] = parts[place];
    }
    for row in (next..BASIS).rev() {
        let mut target: Vectors = vectors(w + MATRIX + row * SPAN) + part;
        let lead: V = splat(w[LEADS + row]);
        let factor: V = splat(factors[row]);
        unroll!();
        for place in 0..count {
            let mut entries: V = target[place];
            if subtract {
                entries = fnma(lead, multipliers[place], entries);
                target[place] = entries;
            }
            if row == next {
                target[place] = entries + sums[place];
            } else {
                sums[place] = fma(factor, entries, sums[place]);
            }
        }
    }
}

#[inline(always)]
fn transform_parts(w: Numbers, next: usize, from: usize, end: usize, subtract: bool) {
    let mut part: usize = from;
    // Each vector's sum waits for its last term, so a pass over the rows takes as long for one as for four.
    while part + 9 <= end || part + 6 == end {
        transform(w, next, part, 6, subtract);
        part += 6;
    }
    if part + 5 == end {
        transform(w, next, part, 5, subtract);
        return;
    }
    while part + 4 <= end {
        transform(w, next, part, 4, subtract);
        part += 4;
    }
    if part + 3 == end {
        transform(w, next, part, 3, subtract);
    } else if part + 2 == end {
        transform(w, next, part, 2, subtract);
    } else if part + 1 == end {
        transform(w, next, part, 1, subtract);
    }
}

/// Fills MATRIX with one instance's action, and makes it lower Hessenberg by Gaussian similarities
/// with pivoting. What lies above the superdiagonal afterwards is left over, and stands for zero.
#[inline(never)]
fn hessenberg(mut w: Numbers, own: Numbers, stride: usize) {
    action_matrix(w + MATRIX, own + REDUCED * stride, stride, 1.0);
    let mut matrix: Numbers = w + MATRIX;
    let mut factors: Vectors = vectors(w + MULTIPLIERS);
    let parts: usize = (BASIS + LANES - 1) / LANES;
    // The first chain's unit rows already have that form.
    for next in entry(CHAIN_STARTS, 1)..BASIS - 1 {
        let top: Numbers = matrix + (next - 1) * SPAN;
        let best: usize = largest_place(top, next, BASIS);
        if top[best] == 0.0 {
            continue;
        }
        let reciprocal: V = splat(1.0 / top[best]);
        let displaced: V = splat(top[next]);
        for part in next / LANES..parts {
            let places: V = load(w + PLACES) + splat(as_number(part * LANES));
            let swapped: V = pick(abs(places - splat(as_number(best))), splat(0.5), displaced, load(top + part * LANES));
            factors[part] = pick(splat(as_number(next)), places, swapped * reciprocal, splat(0.0));
        }
        let mut upper: Vectors = vectors(matrix + next * SPAN);
        let mut lower: Vectors = vectors(matrix + best * SPAN);
        for part in 0..parts {
            let moved: V = upper[part];
            upper[part] = lower[part];
            lower[part] = moved;
        }
        for row in next - 1..BASIS {
            let lead: f64 = matrix[row * SPAN + best];
            matrix[row * SPAN + best] = matrix[row * SPAN + next];
            matrix[row * SPAN + next] = lead;
            w[LEADS + row] = lead;
        }
        transform_parts(w, next, 0, next / LANES, false);
        transform_parts(w, next, next / LANES, parts, true);
    }
}

/// One instance's characteristic polynomial, with twice the digits. Its items lie `stride` apart.
fn pivoted_characteristic(w: Numbers, own: Numbers, stride: usize) {
    hessenberg(w, own, stride);
    la_budde(w, false);
    if !take_polynomial(w, 0.0, own + POLYNOMIAL * stride, stride) {
        // Too large to pass as sound, which sends the instance to the safe path.
        put_first(own + POLYNOMIAL * stride, exactly(splat(1e300)));
    }
}
