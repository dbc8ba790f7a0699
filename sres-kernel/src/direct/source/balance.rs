/// An unknown counts as at least this share of its scale, as in the general root finder.
const FLOOR_SHARE: f64 = 1e-3;
/// An unknown with no share at all grows by at most the reciprocal of this in one sweep.
const VANISHING_SHARE: f64 = 1e-12;

/// Scales an equation's terms to a sum of 1, and adds to `shares` how much of them each unknown has.
/// Returns that scale.
fn weigh_equation(equation: usize, scales: Numbers, mut shares: Numbers, w: Numbers) -> f64 {
    let mut total: f64 = 0.0;
    let mut own: [f64; UNKNOWNS + 1] = [0.0; UNKNOWNS + 1];
    for term in entry(FIRST_TERMS, equation)..entry(FIRST_TERMS, equation + 1) {
        let at: usize = term * (UNKNOWNS + 2);
        let mut size: f64 = abs_f(w[VECTORS + entry(TERMS, at) * LANES]);
        for unknown in 0..UNKNOWNS + 1 {
            for _factor in 0..entry(TERMS, at + 1 + unknown) {
                size *= scales[unknown];
            }
        }
        total += size;
        for unknown in 0..UNKNOWNS + 1 {
            own[unknown] += size * as_number(entry(TERMS, at + 1 + unknown));
        }
    }
    for unknown in 0..UNKNOWNS + 1 {
        shares[unknown] += own[unknown] / total;
    }
    return 1.0 / total;
}

/// Sinkhorn's scaling: an unknown, or the one that stands for 1, grows while it has too small a share
/// of the terms. If that has no end, as where all roots are at zero, the typical scales stay.
/// Returns whether the equations are finite and not zero.
fn balance(w: Numbers) -> bool {
    let v: Vectors = vectors(w + VECTORS);
    let mut scales: [f64; UNKNOWNS + 1] = [0.0; UNKNOWNS + 1];
    let mut is_finite: bool = true;
    for sweep in 0..17 {
        let mut shares: [f64; UNKNOWNS + 1] = [0.0; UNKNOWNS + 1];
        for unknown in 0..UNKNOWNS + 1 {
            if sweep % 16 == 0 {
                scales[unknown] = TYPICAL[unknown];
            }
            set_slot(v, SCALES + unknown, exactly(splat(scales[unknown])));
        }
        is_finite = true;
        for equation in 0..UNKNOWNS {
            let weight: f64 = weigh_equation(equation, local(&mut scales), local(&mut shares), w);
            is_finite = is_finite && weight > 0.0 && weight < 1e308;
            set_slot(v, SCALES + UNKNOWNS + 1 + equation, exactly(splat(weight)));
            set_slot(v, FLOORS + equation, exactly(splat(FLOOR_SHARE * scales[equation] / scales[UNKNOWNS])));
        }
        let mut is_even: bool = is_finite;
        for unknown in 0..UNKNOWNS + 1 {
            let mut share: f64 = shares[unknown] / EVEN_SHARES[unknown];
            if share < 0.25 {
                is_even = false;
                share += VANISHING_SHARE;
                let mut degree: usize = 1;
                while degree < EQUATION_DEGREE {
                    share = sqrt_f(share);
                    degree *= 2;
                }
                scales[unknown] /= share;
            }
        }
        if is_even {
            break;
        }
    }
    return is_finite;
}
