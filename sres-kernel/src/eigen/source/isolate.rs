/// Added to a count of brackets if some roots were too close to tell apart.
const CROWDED: usize = 1 << 20;
/// How many cells share a word of bits.
const CELLS_AT_ONCE: usize = 16;
/// A constant term that is rounding alone, and a linear one that is its square root, mean a double root at zero.
const ZERO_TERM: f64 = 1e-15;
const ZERO_SLOPE: f64 = 1e-7;
/// A cell is split no further once its ends differ in their last digits only, or it is as narrow
/// beside zero as double-doubles tell.
const LEAST_SHARE: f64 = 1e-14;
const LEAST_REACH: f64 = 1e-22;
/// The drift that two close roots allow, over their squared distance: a fiftieth of what would make them complex.
const DRIFT_OF_A_PAIR: f64 = 0.02;

#[inline(always)]
fn add_bracket(mut w: Numbers, place: usize, negative_end: f64, positive_end: f64, side: f64) {
    w[NEGATIVE_ENDS + place] = negative_end;
    w[POSITIVE_ENDS + place] = positive_end;
    w[SIDES + place] = side;
}

/// Brackets each real root of one instance's polynomial, by Descartes' rule of signs on a queue of
/// cells, one in each lane. A cell lies between 0 and ±1, in the variable or, if its side is
/// negative, in the reciprocal. Roots within the share `crowd` of each other are a crowd. With a
/// `window`, it looks only that far from 0. CLUSTER gets the place where rounding hides the most, or 0.
#[inline]
fn isolate(mut w: Numbers, instance: usize, manner: usize, crowd: f64, window: f64) -> usize {
    let polynomial: Numbers = w + ITEMS + POLYNOMIAL * GROUP + instance;
    let v: Vectors = vectors(w + VECTORS);
    let zero: V = splat(0.0);
    let noise: V = splat(NOISE + NOISE_OF_MISFIT * w[ITEMS + MISFIT * GROUP + instance]);
    for cell in 0..FIRST_CELLS {
        w[CELL_INNER + cell] = FIRST_INNER[cell];
        w[CELL_REACH + cell] = FIRST_REACH[cell];
        w[CELL_SIDE + cell] = FIRST_SIDE[cell];
    }
    if window > 0.0 {
        for cell in 0..FIRST_CELLS {
            w[CELL_REACH + cell] = window * (4.0 * as_number(cell % 2) - 2.0) / as_number(FIRST_CELLS);
            w[CELL_INNER + cell] = as_number(cell / 2) * w[CELL_REACH + cell];
            w[CELL_SIDE + cell] = 1.0;
        }
    }
    w[CLUSTER] = 0.0;
    w[CLUSTER + 1] = SUSPECT;
    if DD_POLYNOMIAL {
        for side in 0..2 {
            w[NOISY + 2 * side] = 1e300;
            w[NOISY + 2 * side + 1] = -1e300;
        }
    }
    let mut count: usize = 0;
    let mut crowded: usize = 0;
    let mut tightest: f64 = 1.0;
    // A root that only rounding keeps from infinity is sent to the side that is not wanted.
    if ENDS_AT_INFINITY && window == 0.0 && abs_f(polynomial[0]) <= ZERO_TERM * abs_f(polynomial[GROUP]) {
        put_first(polynomial, exactly(splat(KEPT_SIGN * ZERO_TERM * ZERO_TERM * polynomial[GROUP])));
    }
    // Cells end at zero, so none of them sees a multiple root there.
    if !ENDS_AT_INFINITY && DEGREE > 1 && abs_f(polynomial[0]) <= ZERO_TERM * abs_f(polynomial[2 * GROUP]) && abs_f(polynomial[GROUP]) <= ZERO_SLOPE * abs_f(polynomial[2 * GROUP]) {
        add_bracket(w, instance, 0.0, 0.0, 1.0);
        count = 1;
        crowded = CROWDED;
    }
    if !DD_POLYNOMIAL && manner == PLAIN && map_first_cells(w, polynomial, noise) != 0 {
        crowded = CROWDED;
    }
    // An agreement below these has more changes of sign.
    let no_change: V = splat(as_number(DEGREE) - 1.0);
    let one_change: V = splat(as_number(DEGREE) - 3.0);
    let mut head: usize = 0;
    let mut tail: usize = FIRST_CELLS;
    while head < tail && (manner == PATIENT || crowded == 0) {
        // Several vectors of cells are judged before any is acted on, which spares branches.
        let mut end: usize = head;
        let mut all_signs: usize = 0;
        let mut some: usize = 0;
        let mut twice: usize = 0;
        if !DD_POLYNOMIAL && manner == PLAIN && head == 0 {
            for part in 0..FIRST_CELLS / LANES {
                let sum: V = load(w + FIRST_AGREEMENTS + part * LANES);
                all_signs |= below(load(w + FIRST_SIGNS + part * LANES), zero) << (part * LANES);
                some |= below(sum, no_change) << (part * LANES);
                twice |= below(sum, one_change) << (part * LANES);
            }
            end = FIRST_CELLS;
        }
        while end < tail && end < head + CELLS_AT_ONCE {
            let verdict: usize = map_queue(w, polynomial, noise, manner, end, tail);
            if manner != PATIENT && (verdict & first_lanes(LANES)) != 0 {
                crowded = CROWDED;
            }
            let sum: V = agreement(v);
            let live: usize = first_lanes(tail - end);
            all_signs |= below(v[MAPPED + DEGREE], zero) << (end - head);
            some |= (below(sum, no_change) & live) << (end - head);
            twice |= ((below(sum, one_change) | (verdict >> LANES)) & live) << (end - head);
            end += LANES;
        }
        let mut once: usize = some ^ (some & twice);
        if tail < end {
            tail = end;
        }
        while once != 0 && count < MOST_BRACKETS {
            let lane: usize = lowest_bit(once);
            once &= once - 1;
            let inner: f64 = w[CELL_INNER + head + lane];
            let reach: f64 = w[CELL_REACH + head + lane];
            let inner_is_negative: f64 = as_number((all_signs >> lane) & 1);
            add_bracket(w, count * GROUP + instance, inner + reach * (1.0 - inner_is_negative), inner + reach * inner_is_negative, w[CELL_SIDE + head + lane]);
            count += 1;
        }
        while twice != 0 {
            let lane: usize = lowest_bit(twice);
            twice &= twice - 1;
            let inner: f64 = w[CELL_INNER + head + lane];
            let reach: f64 = 0.25 * w[CELL_REACH + head + lane];
            let share: f64 = reach / (0.25 * inner + reach);
            tightest = pick_f(share, tightest, share, tightest);
            let narrow: f64 = crowd * (abs_f(inner) + window) + ZERO_TERM;
            if abs_f(reach) < narrow || tail + 4 + LANES > MOST_CELLS {
                crowded = CROWDED;
                // It may be a double root that rounding has made a complex pair.
                if 4.0 * abs_f(reach) >= narrow && count + DEGREE < MOST_BRACKETS {
                    add_bracket(w, count * GROUP + instance, inner + reach, inner + reach, w[CELL_SIDE + head + lane]);
                    count += 1;
                }
                if abs_f(reach) < LEAST_SHARE * abs_f(inner) + LEAST_REACH || tail + 4 + LANES > MOST_CELLS {
                    continue;
                }
            }
            for quarter in 0..4 {
                w[CELL_INNER + tail] = inner + as_number(quarter) * reach;
                w[CELL_REACH + tail] = reach;
                w[CELL_SIDE + tail] = w[CELL_SIDE + head + lane];
                tail += 1;
            }
        }
        head = end;
    }
    // Two close roots move by the square root of what moves the others.
    let allowed: f64 = DRIFT_OF_A_PAIR * tightest * tightest;
    w[ALLOWED_DRIFTS + instance] = pick_f(allowed, MOST_DRIFT, allowed, MOST_DRIFT);
    return count + crowded;
}
