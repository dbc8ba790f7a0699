/// A cell narrower than this share of its place is a mere point, at which a polynomial may well vanish.
const MERE_POINT: f64 = 1e-5;

/// Taylor shift of TURNED, highest power first, into MAPPED, lowest first. Eight synthetic divisions
/// run at once, each a step behind the one that feeds it, and leave the quotient eight places on.
#[inline(never)]
fn shift(mut v: Vectors, by: V) {
    for eight in 0..DEGREE / 8 + 1 {
        let mut a: V = splat(0.0);
        let mut b: V = a;
        let mut c: V = a;
        let mut d: V = a;
        let mut e: V = a;
        let mut f: V = a;
        let mut g: V = a;
        let mut h: V = a;
        for place in 8 * eight..DEGREE + 1 {
            let fed: V = v[TURNED + place];
            v[TURNED + place] = h;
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
    }
}

/// The same with twice the digits, and four divisions at once.
#[inline(never)]
fn dd_shift(from: Numbers, mut to: Vectors, by: V) {
    for four in 0..DEGREE / 4 + 1 {
        let mut a: DoubleDouble = exactly(splat(0.0));
        let mut b: DoubleDouble = a;
        let mut c: DoubleDouble = a;
        let mut d: DoubleDouble = a;
        for place in 4 * four..DEGREE + 1 {
            let fed: DoubleDouble = fetch(from + place * LANES);
            put(from + place * LANES, d);
            d = horner_step(d, by, c);
            c = horner_step(c, by, b);
            b = horner_step(b, by, a);
            a = horner_step(a, by, fed);
        }
        to[4 * four] = a.high + a.low;
        to[4 * four + 1] = b.high + b.low;
        to[4 * four + 2] = c.high + c.low;
        to[4 * four + 3] = d.high + d.low;
    }
}

/// Takes the polynomials from their cells' inner ends to the positive numbers, with that end at
/// infinity. BOUND gets the size of the terms that this adds up.
#[inline(never)]
fn stretch_cells(mut v: Vectors) {
    let mut power: V = splat(1.0);
    let mut bound: V = splat(0.0);
    for place in 0..DEGREE + 1 {
        v[TURNED + place] = v[MAPPED + place] * power;
        bound = bound + abs(v[TURNED + place]);
        // A power that would be subnormal, and therefore slow, adds nothing anyway.
        power = pick(abs(power), splat(1e-200), splat(0.0), power * v[REACH]);
    }
    v[BOUND] = bound;
    shift(v, splat(1.0));
}

/// The sum of the sizes of TURNED's terms at a place, to which its rounding errors are proportional.
#[inline(always)]
fn term_sizes(v: Vectors, place: V) -> V {
    let mut sum: V = splat(0.0);
    for power in 0..DEGREE + 1 {
        sum = fma(sum, abs(place), abs(v[TURNED + power]));
    }
    return sum;
}

/// Maps each lane's cell to the positive numbers. Returns the lanes in which an end is lost in rounding.
fn looped_map_cells(w: Numbers) -> usize {
    let v: Vectors = vectors(w + VECTORS);
    let at_inner: V = term_sizes(v, v[INNER]);
    let at_outer: V = term_sizes(v, v[INNER] + v[REACH]);
    shift(v, v[INNER]);
    stretch_cells(v);
    return below(abs(v[MAPPED]), splat(NOISE) * at_outer) | below(abs(v[MAPPED + DEGREE]), splat(NOISE) * at_inner);
}

/// The same with twice the digits in the first shift. SIGNIFICANCE gets the polynomial's share of its
/// terms. Returns the lanes where that is below `noise`, in a cell that is no mere point.
fn dd_map_cells(w: Numbers, noise: f64) -> usize {
    let mut v: Vectors = vectors(w + VECTORS);
    let at_outer: V = term_sizes(v, v[INNER] + v[REACH]);
    dd_shift(numbers(v + TURNED), v + MAPPED, v[INNER]);
    stretch_cells(v);
    v[SIGNIFICANCE] = (abs(v[MAPPED]) + abs(v[MAPPED + DEGREE])) / at_outer;
    return below(v[SIGNIFICANCE], splat(noise)) & below(splat(MERE_POINT) * abs(v[INNER]), abs(v[REACH]));
}
