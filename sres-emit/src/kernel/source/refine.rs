/// The eigenvalue in each of one round of brackets.
#[inline]
fn refine(w: Numbers, round: usize, live: usize, is_long: bool) {
    let d: Items = items(w + ITEMS);
    let lower: Items = items(w + ITEMS + LOW);
    let mut v: Vectors = vectors(w + VECTORS);
    let zero: V = splat(0.0);
    let side: V = load(w + SIDES + round * LANES);
    for power in 0..DEGREE + 1 {
        v[TURNED + power] = pick(side, zero, wide(d[POLYNOMIAL + power]), wide(d[POLYNOMIAL + DEGREE - power]));
        if is_long {
            v[TURNED + power + LOW / LANES] = pick(side, zero, wide(lower[POLYNOMIAL + power]), wide(lower[POLYNOMIAL + DEGREE - power]));
        }
    }
    halley(w, w + NEGATIVE_ENDS + round * LANES, w + POSITIVE_ENDS + round * LANES, live, is_long);
    v[EIGENVALUE] = splat(SCALE) * pick(side, zero, splat(1.0) / v[EIGENVALUE], v[EIGENVALUE]);
}

/// Closes each of one instance's brackets around its root, with twice the digits. The cells' queue
/// holds them meanwhile.
fn close_brackets(mut w: Numbers, instance: usize, count: usize) {
    for round in 0..(count + LANES - 1) / LANES {
        for lane in 0..LANES {
            let place: usize = (round * LANES + lane) % count * GROUP + instance;
            w[CELL_INNER + lane] = w[NEGATIVE_ENDS + place];
            w[CELL_REACH + lane] = w[POSITIVE_ENDS + place];
            w[CELL_SIDE + lane] = w[SIDES + place];
        }
        turn_long(w, w + ITEMS + POLYNOMIAL * GROUP + instance, load(w + CELL_SIDE));
        halley(w, w + CELL_INNER, w + CELL_REACH, first_lanes(count - round * LANES), true);
        for lane in 0..LANES {
            let root: f64 = w[VECTORS + EIGENVALUE * LANES + lane];
            add_bracket(w, (round * LANES + lane) * GROUP + instance, root, root, w[CELL_SIDE + lane]);
        }
    }
}

/// A bit for each instance whose polynomial is far from overflowing.
#[inline(always)]
fn is_sound(w: Numbers) -> usize {
    let d: Items = items(w + ITEMS);
    let mut size: D = splat_d(0.0);
    for power in 0..DEGREE + 1 {
        size = size + abs_d(d[POLYNOMIAL + power]);
    }
    return below_d(size, splat_d(1e140));
}

/// Brackets one instance's real eigenvalues, as `isolate` counts them. A cluster drowns in the
/// errors of a plain polynomial long before it troubles the matrix, which then gives a better one.
/// So it does if the polynomial is at odds with the determinant.
#[inline]
fn bracket_eigenvalues(w: Numbers, instance: usize) -> usize {
    if LONG_POLYNOMIAL == 0 {
        if w[ITEMS + MISFIT * GROUP + instance] <= 0.0 {
            let brackets: usize = isolate(w, instance, PLAIN, NARROW, 0.0);
            if brackets < CROWDED {
                return brackets;
            }
        }
        pivoted_characteristic(w, w + ITEMS + instance, GROUP);
        if ((is_sound(w) >> instance) & 1) == 0 {
            return CROWDED;
        }
    }
    let count: usize = isolate(w, instance, LONG, NARROW, 0.0);
    if LONG_POLYNOMIAL == 0 && count <= DEGREE {
        close_brackets(w, instance, count);
    }
    return count;
}
