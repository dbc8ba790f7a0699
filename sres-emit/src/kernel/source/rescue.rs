#[inline(always)]
fn set_vector(w: Numbers, slot: usize, value: V) {
    put(w + VECTORS + slot * LANES, exactly(value));
}

/// Computes the coefficients with each input moved by up to `share` of its size. That makes a tidy
/// instance a general one, whose roots are close to its own. Null spaces keep their orientation.
fn load_nearby(input: Inputs, share: f64, w: Numbers) {
    let d: Numbers = w + ITEMS;
    let mut seed: usize = 1;
    for variable in 0..INPUT_STARTS_LEN - 1 {
        let start: usize = entry(INPUT_STARTS, variable);
        let end: usize = entry(INPUT_STARTS, variable + 1);
        let mut mean: f64 = 0.0;
        for place in start..end {
            mean += abs_f(input[place]) / as_number(end - start);
        }
        for place in start..end {
            seed = (seed * 1021 + 24631) % 116731;
            let own: f64 = abs_f(input[place]);
            let size: f64 = pick_f(1e-12 * mean, own, own, pick_f(0.0, mean, mean, 1.0));
            let moved: f64 = input[place] + share * size * (as_number(seed) / 58365.0 - 1.0);
            put_first(d + INPUTS + place, exactly(splat(moved)));
        }
    }
    for mirror in 0..MIRRORS {
        put_first(d + BIASES + mirror, exactly(splat(1e150 * d[SIGNS + mirror])));
    }
    long_interpret_f(COEFFICIENTS_STEPS, COEFFICIENTS_STEPS_LEN, d, d);
}

/// Reads a point for each bracket into STARTS. The polynomial is in the eigenvalue less `centre`.
fn read_starts(w: Numbers, count: usize, centre: f64) {
    let mut v: Vectors = vectors(w + VECTORS);
    for round in 0..(count + LANES - 1) / LANES {
        refine(w, round, first_lanes(count - round * LANES), true);
        // A hair off a tidy eigenvalue, P is not exactly singular.
        let eigenvalue: Long = two_sum(v[EIGENVALUE], splat(centre));
        put(numbers(v + EIGENVALUE), two_sum(eigenvalue.high, eigenvalue.low + fma(splat(1e-18), eigenvalue.high, splat(1e-30 * SCALE))));
        long_interpret(INVERSE_ITERATION_STEPS, INVERSE_ITERATION_STEPS_LEN, v, w + ITEMS);
        long_interpret(READ_BACK_STEPS, READ_BACK_STEPS_LEN, v, w + ITEMS);
        for unknown in 0..UNKNOWNS {
            v[STARTS + round * UNKNOWNS + unknown] = v[POINT + unknown];
        }
    }
}

/// Judges one round of starts with plain numbers, which is enough if each is plainly a root or
/// plainly none. Returns what `polish_patiently` would, or 0 if that is needed.
fn confirm(w: Numbers, starts: Vectors, live: usize) -> usize {
    let mut v: Vectors = vectors(w + VECTORS);
    for unknown in 0..UNKNOWNS {
        v[POINT + unknown] = starts[unknown];
    }
    v[ACTIVE] = splat(0.0);
    v[DAMPING] = splat(1e-15);
    polish(w);
    let mut expected: usize = live;
    if DEGREE > ROOTS {
        expected &= below(v[ERROR], splat(PLAINLY_FALSE));
    }
    if (expected & below(fma(splat(1e-28), v[SOFTNESS], v[ERROR] + v[STEP]), splat(1e-15))) != expected {
        return 0;
    }
    return expected | (expected << LANES);
}

/// Polishes one round of starts for long enough to reach a multiple root, and leaves each lane at
/// its best point. Returns the lanes that are at a root, and above them those that began near one.
fn polish_patiently(w: Numbers, starts: Vectors, live: usize) -> usize {
    let mut v: Vectors = vectors(w + VECTORS);
    for unknown in 0..UNKNOWNS {
        set_vector(w, POINT + unknown, starts[unknown]);
    }
    set_vector(w, DAMPING, splat(1e-29));
    let mut least: V = splat(1e300);
    let mut softness: V = least;
    let mut last_error: V = least;
    let mut plausible: usize = 0;
    let mut moving: usize = live;
    for step in 0..40 {
        for unknown in 0..UNKNOWNS {
            v[PREVIOUS + unknown] = v[POINT + unknown];
        }
        set_vector(w, ACTIVE, splat(1.0));
        long_interpret(SETTLE_STEPS, SETTLE_STEPS_LEN, v, w + ITEMS);
        // A point that runs off to infinity has a small error too, but takes long steps.
        let merit: V = fma(splat(1e-16), v[STEP], v[ERROR]);
        for unknown in 0..UNKNOWNS {
            v[BEST + unknown] = pick(merit, least, v[PREVIOUS + unknown], v[BEST + unknown]);
        }
        softness = pick(merit, least, v[SOFTNESS], softness);
        least = pick(merit, least, merit, least);
        if step == 0 {
            plausible = below(v[ERROR], splat(PLAINLY_FALSE));
            if DEGREE > ROOTS {
                moving &= plausible;
            }
        }
        moving &= below(splat(1e-20), v[STEP]) | below(splat(1e-29), v[ERROR]);
        if step >= 6 {
            moving &= below(v[ERROR], splat(0.5) * last_error);
        }
        last_error = v[ERROR];
        if moving == 0 {
            break;
        }
    }
    let mut extent: V = splat(0.0);
    for unknown in 0..UNKNOWNS {
        v[POINT + unknown] = v[BEST + unknown];
        extent = fma(abs(v[BEST + unknown]), splat(1.0 / FLOORS[unknown]), extent);
    }
    v[SOFTNESS] = softness;
    let finite: usize = below(softness, splat(1e22)) | below(extent, splat(1e8));
    return (below(least, splat(1e-28)) & finite & live) | (plausible << LANES);
}

/// Adds the new roots that the starts lead to. Returns whether each start was at a root of its
/// own, or plainly at none, which leaves no reason to look further. A point that is too soft for
/// polishing to move is only as good as its eigenvalue, so it is no root if that `is_blurred`.
fn follow_starts(w: Numbers, count: usize, is_trusted: bool, is_blurred: bool, out: Numbers, mut found: Counts) -> bool {
    let v: Vectors = vectors(w + VECTORS);
    let mut complete: bool = true;
    for round in 0..(count + LANES - 1) / LANES {
        let mut live: usize = first_lanes(count - round * LANES);
        let starts: Vectors = v + STARTS + round * UNKNOWNS;
        let mut verdict: usize = 0;
        if is_trusted {
            verdict = confirm(w, starts, live);
        }
        if verdict == 0 {
            verdict = polish_patiently(w, starts, live);
        }
        report(w);
        while live != 0 {
            let lane: usize = lowest_bit(live);
            live &= live - 1;
            let softness: f64 = w[VECTORS + SOFTNESS * LANES + lane];
            let is_root: bool = ((verdict >> lane) & 1) != 0 && !(is_blurred && softness > 1e28);
            let is_expected: bool = DEGREE == ROOTS || ((verdict >> (LANES + lane)) & 1) != 0;
            if is_expected && !(is_root && is_near(w, lane, numbers(starts) + lane, LANES, 1e3 * NARROW)) {
                complete = false;
            }
            // The softer the equations are at a root, the less sharply it is located.
            let blur: f64 = pick_f(softness, 1e12, 1e-7, 5e-6) + 1e-26 * pick_f(softness, 1e22, softness, 1e22);
            if is_root && w[VECTORS + WANTED_ROOT * LANES + lane] > 0.0 && found[0] < MAX_ROOTS {
                if is_new(w, lane, w + KNOWN, found[0], blur) {
                    remember(w, lane, w + KNOWN + found[0] * UNKNOWNS);
                    write_outputs(w, lane, out + found[0] * OUTPUT_LEN);
                    found[0] += 1;
                }
            }
        }
    }
    return complete;
}

/// Adds the roots of a cluster of eigenvalues that is too dense even for twice the digits. Around
/// its own middle, the polynomial tells them apart again. Returns whether that left no doubt.
fn look_around(w: Numbers, centre: f64, out: Numbers, found: Counts) -> bool {
    for row in 0..BASIS {
        let diagonal: Numbers = w + MATRIX + row * SPAN + row;
        put_first(diagonal, settled(horner_step(exactly(splat(centre)), splat(-1.0), spread(diagonal))));
    }
    la_budde(w, true, centre, w + ITEMS + POLYNOMIAL, 1);
    if is_sound(w) == 0 {
        return false;
    }
    let brackets: usize = isolate(w, 0, PATIENT, NARROW, 0.75 * abs_f(centre) / SCALE);
    let is_clear: bool = brackets < CROWDED && w[MURK] == 0.0;
    read_starts(w, brackets % CROWDED, centre);
    return follow_starts(w, brackets % CROWDED, is_clear, false, out, found) && is_clear;
}

/// The safe path: pivoting and twice the digits, on the instance and then on ever less similar
/// ones. Every point is polished and judged on the instance's own equations. It starts from the
/// instance's coefficients with twice the digits.
#[inline(never)]
pub fn rescue(input: Inputs, out: Numbers, mut found: Counts, w: Numbers) {
    found[0] = 0;
    for place in 0..OWN_COEFFICIENTS {
        if below_f(abs_f(w[ITEMS + COEFFICIENTS + place]), 1e300) == 0 {
            return;
        }
    }
    if MULTIPLE_ROOTS == 0 && retry(out, found, w) {
        return;
    }
    found[0] = 0;
    let mut is_tidy: bool = false;
    for attempt in 0..SHARES_LEN {
        let share: f64 = SHARES[attempt];
        if attempt > 0 {
            load_nearby(input, share, w);
        }
        let pivot: f64 = long_eliminate(w);
        long_hessenberg(w);
        let is_settled: bool = la_budde(w, true, 0.0, w + ITEMS + POLYNOMIAL, 1);
        let mut brackets: usize = CROWDED;
        let mut crowd: f64 = NARROW;
        if is_tidy {
            crowd = 3e-2;
        }
        if is_sound(w) != 0 {
            brackets = isolate(w, 0, PATIENT, crowd, 0.0);
        }
        let mut count: usize = brackets % CROWDED;
        if attempt == 0 {
            is_tidy = (brackets >= CROWDED && MULTIPLE_ROOTS == 0) || below_f(SINGULAR, pivot) == 0;
        } else if is_tidy && count + 2 <= MOST_BRACKETS {
            // No cell sees a multiple root that has split around zero or around infinity.
            add_bracket(w, count, 1e-6, 1e-6, 1.0);
            add_bracket(w, count + 1, 1e-6, 1e-6, -1.0);
            count += 2;
        }
        read_starts(w, count, 0.0);
        if attempt > 0 {
            load_nearby(input, 0.0, w);
        }
        let is_blurred: bool = !is_settled && !is_tidy && MULTIPLE_ROOTS == 0;
        let complete: bool = follow_starts(w, count, attempt == 0 && !is_tidy && brackets < CROWDED, is_blurred, out, found);
        if attempt == 0 && w[MURK] != 0.0 && look_around(w, w[MURK], out, found) && pivot > SINGULAR {
            return;
        }
        if complete && !is_tidy {
            return;
        }
    }
}

pub fn solve_one(input: Inputs, out: Numbers, mut w: Numbers) -> usize {
    let mut count: [Count; 1] = [0; 1];
    let found: Counts = counts(&mut count);
    if solve_group(input, 1, out, found, w) != 0 {
        for mirror in 0..MIRRORS {
            w[ITEMS + SIGNS + mirror] = 0.0;
        }
        load_nearby(input, 0.0, w);
        rescue(input, out, found, w);
    }
    return found[0];
}
