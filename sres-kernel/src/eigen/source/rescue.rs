/// An input below this share of its variable's mean size is moved as a zero is.
const AS_GOOD_AS_ZERO: f64 = 1e-12;
/// How far a sixfold root splits when the inputs move by 1e-9.
const TIDY_CROWD: f64 = 3e-2;
/// A nearby template with a smaller pivot may lose real roots even in double-doubles, since the
/// errors of its polynomial grow with the square of that pivot's reciprocal.
const REGULAR: f64 = 1e-11;
/// With a smaller pivot, even twice the digits give only noise for starts.
const HOPELESS: f64 = 1e-26;
/// The move from which a regular template ends the attempts, unless it shows a new regular root.
const FAR_ENOUGH: f64 = 1e-4;
/// Where a crowd around zero is looked for, within the split of a double root.
const NEAR_ZERO: f64 = 1e-6;

/// Computes the coefficients with each input moved by up to `share` of its size. That makes a tidy
/// instance a general one, whose roots are close to its own. Its decisions stay the same.
/// The coefficients themselves move by `disturbance`.
fn load_nearby(input: Inputs, share: f64, disturbance: f64, w: Numbers) {
    let d: Numbers = w + ITEMS;
    let mut seed: [Count; 1] = [1; 1];
    for variable in 0..INPUT_STARTS_LEN - 1 {
        let start: usize = entry(INPUT_STARTS, variable);
        let end: usize = entry(INPUT_STARTS, variable + 1);
        let mut mean: f64 = 0.0;
        for place in start..end {
            mean += abs_f(input[place]) / as_number(end - start);
        }
        for place in start..end {
            let own: f64 = abs_f(input[place]);
            let size: f64 = pick_f(AS_GOOD_AS_ZERO * mean, own, own, pick_f(0.0, mean, mean, 1.0));
            let moved: f64 = input[place] + share * size * next_number(local(&mut seed));
            put_first(d + INPUTS + place, exactly(splat(moved)));
        }
    }
    put_first(d + DISTANCE, exactly(splat(abs_f(share))));
    put_first(d + DISTURBANCE, exactly(splat(disturbance)));
    for decision in 0..DECISIONS {
        put_first(d + BIASES + decision, exactly(splat(1e150 * d[SIGNS + decision])));
    }
    dd_interpret_one(COEFFICIENTS_STEPS, COEFFICIENTS_STEPS_LEN, d);
}

fn copy_coefficients(to: Numbers, from: Numbers) {
    for place in 0..OWN_COEFFICIENTS {
        put_first(to + place, spread(from + place));
    }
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
    let mut last_count: usize = 0;
    for attempt in 0..SHARES_LEN {
        let share: f64 = SHARES[attempt];
        let is_disturbed: bool = DISTURBED_ATTEMPTS > 0 && attempt >= CLOSE_ATTEMPTS && attempt < CLOSE_ATTEMPTS + DISTURBED_ATTEMPTS;
        if attempt > 0 {
            load_nearby(input, share, share * as_number(as_bit(is_disturbed)), w);
        }
        let pivot: f64 = dd_eliminate(w);
        if below_f(HOPELESS, pivot) == 0 && attempt + 1 < SHARES_LEN {
            is_tidy = true;
            continue;
        }
        dd_hessenberg(w);
        la_budde(w, true);
        let is_settled: bool = take_polynomial(w, 0.0, w + ITEMS + POLYNOMIAL, 1);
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
        } else if is_tidy && !ONE_SIDED {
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
        let known: f64 = w[KNOWN_COUNT];
        w[NEW_REGULAR_ROOTS] = 0.0;
        let is_noise: bool = !is_settled && !is_tidy && !MULTIPLE_ROOTS;
        let is_blurred: bool = only_regular || attempt >= CLOSE_ATTEMPTS || is_noise;
        let mut complete: bool = follow_starts(w, count, is_plain && (attempt == 0 || is_tidy), 2 * as_bit(is_tidy && attempt > 0), is_blurred, out, found);
        // The template may rest on what the disturbance has undone, so it settles nothing.
        if is_disturbed {
            continue;
        }
        complete = complete && !is_noise && (DEGREE == ROOTS || are_extra(as_place(w[DISMISSED])));
        if w[CLUSTER] != 0.0 {
            // A cluster that is all noise explains the starts that were at no root.
            let is_explained: bool = complete || w[CLUSTER + 1] < DD_NOISE;
            if look_at_clusters(w, attempt < 2, out, found) && attempt == 0 && pivot > SINGULAR && is_explained {
                return true;
            }
        } else if complete && (!is_tidy || (is_plain && pivot > REGULAR && is_settled)) {
            return true;
        } else if is_tidy && is_plain && (complete || (pivot > REGULAR && as_place(w[KNOWN_COUNT]) >= count)) && count > 0 {
            // Moves in opposite directions have errors of their own, so they can vouch for each other.
            if attempt == 2 && count == last_count {
                return complete;
            }
            last_count = count * as_bit(attempt == 1);
        }
        // A crowd of multiple roots always has starts that lead nowhere.
        let is_repeated: bool = MULTIPLE_ROOTS && attempt > 0 && w[KNOWN_COUNT] == known;
        // A regular root that only so far a move has shown may have a twin that needs the next.
        let is_exhausted: bool = abs_f(share) >= FAR_ENOUGH && w[NEW_REGULAR_ROOTS] == 0.0;
        if (is_repeated || is_exhausted) && pivot > STILL_SINGULAR {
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
    if !MULTIPLE_ROOTS && retry(out, found, w) {
        return true;
    }
    if try_instances(input, false, out, found, w) && !(SCATTERS && lacks_a_root(w)) {
        return true;
    }
    // Points of a curve of roots may have taken the room of isolated ones.
    if as_place(w[KNOWN_COUNT]) == ROOTS {
        load_nearby(input, 0.0, 0.0, w);
        return try_instances(input, true, out, found, w);
    }
    if SCATTERS {
        scatter(out, found, w);
    }
    return false;
}
