/// The rounding of a double-double sum, with a margin of 100.
const DD_ROUNDING: f64 = 1e-30;
/// A move is over when it is within the spacing of plain numbers, or beside zero far below DD_ROUNDING.
const LEAST_MOVE: f64 = 3e-16;
const LEAST_MOVE_AT_ZERO: f64 = 1e-40;

/// DERIVATIVE, of this degree, with twice the digits. STEP gets its slope, and RESIDUAL the size of
/// its terms. A value that is lost in their rounding is zero.
fn evaluate(mut v: Vectors, degree: usize, x: V) -> V {
    let mut value: DoubleDouble = dd_slot(v, DERIVATIVE + degree);
    let mut slope: DoubleDouble = exactly(splat(0.0));
    let mut terms: V = abs(value.high);
    for power in (0..degree).rev() {
        slope = horner_step(slope, x, value);
        value = horner_step(value, x, dd_slot(v, DERIVATIVE + power));
        terms = fma(terms, abs(x), abs(v[DERIVATIVE + power]));
    }
    v[STEP] = slope.high + slope.low;
    v[RESIDUAL] = terms;
    return pick(abs(value.high + value.low), splat(DD_ROUNDING) * terms, splat(0.0), value.high + value.low);
}

/// The place between each pair of ends where DERIVATIVE, which is monotone there, is nearest to zero.
/// RESIDUAL gets −1 if it changes its sign there, and else its share of its terms.
fn nearest_to_zero(mut v: Vectors, degree: usize, left: V, right: V) -> V {
    let zero: V = splat(0.0);
    let at_left: V = evaluate(v, degree, left);
    let left_share: V = abs(at_left) / v[RESIDUAL];
    let at_right: V = evaluate(v, degree, right);
    let share: V = pick(abs(at_left), abs(at_right), left_share, abs(at_right) / v[RESIDUAL]);
    let crossing: V = at_left * (at_right / abs(at_right));
    let mut negative: V = pick(at_left, zero, left, right);
    let mut positive: V = pick(at_left, zero, right, left);
    let mut x: V = pick(abs(at_left), abs(at_right), left, right);
    let mut moved: V = pick(crossing, zero, right - left, zero);
    let mut newton: V = splat(1e300);
    for _step in 0..200 {
        // Bisection is geometric far from zero. It takes over unless Newton's steps halve.
        let near: V = sqrt(abs(negative) + splat(1.0));
        let far: V = sqrt(abs(positive) + splat(1.0));
        let middle: V = fma(negative, far, positive * near) / (near + far);
        let inside: V = pick((newton - negative) * (newton - positive), splat(1e-300), newton, middle);
        let next: V = pick(abs(newton - x), splat(0.5) * moved, inside, middle);
        let least: V = fma(splat(LEAST_MOVE), abs(x), splat(LEAST_MOVE_AT_ZERO));
        let change: V = pick(least, moved, abs(next - x), zero);
        x = pick(least, moved, next, x);
        moved = change;
        if below(least, moved) == 0 {
            break;
        }
        let value: V = evaluate(v, degree, x);
        negative = pick(value, zero, x, negative);
        positive = pick(value, zero, positive, x);
        newton = x - value / v[STEP];
        moved = pick(zero, abs(value), moved, zero);
    }
    v[RESIDUAL] = pick(crossing, zero, splat(-1.0), share);
    return x;
}

/// Lists in STARTS one place for each degree of the polynomial: its real roots, and the turning points
/// where it stops short of zero. It is monotone between the places of its derivative, and so on.
/// After them comes what `nearest_to_zero` says of each.
#[inline(never)]
fn cascade(mut w: Numbers) {
    let v: Vectors = vectors(w + VECTORS);
    // Cauchy's bound.
    let mut bound: f64 = 0.0;
    for power in 0..DEGREE + 1 {
        bound += abs_f(w[VECTORS + (POLYNOMIAL + power) * LANES] / w[VECTORS + (POLYNOMIAL + DEGREE) * LANES]);
    }
    bound = pick_f(bound, FARTHEST, 2.0 * bound, FARTHEST);
    for degree in 1..DEGREE + 1 {
        let order: usize = DEGREE - degree;
        let mut binomial: f64 = 1.0;
        for power in 0..degree + 1 {
            set_slot(v, DERIVATIVE + power, dd_product(dd_slot(v, POLYNOMIAL + order + power), exactly(splat(binomial))));
            binomial = binomial * as_number(order + power + 1) / as_number(power + 1);
        }
        w[BREAKS] = -bound;
        for place in 1..degree + LANES {
            w[BREAKS + place] = bound;
            if place < degree {
                w[BREAKS + place] = w[STARTS + place - 1];
            }
        }
        for round in 0..(degree + LANES - 1) / LANES {
            let breaks: Numbers = w + BREAKS + round * LANES;
            store(w + STARTS + round * LANES, nearest_to_zero(v, degree, load(breaks), load(breaks + 1)));
            store(w + STARTS + DEGREE + LANES + round * LANES, v[RESIDUAL]);
        }
    }
}
