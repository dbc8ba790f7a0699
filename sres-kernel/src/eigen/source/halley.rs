/// Enough for bisection alone.
const MOST_STEPS: usize = 60;
/// Halley's method triples the digits, so a step of this relative size is the last that is needed.
const LAST_STEP: f64 = 1e-6;
/// A plain polynomial has fewer digits to find.
const LAST_PLAIN_STEP: f64 = 1e-4;
/// The spacing of plain numbers, with a margin.
const SPACING: f64 = 3e-16;
/// Bisection triples nothing, so its bracket must close to this share of such a step.
const CLOSED: f64 = 1e-3;

/// Halley's method, with bisection where it would leave a bracket, on `count` rounds of brackets at
/// once: one round of a plain polynomial waits for its own results most of the time. Each round has
/// its polynomials in TURNED, and gets its roots in REFINED. `live` has LANES bits for each.
/// A lane stops when it has converged, so its root does not depend on the others. With twice the
/// digits, it starts from REFINED.
#[inline(always)]
fn halley(w: Numbers, negative_ends: Numbers, positive_ends: Numbers, live: usize, count: usize, steps: usize, is_dd: bool) {
    let mut v: Vectors = vectors(w + VECTORS);
    let zero: V = splat(0.0);
    let mut negative: [V; 2] = [zero; 2];
    let mut positive: [V; 2] = [zero; 2];
    let mut x: [V; 2] = [zero; 2];
    let mut width: [V; 2] = [zero; 2];
    let mut unrest: [V; 2] = [zero; 2];
    for round in 0..count {
        negative[round] = load(negative_ends + round * LANES);
        positive[round] = load(positive_ends + round * LANES);
        x[round] = splat(0.5) * (negative[round] + positive[round]);
        width[round] = abs(negative[round] - positive[round]);
        unrest[round] = splat(1.0);
    }
    let mut last_step: V = splat(LAST_PLAIN_STEP);
    if is_dd {
        x[0] = v[REFINED];
        last_step = splat(LAST_STEP);
    }
    for _step in 0..steps {
        let mut value: [V; 2] = [zero; 2];
        let mut slope: [V; 2] = [zero; 2];
        let mut bend: [V; 2] = [zero; 2];
        if is_dd {
            let mut dd_value: DoubleDouble = fetch(numbers(v + TURNED));
            let mut dd_slope: DoubleDouble = exactly(zero);
            for power in 1..DEGREE + 1 {
                bend[0] = fma(bend[0], x[0], dd_slope.high + dd_slope.low);
                dd_slope = horner_step(dd_slope, x[0], dd_value);
                dd_value = horner_step(dd_value, x[0], fetch(numbers(v + TURNED + power)));
            }
            value[0] = dd_value.high + dd_value.low;
            slope[0] = dd_slope.high + dd_slope.low;
        } else {
            for round in 0..count {
                value[round] = v[TURNED + round * (DEGREE + 1)];
            }
            for power in 1..DEGREE + 1 {
                for round in 0..count {
                    bend[round] = fma(bend[round], x[round], slope[round]);
                    slope[round] = fma(slope[round], x[round], value[round]);
                    value[round] = fma(value[round], x[round], v[TURNED + round * (DEGREE + 1) + power]);
                }
            }
        }
        let mut moving: usize = 0;
        for round in 0..count {
            let at: V = x[round];
            let below_zero: V = pick(value[round], zero, at, negative[round]);
            let above_zero: V = pick(value[round], zero, positive[round], at);
            let guess: V = at - value[round] * slope[round] / fnma(value[round], bend[round], slope[round] * slope[round]);
            let outside: V = (guess - below_zero) * (guess - above_zero);
            let next: V = pick(outside, splat(1e-300), guess, splat(0.5) * (below_zero + above_zero));
            // Halley's step is short near a turning point too, but Newton's is not.
            let scale: V = fma(splat(LAST_STEP), width[round], abs(at));
            let close: V = fma(last_step, pick(scale, width[round], scale, width[round]), splat(SPACING) * scale);
            let excess: V = pick(outside, splat(1e-300), fnma(close, abs(slope[round]), abs(value[round])), splat(1.0));
            x[round] = pick(zero, unrest[round], next, at);
            unrest[round] = pick(zero, unrest[round], pick(splat(CLOSED * LAST_STEP) / last_step * close, abs(below_zero - above_zero), excess, zero), zero);
            negative[round] = below_zero;
            positive[round] = above_zero;
            moving |= below(zero, unrest[round]) << (round * LANES);
        }
        if (moving & live) == 0 {
            break;
        }
    }
    for round in 0..count {
        v[REFINED + round] = x[round];
    }
}

/// A few plain steps get as near as their digits allow, at a fifth of the cost.
#[inline(never)]
fn dd_halley(w: Numbers, negative_ends: Numbers, positive_ends: Numbers, live: usize) {
    halley(w, negative_ends, positive_ends, live, 1, 4, false);
    halley(w, negative_ends, positive_ends, live, 1, MOST_STEPS, true);
}

#[inline(never)]
fn plain_halley(w: Numbers, negative_ends: Numbers, positive_ends: Numbers, live: usize, is_pair: bool) {
    if !is_pair {
        halley(w, negative_ends, positive_ends, live, 1, MOST_STEPS, false);
    } else {
        halley(w, negative_ends, positive_ends, live, 2, MOST_STEPS, false);
    }
}
