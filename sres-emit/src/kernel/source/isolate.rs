/// Added to a count of brackets if some roots were too close to tell apart.
const CROWDED: usize = 1 << 20;
/// How `isolate` works: on a plain polynomial; on one with lower parts, which it uses where it must;
/// or always with those, and on past a crowd.
const PLAIN: usize = 0;
const LONG: usize = 1;
const PATIENT: usize = 2;

/// A bit for each lane, up to `count` of them.
#[inline(always)]
fn first_lanes(count: usize) -> usize {
    if count < LANES {
        return (1 << (count % LANES)) - 1;
    }
    return (1 << LANES) - 1;
}

#[inline(always)]
fn add_bracket(mut w: Numbers, place: usize, negative_end: f64, positive_end: f64, side: f64) {
    w[NEGATIVE_ENDS + place] = negative_end;
    w[POSITIVE_ENDS + place] = positive_end;
    w[SIDES + place] = side;
}

/// Fills TURNED with one polynomial, or in the lanes of a negative side with its reverse.
#[inline(always)]
fn turn(mut turned: Vectors, polynomial: Numbers, side: V) {
    for power in 0..DEGREE + 1 {
        turned[power] = pick(side, splat(0.0), splat(polynomial[power * GROUP]), splat(polynomial[(DEGREE - power) * GROUP]));
    }
}

#[inline(always)]
fn turn_long(w: Numbers, polynomial: Numbers, side: V) {
    for half in 0..2 {
        turn(vectors(w + VECTORS + half * LOW) + TURNED, polynomial + half * LOW, side);
    }
}

/// Keeps in MURK the middle of the least clear cell so far, and after it that cell's CLARITY.
#[inline(always)]
fn note_murk(mut w: Numbers, head: usize, mut lanes: usize) {
    while lanes != 0 {
        let lane: usize = lowest_bit(lanes);
        lanes &= lanes - 1;
        let clarity: f64 = w[VECTORS + CLARITY * LANES + lane];
        let middle: f64 = w[CELL_INNER + head + lane] + 0.5 * w[CELL_REACH + head + lane];
        if clarity < w[MURK + 1] {
            w[MURK] = SCALE * pick_f(w[CELL_SIDE + head + lane], 0.0, 1.0 / middle, middle);
            w[MURK + 1] = clarity;
        }
    }
}

/// Brackets each real root of one instance's polynomial, by Descartes' rule of signs on a queue of
/// cells, one in each lane. A cell lies between 0 and ±1, in the variable or, if its side is
/// negative, in the reciprocal. Roots within the share `crowd` of each other are a crowd. With a
/// `window`, it looks only that far from 0. MURK gets the place where rounding hides the most, or 0.
#[inline]
fn isolate(mut w: Numbers, instance: usize, manner: usize, crowd: f64, window: f64) -> usize {
    let polynomial: Numbers = w + ITEMS + POLYNOMIAL * GROUP + instance;
    let mut v: Vectors = vectors(w + VECTORS);
    let zero: V = splat(0.0);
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
    w[MURK] = 0.0;
    w[MURK + 1] = LONG_NOISE;
    let mut count: usize = 0;
    let mut crowded: usize = 0;
    let mut tightest: f64 = 1.0;
    // Cells end at zero, so none of them sees a multiple root there.
    if DEGREE > 1 && abs_f(polynomial[0]) <= 1e-15 * abs_f(polynomial[2 * GROUP]) && abs_f(polynomial[GROUP]) <= 1e-7 * abs_f(polynomial[2 * GROUP]) {
        add_bracket(w, instance, 0.0, 0.0, 1.0);
        count = 1;
        crowded = CROWDED;
    }
    let mut head: usize = 0;
    let mut tail: usize = FIRST_CELLS;
    while head < tail && (manner == PATIENT || crowded == 0) {
        // Spare lanes hold whatever was there before, which might be slow to compute with.
        let live: usize = first_lanes(tail - head);
        let filled: V = splat(as_number(tail - head));
        if tail < head + LANES {
            tail = head + LANES;
        }
        let side: V = load(w + CELL_SIDE + head);
        v[INNER] = pick(load(w + PLACES), filled, load(w + CELL_INNER + head), zero);
        v[REACH] = pick(load(w + PLACES), filled, load(w + CELL_REACH + head), zero);
        // Where the polynomial is no larger than its errors, its signs say nothing.
        let mut is_long: bool = manner == PATIENT;
        if manner == PLAIN {
            turn(v + TURNED, polynomial, side);
            map_cells(w);
            if (below(abs(v[MAPPED]) + abs(v[MAPPED + DEGREE]), splat(NOISE) * v[BOUND]) & live) != 0 {
                crowded = CROWDED;
            }
        } else if manner == LONG {
            turn(v + TURNED, polynomial, side);
            is_long = (looped_map_cells(w) & live) != 0;
        }
        let mut twice: usize = 0;
        if is_long {
            turn_long(w, polynomial, side);
            let murky: usize = long_map_cells(w) & live;
            if murky != 0 && manner == LONG {
                crowded = CROWDED;
            }
            note_murk(w, head, murky);
            // A cell whose far end is lost in rounding may hide roots, so it is split in any case.
            twice = below(abs(v[MAPPED]), splat(1e-12) * v[BOUND]);
        }
        let mut signs: usize = below(v[MAPPED], zero);
        let mut once: usize = twice;
        for power in 1..DEGREE + 1 {
            let changed: usize = signs ^ below(v[MAPPED + power], zero);
            twice |= once & changed;
            once |= changed;
            signs ^= changed;
        }
        once = (once ^ twice) & live;
        twice &= live;
        while once != 0 && count < MOST_BRACKETS {
            let lane: usize = lowest_bit(once);
            once &= once - 1;
            let inner: f64 = w[CELL_INNER + head + lane];
            let reach: f64 = w[CELL_REACH + head + lane];
            let inner_is_negative: f64 = as_number((signs >> lane) & 1);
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
            let narrow: f64 = crowd * abs_f(inner) + 1e-15;
            if abs_f(reach) < narrow || tail + 4 + LANES > MOST_CELLS {
                crowded = CROWDED;
                // It may be a double root that rounding has made a complex pair.
                if 4.0 * abs_f(reach) >= narrow && count + DEGREE < MOST_BRACKETS {
                    add_bracket(w, count * GROUP + instance, inner + reach, inner + reach, w[CELL_SIDE + head + lane]);
                    count += 1;
                }
                if abs_f(reach) < 1e-14 * abs_f(inner) + 1e-22 || tail + 4 + LANES > MOST_CELLS {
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
        head += LANES;
    }
    // Two close roots move by the square root of what moves the others.
    let allowed: f64 = 0.02 * tightest * tightest;
    w[ALLOWED_DRIFTS + instance] = pick_f(allowed, MOST_DRIFT, allowed, MOST_DRIFT);
    return count + crowded;
}
