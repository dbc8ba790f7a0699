/// Each real root's drift tests the action matrix. So few of them may all lie where it is right.
const FEW_WITNESSES: usize = 2;
/// A fiftieth of the least error, by that estimate, that lost a pair in 60,000 seven-point instances.
const MOST_AMPLIFIED: f64 = 1e-7;
/// Where the plain polynomial has failed too, so few vouch for a hundredth of the usual cancellation.
const MOST_UNWITNESSED: f64 = 1e6;
/// The size of a polynomial whose values can still be multiplied without overflow.
const LARGEST_SOUND: f64 = 1e140;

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
fn refine(w: Numbers, round: usize, live: usize, is_dd: bool) {
    let polynomial: Items = items(w + ITEMS + POLYNOMIAL * GROUP);
    let mut v: Vectors = vectors(w + VECTORS);
    let side: V = load(w + SIDES + round * LANES);
    let mut root: V = v[REFINED + 1];
    if is_dd {
        turn_round(v + TURNED, polynomial, side);
        turn_round(v + TURNED + LOW / LANES, polynomial + LOW / GROUP, side);
        dd_halley(w, w + NEGATIVE_ENDS + round * LANES, w + POSITIVE_ENDS + round * LANES, live & first_lanes(LANES));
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
        turn_dd(w, w + ITEMS + POLYNOMIAL * GROUP + instance, load(w + CELL_SIDE));
        dd_halley(w, w + CELL_INNER, w + CELL_REACH, first_lanes(count - round * LANES));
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
    return below_d(size, splat_d(LARGEST_SOUND));
}

/// Whether the elimination's errors may have made a complex pair of two real roots. The misfit is
/// what the polynomial makes of rounding, and those errors are larger by the cancellation.
#[inline(always)]
fn may_hide_a_pair(w: Numbers, instance: usize) -> bool {
    return w[ITEMS + MISFIT * GROUP + instance] * w[ITEMS + PIVOT_CANCELLATION * GROUP + instance] > MOST_AMPLIFIED;
}

/// Whether an action matrix is far larger than usual. Its basis is then nearly dependent on the
/// roots, or a matrix that made it nearly singular, and no pivot need have cancelled to show it.
fn has_grown(w: Numbers, instance: usize) -> bool {
    let mut size: f64 = 0.0;
    for column in 0..BASIS {
        let mut sum: f64 = 0.0;
        for chain in 0..CHAINS {
            sum += abs_f(w[ITEMS + (REDUCED + column * WIDTH + chain) * GROUP + instance]);
        }
        size += sum;
    }
    return below_f(size, MOST_GROWTH) == 0;
}

/// Brackets one instance's real eigenvalues, as `isolate` counts them. A cluster drowns in the
/// errors of a plain polynomial long before it troubles the matrix, which then gives a better one.
/// So it does if the polynomial is at odds with the determinant.
#[inline]
fn bracket_eigenvalues(w: Numbers, instance: usize) -> usize {
    if !DD_POLYNOMIAL {
        if w[ITEMS + MISFIT * GROUP + instance] < MOST_MISFIT {
            let brackets: usize = isolate(w, instance, PLAIN, NARROW, 0.0);
            if brackets <= FEW_WITNESSES && brackets + 2 <= DEGREE && may_hide_a_pair(w, instance) {
                return CROWDED;
            }
            if brackets < CROWDED {
                return brackets;
            }
        }
    }
    if has_grown(w, instance) {
        return CROWDED;
    }
    if !DD_POLYNOMIAL {
        pivoted_characteristic(w, w + ITEMS + instance, GROUP);
        if ((is_sound(w) >> instance) & 1) == 0 {
            return CROWDED;
        }
    }
    let count: usize = isolate(w, instance, DOUBLE_DOUBLE, NARROW, 0.0);
    if !DD_POLYNOMIAL && count <= FEW_WITNESSES && w[ITEMS + PIVOT_CANCELLATION * GROUP + instance] > MOST_UNWITNESSED {
        return CROWDED;
    }
    if !DD_POLYNOMIAL && count <= DEGREE {
        close_brackets(w, instance, count);
    }
    return count;
}
