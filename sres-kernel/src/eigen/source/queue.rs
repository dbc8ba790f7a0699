/// How `isolate` works: on a plain polynomial; on one with lower parts, which it uses where it must;
/// or always with those, and on past a crowd.
const PLAIN: usize = 0;
const DOUBLE_DOUBLE: usize = 1;
const PATIENT: usize = 2;
/// A polynomial that is this small beside its terms may be noise, if its own making has cancelled.
const SUSPECT: f64 = 1e-24;

/// A bit for each lane, up to `count` of them.
#[inline(always)]
fn first_lanes(count: usize) -> usize {
    if count < LANES {
        return (1 << (count % LANES)) - 1;
    }
    return (1 << LANES) - 1;
}

/// Fills TURNED with one polynomial, or in the lanes of a negative side with its reverse.
#[inline(always)]
fn turn(mut turned: Vectors, polynomial: Numbers, side: V) {
    for power in 0..DEGREE + 1 {
        turned[power] = pick(side, splat(0.0), splat(polynomial[power * GROUP]), splat(polynomial[(DEGREE - power) * GROUP]));
    }
}

#[inline(always)]
fn turn_dd(w: Numbers, polynomial: Numbers, side: V) {
    for half in 0..2 {
        turn(vectors(w + VECTORS + half * LOW) + TURNED, polynomial + half * LOW, side);
    }
}

/// Keeps in CLUSTER the middle of the least clear cell so far, and after it that cell's SIGNIFICANCE.
/// NOISY keeps the lowest and the highest end of such cells below zero, and then of those above.
#[inline(always)]
fn note_cluster(mut w: Numbers, head: usize, mut lanes: usize) {
    while lanes != 0 {
        let lane: usize = lowest_bit(lanes);
        lanes &= lanes - 1;
        let significance: f64 = w[VECTORS + SIGNIFICANCE * LANES + lane];
        let middle: f64 = w[CELL_INNER + head + lane] + 0.5 * w[CELL_REACH + head + lane];
        if significance < w[CLUSTER + 1] {
            w[CLUSTER] = SCALE * pick_f(w[CELL_SIDE + head + lane], 0.0, 1.0 / middle, middle);
            w[CLUSTER + 1] = significance;
        }
        if DD_POLYNOMIAL {
            for end in 0..2 {
                // An end at zero may stand for infinity.
                let place: f64 = middle + (0.99 * as_number(end) - 0.49) * w[CELL_REACH + head + lane];
                let eigenvalue: f64 = SCALE * pick_f(w[CELL_SIDE + head + lane], 0.0, 1.0 / place, place);
                let mut span: Numbers = w + NOISY + 2 * below_f(0.0, middle);
                span[0] = pick_f(eigenvalue, span[0], eigenvalue, span[0]);
                span[1] = pick_f(span[1], eigenvalue, eigenvalue, span[1]);
            }
        }
    }
}

#[inline(always)]
fn sign_of(a: V) -> V {
    return pick(a, splat(0.0), splat(-1.0), splat(1.0));
}

/// DEGREE less twice the changes of sign in MAPPED.
#[inline(always)]
fn agreement(v: Vectors) -> V {
    let mut sum: V = splat(0.0);
    for power in 0..DEGREE {
        sum = fma(sign_of(v[MAPPED + power]), sign_of(v[MAPPED + power + 1]), sum);
    }
    return sum;
}

/// What `map_queue` and `agreement` do with a plain polynomial, for all the first cells. FIRST_AGREEMENTS
/// gets the result, and FIRST_SIGNS the signs at their inner ends. Their maps are constant matrices, and
/// the cells of the second sign only negate the odd terms. Returns whether any is lost in rounding.
#[inline(always)]
fn map_first_cells(w: Numbers, polynomial: Numbers, noise: V) -> usize {
    let mut terms: [V; DEGREE + 1] = [splat(0.0); DEGREE + 1];
    for power in 0..DEGREE + 1 {
        terms[power] = splat(polynomial[power * GROUP]);
    }
    let mut lost: usize = 0;
    for part in 0..CELLS_OF_A_SIGN / LANES {
        let mut bound: V = splat(0.0);
        for power in 0..DEGREE + 1 {
            bound = fma(abs(terms[power]), abs(listed(&FIRST_MAPS, power * CELLS_OF_A_SIGN + part * LANES)), bound);
        }
        let mut outer: [V; 2] = [splat(0.0); 2];
        let mut last: [V; 2] = [splat(0.0); 2];
        let mut signs: [V; 2] = [splat(0.0); 2];
        let mut sums: [V; 2] = [splat(0.0); 2];
        for row in 0..DEGREE + 1 {
            let at: usize = row * (DEGREE + 1) * CELLS_OF_A_SIGN + part * LANES;
            let mut even: V = terms[0] * listed(&FIRST_MAPS, at);
            let mut odd: V = splat(0.0);
            for pair in 0..DEGREE / 2 {
                odd = fma(terms[2 * pair + 1], listed(&FIRST_MAPS, at + (2 * pair + 1) * CELLS_OF_A_SIGN), odd);
                even = fma(terms[2 * pair + 2], listed(&FIRST_MAPS, at + (2 * pair + 2) * CELLS_OF_A_SIGN), even);
            }
            if DEGREE % 2 == 1 {
                odd = fma(terms[DEGREE], listed(&FIRST_MAPS, at + DEGREE * CELLS_OF_A_SIGN), odd);
            }
            last[0] = even + odd;
            last[1] = even - odd;
            for half in 0..FIRST_CELLS / CELLS_OF_A_SIGN {
                if row == 0 {
                    outer[half] = last[half];
                } else {
                    sums[half] = fma(signs[half], sign_of(last[half]), sums[half]);
                }
                signs[half] = sign_of(last[half]);
            }
        }
        // To reverse a polynomial of odd degree swaps its odd and even terms.
        if DEGREE % 2 == 1 {
            signs[1] = signs[1] * listed(&FIRST_SIDE, part * LANES);
        }
        for half in 0..FIRST_CELLS / CELLS_OF_A_SIGN {
            store(w + FIRST_AGREEMENTS + half * CELLS_OF_A_SIGN + part * LANES, sums[half]);
            store(w + FIRST_SIGNS + half * CELLS_OF_A_SIGN + part * LANES, signs[half]);
            lost |= below(abs(outer[half]) + abs(last[half]), noise * bound);
        }
    }
    return lost;
}

/// Maps the cells from `head` on to the positive numbers, with their polynomials in MAPPED. Returns
/// the lanes that are lost in rounding, and above those bits, the lanes that must be split anyway.
#[inline]
fn map_queue(w: Numbers, polynomial: Numbers, noise: V, manner: usize, head: usize, tail: usize) -> usize {
    let mut v: Vectors = vectors(w + VECTORS);
    // Spare lanes hold whatever was there before, which might be slow to compute with.
    let live: usize = first_lanes(tail - head);
    let filled: V = splat(as_number(tail - head));
    let side: V = load(w + CELL_SIDE + head);
    v[INNER] = pick(load(w + PLACES), filled, load(w + CELL_INNER + head), splat(0.0));
    v[REACH] = pick(load(w + PLACES), filled, load(w + CELL_REACH + head), splat(0.0));
    // Where the polynomial is no larger than its errors, its signs say nothing.
    if manner == PLAIN {
        turn(v + TURNED, polynomial, side);
        map_cells(w);
        return below(abs(v[MAPPED]) + abs(v[MAPPED + DEGREE]), noise * v[BOUND]) & live;
    }
    if manner == DOUBLE_DOUBLE {
        turn(v + TURNED, polynomial, side);
        if (looped_map_cells(w) & live) == 0 {
            return 0;
        }
    }
    turn_dd(w, polynomial, side);
    let insignificant: usize = dd_map_cells(w, pick_f(0.0, as_number(as_bit(manner == PATIENT)), SUSPECT, DD_NOISE)) & live;
    note_cluster(w, head, insignificant);
    // A cell whose far end is lost in rounding may hide roots.
    return insignificant | (below(abs(v[MAPPED]), splat(NOISE) * v[BOUND]) << LANES);
}
