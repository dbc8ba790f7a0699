/// A cell narrower than this share of its place is a mere point, at which a polynomial may well vanish.
const MERE_POINT: f64 = 1e-5;
/// From this degree on, a narrow cell's Taylor series is cut where the rest is below rounding.
const LEAST_CUT: usize = 24;
const NEGLIGIBLE: f64 = 1e-15;

/// Whether a Taylor series in MAPPED may end, if the rest is at most this large in the cell.
#[inline(always)]
fn is_negligible(v: Vectors, rest: V) -> bool {
    return below(splat(NEGLIGIBLE) * abs(v[MAPPED]), rest) == 0;
}

/// The next power of a reach. One that would be subnormal, and therefore slow, adds nothing anyway.
#[inline(always)]
fn next_power(power: V, factor: V) -> V {
    return pick(abs(power), splat(1e-150), splat(0.0), power * factor);
}

/// Taylor shift of TURNED, highest power first, into MAPPED, lowest first. Eight synthetic divisions
/// run at once, each a step behind the one that feeds it, and leave the quotient eight places on.
/// If it `may_cut`, it ends when that quotient adds nothing in the cell. Returns the degree that it leaves.
#[inline(always)]
fn shift(mut v: Vectors, by: V, degree: usize, may_cut: bool) -> usize {
    let outer: V = abs(by + v[REACH]);
    let square: V = v[REACH] * v[REACH];
    let mut power: V = splat(1.0);
    for eight in 0..degree / 8 + 1 {
        let mut rest: V = splat(0.0);
        let mut a: V = splat(0.0);
        let mut b: V = a;
        let mut c: V = a;
        let mut d: V = a;
        let mut e: V = a;
        let mut f: V = a;
        let mut g: V = a;
        let mut h: V = a;
        for place in 8 * eight..degree + 1 {
            let fed: V = v[TURNED + place];
            v[TURNED + place] = h;
            if may_cut {
                rest = fma(rest, outer, abs(h));
            }
            h = fma(h, by, g);
            g = fma(g, by, f);
            f = fma(f, by, e);
            e = fma(e, by, d);
            d = fma(d, by, c);
            c = fma(c, by, b);
            b = fma(b, by, a);
            a = fma(a, by, fed);
        }
        v[MAPPED + 8 * eight] = a;
        v[MAPPED + 8 * eight + 1] = b;
        v[MAPPED + 8 * eight + 2] = c;
        v[MAPPED + 8 * eight + 3] = d;
        v[MAPPED + 8 * eight + 4] = e;
        v[MAPPED + 8 * eight + 5] = f;
        v[MAPPED + 8 * eight + 6] = g;
        v[MAPPED + 8 * eight + 7] = h;
        if may_cut && 8 * eight + 7 < degree {
            power = next_power(power, (square * square) * (square * square));
            if is_negligible(v, power * rest) {
                return 8 * eight + 7;
            }
        }
    }
    return degree;
}

/// The same with twice the digits, and four divisions at once.
#[inline(never)]
fn dd_shift(v: Vectors) -> usize {
    let from: Numbers = numbers(v + TURNED);
    let mut to: Vectors = v + MAPPED;
    let by: V = v[INNER];
    let outer: V = abs(by + v[REACH]);
    let square: V = v[REACH] * v[REACH];
    let mut power: V = splat(1.0);
    for four in 0..DEGREE / 4 + 1 {
        let mut rest: V = splat(0.0);
        let mut a: DoubleDouble = exactly(splat(0.0));
        let mut b: DoubleDouble = a;
        let mut c: DoubleDouble = a;
        let mut d: DoubleDouble = a;
        for place in 4 * four..DEGREE + 1 {
            let fed: DoubleDouble = fetch(from + place * LANES);
            put(from + place * LANES, d);
            if DEGREE >= LEAST_CUT {
                rest = fma(rest, outer, abs(d.high + d.low));
            }
            d = horner_step(d, by, c);
            c = horner_step(c, by, b);
            b = horner_step(b, by, a);
            a = horner_step(a, by, fed);
        }
        to[4 * four] = a.high + a.low;
        to[4 * four + 1] = b.high + b.low;
        to[4 * four + 2] = c.high + c.low;
        to[4 * four + 3] = d.high + d.low;
        if DEGREE >= LEAST_CUT && 4 * four + 3 < DEGREE {
            power = next_power(power, square * square);
            if is_negligible(v, power * rest) {
                return 4 * four + 3;
            }
        }
    }
    return DEGREE;
}

/// Takes the polynomials from their cells' inner ends to the positive numbers, with that end at
/// infinity. BOUND gets the size of the terms that this adds up. Past `degree`, that end's value is repeated.
#[inline(never)]
fn stretch_cells(mut v: Vectors, degree: usize) {
    let mut power: V = splat(1.0);
    let mut bound: V = splat(0.0);
    for place in 0..degree + 1 {
        v[TURNED + place] = v[MAPPED + place] * power;
        bound = bound + abs(v[TURNED + place]);
        power = next_power(power, v[REACH]);
    }
    v[BOUND] = bound;
    shift(v, splat(1.0), degree, false);
    for place in degree..DEGREE {
        v[MAPPED + place + 1] = v[MAPPED + degree];
    }
}

/// Maps each lane's cell to the positive numbers. Returns the lanes in which an end is lost in rounding.
#[inline(never)]
fn looped_map_cells(w: Numbers) -> usize {
    let v: Vectors = vectors(w + VECTORS);
    let inner: V = abs(v[INNER]);
    let outer: V = abs(v[INNER] + v[REACH]);
    // The rounding errors at a place are proportional to the sizes of the terms there.
    let mut at_inner: V = splat(0.0);
    let mut at_outer: V = at_inner;
    for power in 0..DEGREE + 1 {
        at_inner = fma(at_inner, inner, abs(v[TURNED + power]));
        at_outer = fma(at_outer, outer, abs(v[TURNED + power]));
    }
    stretch_cells(v, shift(v, v[INNER], DEGREE, DEGREE >= LEAST_CUT));
    return below(abs(v[MAPPED]), splat(NOISE) * at_outer) | below(abs(v[MAPPED + DEGREE]), splat(NOISE) * at_inner);
}

/// The same with twice the digits in the first shift. SIGNIFICANCE gets the polynomial's share of its
/// terms. Returns the lanes where that is below `noise`, in a cell that is no mere point.
fn dd_map_cells(w: Numbers, noise: f64) -> usize {
    let mut v: Vectors = vectors(w + VECTORS);
    let mut at_outer: V = splat(0.0);
    for power in 0..DEGREE + 1 {
        at_outer = fma(at_outer, abs(v[INNER] + v[REACH]), abs(v[TURNED + power]));
    }
    stretch_cells(v, dd_shift(v));
    v[SIGNIFICANCE] = (abs(v[MAPPED]) + abs(v[MAPPED + DEGREE])) / at_outer;
    return below(v[SIGNIFICANCE], splat(noise)) & below(splat(MERE_POINT) * abs(v[INNER]), abs(v[REACH]));
}
