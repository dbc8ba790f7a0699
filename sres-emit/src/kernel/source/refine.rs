/// Fills `turned` with the polynomials, or their lower parts, of one round of brackets.
#[inline(always)]
fn turn_round(mut turned: Vectors, polynomial: Items, side: V) {
    for power in 0..DEGREE + 1 {
        turned[power] = pick(side, splat(0.0), wide(polynomial[power]), wide(polynomial[DEGREE - power]));
    }
}

/// The eigenvalue in each of one round of brackets. With a plain polynomial, an even round also
/// does the work of the next, whose `live` bits follow its own.
#[inline]
fn refine(w: Numbers, round: usize, live: usize, is_long: bool) {
    let polynomial: Items = items(w + ITEMS + POLYNOMIAL * GROUP);
    let mut v: Vectors = vectors(w + VECTORS);
    let side: V = load(w + SIDES + round * LANES);
    let mut root: V = v[REFINED + 1];
    if is_long {
        turn_round(v + TURNED, polynomial, side);
        turn_round(v + TURNED + LOW / LANES, polynomial + LOW / GROUP, side);
        long_halley(w, w + NEGATIVE_ENDS + round * LANES, w + POSITIVE_ENDS + round * LANES, live & first_lanes(LANES));
        root = v[REFINED];
    } else if round % 2 == 0 {
        turn_round(v + TURNED, polynomial, side);
        // In a batch, no instance may decide which code another runs.
        let is_pair: bool = GROUP > 1 || (live >> LANES) != 0;
        if is_pair {
            turn_round(v + TURNED + DEGREE + 1, polynomial, load(w + SIDES + (round + 1) * LANES));
        }
        plain_halley(w, w + NEGATIVE_ENDS + round * LANES, w + POSITIVE_ENDS + round * LANES, live, is_pair);
        root = v[REFINED];
    }
    v[EIGENVALUE] = splat(SCALE) * pick(side, splat(0.0), splat(1.0) / root, root);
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
        long_halley(w, w + CELL_INNER, w + CELL_REACH, first_lanes(count - round * LANES));
        for lane in 0..LANES {
            let root: f64 = w[VECTORS + REFINED * LANES + lane];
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
        if w[ITEMS + MISFIT * GROUP + instance] < MOST_MISFIT {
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
