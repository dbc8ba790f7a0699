/// Halley's method on the polynomials in TURNED, with bisection where it would leave a bracket. A
/// lane stops when it has converged, so its root, in EIGENVALUE, does not depend on the others.
#[inline(never)]
fn halley(w: Numbers, negative_ends: Numbers, positive_ends: Numbers, live: usize, is_long: bool) {
    let mut v: Vectors = vectors(w + VECTORS);
    let zero: V = splat(0.0);
    let mut negative: V = load(negative_ends);
    let mut positive: V = load(positive_ends);
    let mut x: V = splat(0.5) * (negative + positive);
    let width: V = abs(negative - positive);
    let mut unrest: V = splat(1.0);
    for _step in 0..60 {
        let mut value: V = v[TURNED];
        let mut slope: V = zero;
        let mut bend: V = zero;
        if is_long {
            let mut long_value: Long = fetch(numbers(v + TURNED));
            let mut long_slope: Long = exactly(zero);
            for power in 1..DEGREE + 1 {
                bend = fma(bend, x, long_slope.high + long_slope.low);
                long_slope = horner_step(long_slope, x, long_value);
                long_value = horner_step(long_value, x, fetch(numbers(v + TURNED + power)));
            }
            value = long_value.high + long_value.low;
            slope = long_slope.high + long_slope.low;
        } else {
            for power in 1..DEGREE + 1 {
                bend = fma(bend, x, slope);
                slope = fma(slope, x, value);
                value = fma(value, x, v[TURNED + power]);
            }
        }
        negative = pick(value, zero, x, negative);
        positive = pick(value, zero, positive, x);
        let guess: V = x - value * slope / fnma(value, bend, slope * slope);
        let outside: V = (guess - negative) * (guess - positive);
        let next: V = pick(outside, splat(1e-300), guess, splat(0.5) * (negative + positive));
        // Halley's step is short near a turning point too, but Newton's is not.
        let scale: V = fma(splat(1e-6), width, abs(x));
        let close: V = fma(splat(1e-6), pick(scale, width, scale, width), splat(3e-16) * scale);
        let excess: V = pick(outside, splat(1e-300), fnma(close, abs(slope), abs(value)), splat(1.0));
        x = pick(zero, unrest, next, x);
        unrest = pick(zero, unrest, pick(splat(1e-3) * close, abs(negative - positive), excess, zero), zero);
        if (below(zero, unrest) & live) == 0 {
            break;
        }
    }
    v[EIGENVALUE] = x;
}
