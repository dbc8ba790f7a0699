/// How many more places the polynomial is taken around, for one instance's wide or nested clusters.
const MOST_LOOKS: usize = 10;
/// The first look reaches this share of the way from its centre to zero.
const FIRST_WINDOW: f64 = 0.75;

/// Adds the roots within `window` of `centre`, among eigenvalues that are too dense even for twice the
/// digits. Around a place of their own, the polynomial tells them apart again. `from` has been taken
/// from the diagonal of MATRIX so far. Returns whether that left no doubt.
fn look_around(w: Numbers, from: f64, centre: f64, window: f64, out: Numbers, found: Counts) -> bool {
    for row in 0..BASIS {
        let diagonal: Numbers = w + MATRIX + row * SPAN + row;
        put_first(diagonal, settled(horner_step(two_sum(splat(centre), splat(-from)), splat(-1.0), spread(diagonal))));
    }
    la_budde(w, true);
    take_polynomial(w, centre, w + ITEMS + POLYNOMIAL, 1);
    if is_sound(w) == 0 {
        return false;
    }
    let brackets: usize = isolate(w, 0, PATIENT, NARROW, window / SCALE);
    let is_clear: bool = brackets < CROWDED && w[CLUSTER] == 0.0;
    read_starts(w, brackets % CROWDED, centre);
    return follow_starts(w, brackets % CROWDED, is_clear, 0, false, out, found) && is_clear;
}

/// Looks around the least clear place of the last polynomial, and returns what that does. A polynomial
/// of high degree can be noise over a longer span, or have clusters within a cluster. If `is_thorough`,
/// each NOISY span then gets a look from its geometric middle, and so does what is left on either side.
fn look_at_clusters(w: Numbers, is_thorough: bool, out: Numbers, found: Counts) -> bool {
    let mut centre: f64 = w[CLUSTER];
    let window: f64 = FIRST_WINDOW * abs_f(centre);
    if DD_POLYNOMIAL && is_thorough {
        let mut spans: [f64; 4 * MOST_LOOKS + 4] = [0.0; 4 * MOST_LOOKS + 4];
        for end in 0..4 {
            spans[end] = w[NOISY + end];
        }
        let is_clear: bool = look_around(w, 0.0, centre, window, out, found);
        let seen: f64 = pick_f(0.0, abs_f(w[CLUSTER]), 0.0, window);
        let first: f64 = centre;
        let mut looks: usize = 0;
        let mut span: usize = 0;
        while span < 2 * looks + 2 && looks < MOST_LOOKS {
            let low: f64 = spans[2 * span];
            let high: f64 = spans[2 * span + 1];
            span += 1;
            if low < high && (low < first - seen || high > first + seen) {
                let from: f64 = centre;
                centre = low * sqrt_f(high / low);
                look_around(w, from, centre, pick_f(0.0, centre, high - centre, centre - low), out, found);
                looks += 1;
                for side in 0..2 {
                    let lower: f64 = centre + w[NOISY + 2 * side];
                    let higher: f64 = centre + w[NOISY + 2 * side + 1];
                    spans[4 * looks + 2 * side] = pick_f(low, lower, lower, low);
                    spans[4 * looks + 2 * side + 1] = pick_f(higher, high, higher, high);
                }
            }
        }
        return is_clear;
    }
    return look_around(w, 0.0, centre, window, out, found);
}
