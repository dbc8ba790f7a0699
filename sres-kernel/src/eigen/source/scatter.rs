/// For each eigenvalue: how many starts may follow the last new root, and how many there are at most.
const FRUITLESS_STARTS: usize = 12;
const MOST_STARTS: usize = 256;
/// Far from a cluster, Newton's method only halves the distance to it.
const WANDERING_STEPS: usize = 32;
/// The squared residual and step of a point that has arrived. Plain steps may only creep on in a
/// tight cluster, so one with the longer step is worth polishing with twice the digits too.
const ARRIVED: f64 = 1e-16;
const CREEPING: f64 = 1e-9;
/// What that polishing costs, in rounds of starts.
const PATIENT_ROUNDS: usize = 4;

/// Whether a large problem's real roots cannot be all, since the others would not come in pairs. The
/// starts then go on to the last. A small problem's count is more often odd for a multiple root.
#[inline(always)]
fn lacks_a_root(w: Numbers) -> bool {
    return COUNTS_ALL && (ROOTS - as_place(w[KNOWN_COUNT])) % 2 == 1;
}

/// Puts a point near one of the known roots, or near the origin, in each lane of POINT. Their distances
/// range from a cluster's width to several times the root's size.
#[inline(always)]
fn scatter_points(mut w: Numbers, seed: Counts) {
    let known: usize = as_place(w[KNOWN_COUNT]);
    for lane in 0..LANES {
        let root: usize = as_place(0.5 * (1.0 + next_number(seed)) * as_number(known + 1));
        let mut share: f64 = 1.5 * next_number(seed);
        share = share * share * share * share;
        for unknown in 0..UNKNOWNS {
            let mut centre: f64 = 0.0;
            if root < known {
                centre = w[KNOWN + root * UNKNOWNS + unknown];
            }
            let size: f64 = abs_f(centre) + FLOORS[unknown] / FLOOR;
            w[VECTORS + (POINT + unknown) * LANES + lane] = centre + share * size * next_number(seed);
        }
    }
}

/// The last resort, where no instance's eigenvalues tell the roots apart: Newton's method from
/// scattered starts. It adds only roots that the equations locate, and cannot tell whether it has them all.
#[inline(never)]
fn scatter(out: Numbers, found: Counts, mut w: Numbers) {
    let mut v: Vectors = vectors(w + VECTORS);
    let mut seed: [Count; 1] = [1; 1];
    let mut fruitless: usize = 0;
    let mut rounds: usize = 0;
    while rounds * LANES < MOST_STARTS * DEGREE {
        let known: usize = as_place(w[KNOWN_COUNT]);
        if (fruitless * LANES >= FRUITLESS_STARTS * DEGREE && !lacks_a_root(w)) || known == ROOTS {
            return;
        }
        scatter_points(w, local(&mut seed));
        v[DAMPING] = splat(PLAIN_DAMPING);
        for _step in 0..WANDERING_STEPS {
            v[ACTIVE] = splat(1.0);
            polish(w);
            if below(v[STEP] + v[ERROR], splat(ARRIVED)) == first_lanes(LANES) {
                break;
            }
        }
        report(w);
        let mut arrived: usize = below(splat(0.0), v[WANTED_ROOT]) & below(v[ERROR], splat(ARRIVED)) & below(v[STEP], splat(CREEPING));
        let mut count: usize = 0;
        while arrived != 0 {
            let lane: usize = lowest_bit(arrived);
            arrived &= arrived - 1;
            for unknown in 0..UNKNOWNS {
                w[VECTORS + (STARTS + unknown) * LANES + count] = w[VECTORS + (POINT + unknown) * LANES + lane];
            }
            count += as_bit(is_new(w, lane, known, SAME_SIMPLE_ROOT));
        }
        follow_starts(w, count, false, 0, true, out, found);
        let cost: usize = 1 + PATIENT_ROUNDS * as_bit(count > 0);
        rounds += cost;
        fruitless += cost;
        if as_place(w[KNOWN_COUNT]) > known {
            fruitless = 0;
        }
    }
}
