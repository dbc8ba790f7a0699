/// An input below this share of its variable's mean size is moved as a zero is.
const AS_GOOD_AS_ZERO: f64 = 1e-12;
/// A relative change that no plain number sees.
const HAIR: f64 = 1e-18;
/// The squared residual and step of a root that plain digits confirm: a step of 3e-8 leaves 1e-15.
const CONFIRMED: f64 = 1e-15;
/// The squared condition number up to which plain digits locate a root to 1e-9.
const WELL_CONDITIONED: f64 = 1e13;
/// What the normal equations get on their diagonal: a hundred times the rounding of double-doubles.
const DD_DAMPING: f64 = 1e-29;
/// Newton's method halves the error at a double root, so this many steps gain twelve digits.
const PATIENT_STEPS: usize = 40;
/// The weight of the squared step beside the squared residual, in choosing the best point.
const STEP_WEIGHT: f64 = 1e-16;
/// The squared step at which patient polishing may stop: ten digits.
const DD_STEP: f64 = 1e-20;
/// The squared residual of a root: that of a point with plain digits, with a margin of 100.
const DD_RESIDUAL: f64 = 1e-28;
/// The squared condition number of a multiple root, which is located to about 1e-11.
const SINGULAR_JACOBIAN: f64 = 1e22;
/// A singular point this many times an unknown's least size is on its way to infinity.
const AT_INFINITY: f64 = 1e8;
/// The relative distances within which two points are one root: the square root of rounding, and
/// for a multiple root about its cube root.
const SAME_SIMPLE_ROOT: f64 = 1e-7;
const SAME_MULTIPLE_ROOT: f64 = 5e-6;
/// What the squared condition number adds to that distance: at most 1e-4.
const BLUR: f64 = 1e-26;
/// How far a sixfold root splits when the inputs move by 1e-9.
const TIDY_CROWD: f64 = 3e-2;
/// A nearby template with a smaller pivot may lose real roots even in double-doubles, since the
/// errors of its polynomial grow with the square of that pivot's reciprocal.
const REGULAR: f64 = 1e-11;
/// Where a crowd around zero is looked for, within the split of a double root.
const NEAR_ZERO: f64 = 1e-6;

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
            let size: f64 = pick_f(AS_GOOD_AS_ZERO * mean, own, own, pick_f(0.0, mean, mean, 1.0));
            let moved: f64 = input[place] + share * size * (as_number(seed) / 58365.0 - 1.0);
            put_first(d + INPUTS + place, exactly(splat(moved)));
        }
    }
    for reflection in 0..REFLECTIONS {
        put_first(d + BIASES + reflection, exactly(splat(1e150 * d[SIGNS + reflection])));
    }
    dd_interpret_one(COEFFICIENTS_STEPS, COEFFICIENTS_STEPS_LEN, d);
}

fn copy_coefficients(to: Numbers, from: Numbers) {
    for place in 0..OWN_COEFFICIENTS {
        put_first(to + place, spread(from + place));
    }
}

/// Reads a point for each bracket into STARTS. The polynomial is in the eigenvalue less `centre`.
fn read_starts(w: Numbers, count: usize, centre: f64) {
    let mut v: Vectors = vectors(w + VECTORS);
    for round in 0..(count + LANES - 1) / LANES {
        refine(w, round, first_lanes(count - round * LANES), true);
        // A hair off a tidy eigenvalue, P is not exactly singular.
        let eigenvalue: DoubleDouble = two_sum(v[EIGENVALUE], splat(centre));
        put(numbers(v + EIGENVALUE), two_sum(eigenvalue.high, eigenvalue.low + fma(splat(HAIR), eigenvalue.high, splat(HAIR * AS_GOOD_AS_ZERO * SCALE))));
        dd_interpret(INVERSE_ITERATION_STEPS, INVERSE_ITERATION_STEPS_LEN, v, w + ITEMS);
        dd_interpret(READ_BACK_STEPS, READ_BACK_STEPS_LEN, v, w + ITEMS);
        for unknown in 0..UNKNOWNS {
            v[STARTS + round * UNKNOWNS + unknown] = v[POINT + unknown];
        }
    }
}

/// Judges one round of starts with plain numbers, which is enough if each is plainly a root or
/// plainly none, after some `steps`. Returns what `polish_patiently` would, or 0 if that is needed.
fn confirm(w: Numbers, starts: Vectors, live: usize, steps: usize) -> usize {
    let mut v: Vectors = vectors(w + VECTORS);
    for unknown in 0..UNKNOWNS {
        v[POINT + unknown] = starts[unknown];
    }
    v[ACTIVE] = splat(as_number(steps));
    v[DAMPING] = splat(PLAIN_DAMPING);
    polish(w);
    let mut expected: usize = live;
    if DEGREE > ROOTS {
        expected &= below(v[ERROR], splat(PLAINLY_FALSE));
    }
    for step in 0..steps {
        v[ACTIVE] = splat(as_number(steps - 1 - step));
        polish(w);
    }
    if (expected & below(fma(splat(CONFIRMED / WELL_CONDITIONED), v[CONDITION_SQUARED], v[ERROR] + v[STEP]), splat(CONFIRMED))) != expected {
        return 0;
    }
    return expected | (expected << LANES);
}

/// Polishes one round of starts for long enough to reach a multiple root, and leaves each lane at
/// its best point. Returns the lanes that are at a root, and above them those that began near one.
fn polish_patiently(w: Numbers, starts: Vectors, live: usize, is_trusted: bool) -> usize {
    let mut v: Vectors = vectors(w + VECTORS);
    for unknown in 0..UNKNOWNS {
        set_vector(w, POINT + unknown, starts[unknown]);
    }
    set_vector(w, DAMPING, splat(DD_DAMPING));
    let mut least: V = splat(1e300);
    let mut condition_squared: V = least;
    let mut last_error: V = least;
    let mut plausible: usize = 0;
    let mut moving: usize = live;
    for step in 0..PATIENT_STEPS {
        for unknown in 0..UNKNOWNS {
            v[PREVIOUS + unknown] = v[POINT + unknown];
        }
        set_vector(w, ACTIVE, splat(1.0));
        dd_interpret(SETTLE_STEPS, SETTLE_STEPS_LEN, v, w + ITEMS);
        // A point that runs off to infinity has a small error too, but takes long steps.
        let merit: V = fma(splat(STEP_WEIGHT), v[STEP], v[ERROR]);
        for unknown in 0..UNKNOWNS {
            v[BEST + unknown] = pick(merit, least, v[PREVIOUS + unknown], v[BEST + unknown]);
        }
        condition_squared = pick(merit, least, v[CONDITION_SQUARED], condition_squared);
        least = pick(merit, least, merit, least);
        if step == 0 {
            plausible = below(v[ERROR], splat(PLAINLY_FALSE));
            if DEGREE > ROOTS {
                moving &= plausible;
            }
        }
        moving &= below(splat(DD_STEP), v[STEP]) | below(splat(0.1 * DD_RESIDUAL), v[ERROR]);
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
    v[CONDITION_SQUARED] = condition_squared;
    let mut finite: usize = below(condition_squared, splat(SINGULAR_JACOBIAN)) | below(extent, splat(AT_INFINITY));
    if is_trusted && DEGREE == ROOTS {
        // Each eigenvalue of a regular template is a root, however far out.
        finite |= below(extent, splat(FARTHEST));
    }
    return (below(least, splat(DD_RESIDUAL)) & finite & live) | (plausible << LANES);
}

/// Adds the new roots that the starts lead to. Returns whether each start was at a root of its
/// own, or plainly at none, which leaves no reason to look further. A point that is too soft for
/// polishing to move is only as good as its eigenvalue, so it is no root if that `is_blurred`.
/// Starts from a nearby instance need some plain `steps`, and leave a doubt if those are not enough.
fn follow_starts(mut w: Numbers, count: usize, is_trusted: bool, steps: usize, is_blurred: bool, out: Numbers, mut found: Counts) -> bool {
    let v: Vectors = vectors(w + VECTORS);
    let mut complete: bool = true;
    for round in 0..(count + LANES - 1) / LANES {
        let mut live: usize = first_lanes(count - round * LANES);
        let starts: Vectors = v + STARTS + round * UNKNOWNS;
        let mut verdict: usize = 0;
        if is_trusted {
            verdict = confirm(w, starts, live, steps);
        }
        if verdict == 0 {
            complete = complete && steps == 0;
            verdict = polish_patiently(w, starts, live, is_trusted && steps == 0);
        }
        report(w);
        if LATE_OUTPUTS {
            way_back(w);
        }
        while live != 0 {
            let lane: usize = lowest_bit(live);
            live &= live - 1;
            let condition_squared: f64 = w[VECTORS + CONDITION_SQUARED * LANES + lane];
            let is_root: bool = ((verdict >> lane) & 1) != 0 && !(is_blurred && condition_squared > 0.1 / DD_DAMPING);
            let is_expected: bool = DEGREE == ROOTS || ((verdict >> (LANES + lane)) & 1) != 0;
            if is_expected && !(is_root && is_near(w, lane, numbers(starts) + lane, LANES, 1e3 * NARROW)) {
                complete = false;
            }
            // The softer the equations are at a root, the less sharply it is located.
            let blur: f64 = pick_f(condition_squared, 0.1 * WELL_CONDITIONED, SAME_SIMPLE_ROOT, SAME_MULTIPLE_ROOT)
                + BLUR * pick_f(condition_squared, SINGULAR_JACOBIAN, condition_squared, SINGULAR_JACOBIAN);
            let known: usize = as_place(w[KNOWN_COUNT]);
            if is_root && w[VECTORS + WANTED_ROOT * LANES + lane] > 0.0 && known < ROOTS && is_new(w, lane, w + KNOWN, known, blur) {
                let written: usize = write_outputs(w, lane, out, found[0]);
                if written > found[0] {
                    remember(w, lane, w + KNOWN + known * UNKNOWNS);
                    w[KNOWN_COUNT] += 1.0;
                }
                found[0] = as_count(written);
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
    let is_clear: bool = brackets < CROWDED && w[CLUSTER] == 0.0;
    read_starts(w, brackets % CROWDED, centre);
    return follow_starts(w, brackets % CROWDED, is_clear, 0, false, out, found) && is_clear;
}

/// Whether the polynomial may have several roots near zero, or near infinity if it `is_reversed`.
/// No cell sees a multiple root that has split around those.
fn has_crowded_end(polynomial: Numbers, is_reversed: bool) -> bool {
    let mut sizes: [f64; 2] = [0.0; 2];
    let mut weight: f64 = 1.0;
    for power in 0..DEGREE + 1 {
        let mut term: f64 = polynomial[power];
        if is_reversed {
            term = polynomial[DEGREE - power];
        }
        sizes[as_bit(power > 1)] += weight * abs_f(term);
        weight *= TIDY_CROWD;
    }
    return sizes[0] <= 10.0 * sizes[1];
}

/// The attempts of the safe path. With `only_regular`, a singular point is no root.
#[inline(never)]
fn try_instances(input: Inputs, only_regular: bool, out: Numbers, mut found: Counts, mut w: Numbers) -> bool {
    found[0] = 0;
    w[KNOWN_COUNT] = 0.0;
    copy_coefficients(w + SAVED_COEFFICIENTS, w + ITEMS + COEFFICIENTS);
    let mut is_tidy: bool = false;
    for attempt in 0..SHARES_LEN {
        let share: f64 = SHARES[attempt];
        if attempt > 0 {
            load_nearby(input, share, w);
        }
        let pivot: f64 = dd_eliminate(w);
        dd_hessenberg(w);
        let is_settled: bool = la_budde(w, true, 0.0, w + ITEMS + POLYNOMIAL, 1);
        let mut brackets: usize = CROWDED;
        let mut crowd: f64 = NARROW;
        if is_tidy {
            crowd = TIDY_CROWD;
        }
        if is_sound(w) != 0 {
            brackets = isolate(w, 0, PATIENT, crowd, 0.0);
        }
        let mut count: usize = brackets % CROWDED;
        let mut is_plain: bool = brackets < CROWDED && pivot > SINGULAR;
        if attempt == 0 {
            is_tidy = (brackets >= CROWDED && !MULTIPLE_ROOTS) || below_f(SINGULAR, pivot) == 0;
        } else if is_tidy && FIRST_CELLS > CELLS_OF_A_SIGN {
            for end in 0..2 {
                if count < MOST_BRACKETS && has_crowded_end(w + ITEMS + POLYNOMIAL, end == 1) {
                    add_bracket(w, count, NEAR_ZERO, NEAR_ZERO, 1.0 - 2.0 * as_number(end));
                    count += 1;
                    is_plain = false;
                }
            }
        }
        read_starts(w, count, 0.0);
        if attempt > 0 {
            copy_coefficients(w + ITEMS + COEFFICIENTS, w + SAVED_COEFFICIENTS);
        }
        let is_blurred: bool = only_regular || (!is_settled && !is_tidy && !MULTIPLE_ROOTS);
        let complete: bool = follow_starts(w, count, is_plain && (attempt == 0 || is_tidy), 2 * as_bit(is_tidy && attempt > 0), is_blurred, out, found);
        if attempt == 0 && w[CLUSTER] != 0.0 && look_around(w, w[CLUSTER], out, found) && pivot > SINGULAR {
            return true;
        }
        if complete && (!is_tidy || (is_plain && pivot > REGULAR && is_settled && w[CLUSTER] == 0.0)) {
            return true;
        }
        if attempt + 2 == SHARES_LEN && pivot > STILL_SINGULAR {
            return false;
        }
    }
    return false;
}

/// The safe path: pivoting and twice the digits, on the instance and then on ever less similar
/// ones. Every point is polished and judged on the instance's own equations. It starts from the
/// instance's coefficients with twice the digits. Returns whether it left no doubt.
#[inline(never)]
fn rescue(input: Inputs, out: Numbers, mut found: Counts, w: Numbers) -> bool {
    found[0] = 0;
    for place in 0..OWN_COEFFICIENTS {
        if below_f(abs_f(w[ITEMS + COEFFICIENTS + place]), 1e300) == 0 {
            return false;
        }
    }
    if HAS_RETRY && !MULTIPLE_ROOTS && retry(out, found, w) {
        return true;
    }
    if try_instances(input, false, out, found, w) {
        return true;
    }
    // Points of a curve of roots may have taken the room of isolated ones.
    if as_place(w[KNOWN_COUNT]) == ROOTS {
        load_nearby(input, 0.0, w);
        return try_instances(input, true, out, found, w);
    }
    return false;
}
