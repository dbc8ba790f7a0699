/// A point with a smaller relative residual is a root, up to the rounding of the inputs.
const MOST_RESIDUAL: f64 = 1e-14;
/// One with a smaller residual is a root to twice the digits.
const EXACT: f64 = 1e-29;
/// Added to the residual of a point that still moves, and so just above what ends the polishing.
const RESTLESS: f64 = 1e-30;
const POLISHED: f64 = 1.1e-30;
/// The squared step of a point that is at rest: six digits, which a double root still reaches.
const AT_REST: f64 = 1e-12;
/// The squared first step of a start that belongs to its root: five digits.
const OWN_ROOT: f64 = 1e-10;
/// A squared step of eleven digits, after which the next would gain nothing.
const SHORTEST_STEP: f64 = 1e-22;
/// Beyond so many floors, a point must be at rest to count.
const FAR_OUT: f64 = 1e9;
/// A turning point with a smaller share of its terms may be a double root: the square of ten digits.
const NEARLY_A_ROOT: f64 = 1e-20;
/// The relative distance within which two points are one root: the square root of rounding.
const SAME_POINT: f64 = 1e-7;
/// That within which one that still moves is a known multiple root: about rounding's fourth root.
const SAME_VALLEY: f64 = 1e-3;
/// The first attempt polishes only starts with a smaller residual. Later ones may begin far away.
const NEAR_A_ROOT: f64 = 1e-6;

/// Polishes the points for long enough to reach a multiple root. BEST gets each lane's best point,
/// and RESIDUAL its residual. Only lanes that start within `most` move. Returns those that began at a
/// root of their own.
fn polish_patiently(w: Numbers, live: usize, most: f64) -> usize {
    let mut v: Vectors = vectors(w + VECTORS);
    let zero: V = splat(0.0);
    let mut least: V = splat(1e300);
    let mut idle: V = zero;
    let mut moving: usize = live;
    let mut own: usize = 0;
    for step in 0..80 {
        let mut before: [V; UNKNOWNS] = [zero; UNKNOWNS];
        let mut extent: V = zero;
        for unknown in 0..UNKNOWNS {
            before[unknown] = v[POINT + unknown];
            extent = extent + abs(before[unknown]) / v[FLOORS + unknown];
        }
        dd_interpret(SETTLE_STEPS, SETTLE_STEPS_LEN, v, w);
        // A point that runs off to infinity has a small residual too, but takes long steps.
        let mut far: V = pick(v[STEP], splat(AT_REST), v[RESIDUAL], splat(1.0));
        if UNKNOWNS > 1 {
            far = pick(extent, splat(AT_INFINITY), far, splat(1.0));
        }
        // A simple root comes before the points of a curve, which could fill the list.
        let residual: V = pick(extent, splat(FAR_OUT), v[RESIDUAL], far) + pick(v[STEP], splat(AT_REST), zero, splat(RESTLESS));
        for unknown in 0..UNKNOWNS {
            v[BEST + unknown] = pick(residual, least, before[unknown], v[BEST + unknown]);
        }
        idle = pick(residual, splat(0.9) * least, zero, idle + splat(1.0));
        least = pick(residual, least, residual, least);
        if step == 0 {
            own = below(v[STEP], splat(OWN_ROOT));
            moving &= below(v[RESIDUAL], splat(most));
        }
        moving &= below(splat(POLISHED), least) & below(splat(SHORTEST_STEP), v[STEP]) & below(idle, splat(6.0));
        if moving == 0 {
            break;
        }
    }
    v[RESIDUAL] = least;
    return own & below(least, splat(EXACT));
}

/// Lists in CANDIDATES the points that the turned eliminants lead to, each after its residual. An
/// attempt is the last if each real root of its eliminant was a root, and none was nearly one.
fn find_candidates(mut w: Numbers) -> usize {
    let v: Vectors = vectors(w + VECTORS);
    let zero: V = splat(0.0);
    let mut count: usize = 0;
    for attempt in 0..ATTEMPTS {
        for place in 0..(UNKNOWNS + 1) * (UNKNOWNS + 1) {
            set_slot(v, FRAME + place, exactly(splat(FRAMES[attempt * (UNKNOWNS + 1) * (UNKNOWNS + 1) + place])));
        }
        set_slot(v, DISTURBANCE, exactly(splat(DISTURBANCES[attempt])));
        dd_interpret(TURNED_STEPS, TURNED_STEPS_LEN, v, w);
        cascade(w);
        let mut unclear: usize = 0;
        let mut clear: usize = 0;
        for round in 0..(DEGREE + LANES - 1) / LANES {
            let live: usize = below(root_numbers(false, round), splat(as_number(DEGREE)));
            let share: V = load(w + STARTS + DEGREE + LANES + round * LANES);
            set_slot(v, ROOT, exactly(load(w + STARTS + round * LANES)));
            dd_interpret(TURNED_START_STEPS, TURNED_START_STEPS_LEN, v, w);
            let own: usize = live & below(share, zero) & polish_patiently(w, live, pick_f(as_number(attempt), 0.5, NEAR_A_ROOT, 1e300));
            clear |= own;
            unclear |= live & ((below(splat(NEARLY_A_ROOT), share) | own) ^ ALL_LANES);
            let mut roots: usize = live & below(v[RESIDUAL], splat(MOST_RESIDUAL));
            while roots != 0 {
                let lane: usize = lowest_bit(roots);
                roots &= roots - 1;
                w[CANDIDATES + count * (UNKNOWNS + 1)] = w[VECTORS + RESIDUAL * LANES + lane];
                for unknown in 0..UNKNOWNS {
                    w[CANDIDATES + count * (UNKNOWNS + 1) + 1 + unknown] = w[VECTORS + (BEST + unknown) * LANES + lane];
                }
                count += 1;
            }
        }
        // An eliminant that is all noise may have no root to give it away.
        if unclear == 0 && clear != 0 {
            break;
        }
    }
    return count;
}

/// Whether a candidate is a known root again: very near it, or with no worse a residual in between.
/// The points of a multiple root lie along a bent valley, and Newton's step from them is long.
fn is_same_root(candidate: Numbers, known: Numbers, w: Numbers) -> bool {
    let v: Vectors = vectors(w + VECTORS);
    let mut most: f64 = 4.0 * candidate[0] + EXACT;
    for turn in 0..2 {
        let mut distance: f64 = 0.0;
        for unknown in 0..UNKNOWNS {
            let gap: f64 = known[unknown] - candidate[1 + unknown];
            distance += abs_f(gap) / (abs_f(known[unknown]) + 100.0 * first_lane(v[FLOORS + unknown]));
            set_slot(v, POINT + unknown, two_sum(splat(candidate[1 + unknown]), splat(0.382 * as_number(turn) * gap)));
        }
        if distance < SAME_POINT || distance > 0.1 {
            return distance < SAME_POINT;
        }
        dd_interpret(SETTLE_STEPS, SETTLE_STEPS_LEN, v, w);
        if turn == 0 && UNKNOWNS > 1 && distance < SAME_VALLEY {
            most += pick_f(first_lane(v[STEP]), AT_REST, 0.0, 1.0);
        }
    }
    return first_lane(v[RESIDUAL]) < most;
}

/// The safe path, from the coefficients with twice the digits. Every point is polished and judged on
/// the instance's own equations, and the best of those that are one root stands for it.
#[inline(never)]
fn rescue(out: Numbers, mut w: Numbers) -> usize {
    let mut v: Vectors = vectors(w + VECTORS);
    if !balance(w) {
        return 0;
    }
    let candidates: usize = find_candidates(w);
    let mut count: [Count; 1] = [0; 1];
    let mut known: usize = 0;
    for _turn in 0..candidates {
        let mut best: Numbers = w + CANDIDATES;
        for other in 1..candidates {
            if w[CANDIDATES + other * (UNKNOWNS + 1)] < best[0] {
                best = w + CANDIDATES + other * (UNKNOWNS + 1);
            }
        }
        let mut is_new: bool = known < DEGREE;
        for other in 0..known {
            is_new = is_new && !is_same_root(best, w + KNOWN + other * UNKNOWNS, w);
        }
        best[0] = 1.0;
        if is_new {
            for unknown in 0..UNKNOWNS {
                w[KNOWN + known * UNKNOWNS + unknown] = best[1 + unknown];
                v[POINT + unknown] = splat(best[1 + unknown]);
            }
            known += 1;
            report(1, w);
            write_roots(1, 0, 1, out, local(&mut count), w);
        }
    }
    return count[0];
}
