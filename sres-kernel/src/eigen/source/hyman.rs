/// How many vectors hold a polynomial of degree BASIS.
const MINOR_VECTORS: usize = BASIS / LANES + 1;

/// What `la_budde` computes, with plain numbers and by Hyman's recurrence, which keeps each minor over
/// the product of the superdiagonal. The same recurrence gives the determinant at one of CHECKED_PLACES
/// in each lane. The instance's WHOLE_POLYNOMIAL gets the result, and its MISFIT how far that is from
/// those determinants, as a share of its terms.
#[inline(never)]
fn hyman(w: Numbers, mut own: Numbers, stride: usize) {
    let zero: V = splat(0.0);
    let mut minors: Numbers = w + MINORS + MINOR_SPAN;
    let places: V = splat(SCALE) * listed(&CHECKED_PLACES, 0);
    let mut values: [V; BASIS + 1] = [splat(1.0); BASIS + 1];
    let mut links: f64 = 1.0;
    clear(minors, BASIS + 1);
    minors[0] = 1.0;
    for row in 0..BASIS {
        let entries: Numbers = w + MATRIX + row * SPAN;
        let mut before: Numbers = w + (MINORS + (row + 1) * MINOR_SPAN - 1);
        before[0] = 0.0;
        let mut scale: f64 = links;
        if row + 1 < BASIS {
            scale = 1.0 / entries[row + 1];
            links *= entries[row + 1];
        }
        let mut sums: [V; MINOR_VECTORS] = [zero; MINOR_VECTORS];
        let mut value: V = zero;
        for column in 0..row + 1 {
            let factor: V = splat(entries[column]);
            value = fnma(factor, values[column], value);
            unroll!();
            for part in 0..MINOR_VECTORS {
                sums[part] = fnma(factor, load(minors + column * MINOR_SPAN + part * LANES), sums[part]);
            }
        }
        values[row + 1] = splat(scale) * fma(places, values[row], value);
        unroll!();
        for part in 0..MINOR_VECTORS {
            store(minors + (row + 1) * MINOR_SPAN + part * LANES, splat(scale) * (sums[part] + load(before + part * LANES)));
        }
    }
    let mut value: V = zero;
    let mut size: V = zero;
    for power in (0..BASIS + 1).rev() {
        let coefficient: V = splat(minors[BASIS * MINOR_SPAN + power]);
        own[(WHOLE_POLYNOMIAL + power) * stride] = first_lane(coefficient);
        value = fma(value, places, coefficient);
        size = fma(size, abs(places), abs(coefficient));
    }
    store(w + LEADS, abs(value - values[BASIS]) / size);
    let mut misfit: f64 = 0.0;
    for lane in 0..LANES {
        misfit += w[LEADS + lane];
    }
    own[MISFIT * stride] = misfit;
}
