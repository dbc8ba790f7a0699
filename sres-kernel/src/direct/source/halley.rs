/// A step is the last if it is shorter than the second, and the first share of the way to where the slope
/// changes. That leaves an error of 3e-10 at most, which the Newton step on the system removes.
const MOST_BEND: f64 = 1e-3;
const LONGEST_LAST_STEP: f64 = 3e-4;

/// Turns the polynomial to the sides of one round's brackets, and guesses each root by a secant.
#[inline(always)]
fn start_round(mut v: Vectors, round: usize) {
    let zero: V = splat(0.0);
    let side: V = v[SIDES + round];
    let a: V = v[NEGATIVE_ENDS + round];
    let b: V = v[POSITIVE_ENDS + round];
    let mut at_a: V = zero;
    let mut at_b: V = zero;
    unroll!();
    for place in 0..DEGREE + 1 {
        let coefficient: V = pick(zero, side, v[POLYNOMIAL + place], v[POLYNOMIAL + DEGREE - place]);
        v[TURNED + round * (DEGREE + 1) + place] = coefficient;
        at_a = fma(at_a, a, coefficient);
        at_b = fma(at_b, b, coefficient);
    }
    v[NEGATIVE_ENDS + round] = pick(at_a, at_b, a, b);
    v[POSITIVE_ENDS + round] = pick(at_a, at_b, b, a);
    v[GUESSES + round] = fma(b - a, abs(at_a) / (abs(at_a) + abs(at_b)), a);
}

/// One step of Halley's method, or of bisection where that would leave a bracket. A lane stops when
/// it has converged, so its root does not depend on the others. Returns the lanes that have not.
#[inline(always)]
fn halley_step(mut v: Vectors, round: usize) -> usize {
    let zero: V = splat(0.0);
    let turned: Vectors = v + TURNED + round * (DEGREE + 1);
    let x: V = v[GUESSES + round];
    let mut bend: V = turned[0];
    let mut value: V = fma(bend, x, turned[1]);
    let mut slope: V = fma(bend, x, value);
    value = fma(value, x, turned[2]);
    unroll!();
    for place in 3..DEGREE + 1 {
        bend = fma(bend, x, slope);
        slope = fma(slope, x, value);
        value = fma(value, x, turned[place]);
    }
    let negative: V = pick(value, zero, x, v[NEGATIVE_ENDS + round]);
    let positive: V = pick(value, zero, v[POSITIVE_ENDS + round], x);
    let square: V = slope * slope;
    let guess: V = x - value * slope / fnma(value, bend, square);
    let outside: V = (guess - negative) * (guess - positive);
    // The step leaves an error of its length times the square of these two shares.
    let curved: V = fnma(splat(MOST_BEND), square, abs(value * bend));
    let long: V = fnma(splat(LONGEST_LAST_STEP), abs(slope), abs(value));
    let unrest: V = pick(outside, splat(1e-300), pick(curved, long, long, curved), splat(1.0));
    let before: V = v[UNREST + round];
    v[GUESSES + round] = pick(before, zero, x, pick(outside, splat(1e-300), guess, splat(0.5) * (negative + positive)));
    v[UNREST + round] = pick(before, zero, before, unrest);
    v[NEGATIVE_ENDS + round] = negative;
    v[POSITIVE_ENDS + round] = positive;
    return below(v[UNREST + round], zero) ^ ALL_LANES;
}

/// Takes every bracket to its root, in GUESSES. The rounds take turns, since each alone would wait
/// for its own results. Returns the lanes in which all converged.
#[inline(always)]
fn refine_roots(is_batch: bool, rounds: usize, w: Numbers) -> usize {
    let mut v: Vectors = vectors(w + VECTORS);
    let mut used: usize = 0;
    while used < rounds && (used == 0 || below(root_numbers(is_batch, used), v[COUNT]) != 0) {
        start_round(v, used);
        v[UNREST + used] = pick(root_numbers(is_batch, used), v[COUNT], splat(1.0), splat(-1.0));
        used += 1;
    }
    let mut pending: Bits = (as_bits(1) << used) - 1;
    let mut moving: usize = 0;
    for step in 0..24 {
        let mut left: Bits = pending;
        pending = 0;
        moving = 0;
        while left != 0 {
            let round: usize = first_bit(left);
            left &= left - 1;
            let lanes: usize = halley_step(v, round);
            moving |= lanes;
            // Few lanes converge in one step, and a branch on that would only be mispredicted.
            pending |= as_bits(as_bit((lanes | as_bit(step == 0)) != 0)) << round;
        }
        if pending == 0 {
            break;
        }
    }
    return moving ^ ALL_LANES;
}
