/// What the normal equations get on their diagonal: ten times the rounding of their entries.
const PLAIN_DAMPING: f64 = 1e-15;
/// Newton's method doubles the digits, so a start that needs more steps than this is a poor one.
const PLAIN_STEPS: usize = 8;
/// A point with a squared residual and a drift below these is on its way to its eigenvalue's root.
const HEADING_ERROR: f64 = 1e-2;
const HEADING_DRIFT: f64 = 3e-2;
/// Two polished points within this share of each other are one root: ten times the last step.
const SAME_ROOT: f64 = 1e-6;

/// Writes the outputs of a lane's branches that are kept after `count` others. Returns the new count.
#[inline(always)]
fn write_outputs(w: Numbers, lane: usize, mut out: Numbers, mut count: usize) -> usize {
    for branch in 0..BRANCHES {
        if w[VECTORS + (KEPT + branch) * LANES + lane] > 0.0 && count < MAX_ROOTS {
            for output in 0..OUTPUT_LEN {
                out[count * OUTPUT_LEN + output] = w[VECTORS + (OUTPUTS + branch * OUTPUT_LEN + output) * LANES + lane];
            }
            count += 1;
        }
    }
    return count;
}

#[inline(always)]
fn remember(w: Numbers, lane: usize, mut point: Numbers) {
    for unknown in 0..UNKNOWNS {
        point[unknown] = w[VECTORS + (POINT + unknown) * LANES + lane];
    }
}

/// Whether a lane's point and another differ by less than a share of each unknown.
#[inline(always)]
fn is_near(w: Numbers, lane: usize, other: Numbers, stride: usize, share: f64) -> bool {
    for unknown in 0..UNKNOWNS {
        let own: f64 = w[VECTORS + (POINT + unknown) * LANES + lane];
        if abs_f(own - other[unknown * stride]) > share * (abs_f(own) + FLOORS[unknown]) {
            return false;
        }
    }
    return true;
}

#[inline(always)]
fn is_new(w: Numbers, lane: usize, known: Numbers, count: usize, share: f64) -> bool {
    for other in 0..count {
        if is_near(w, lane, known + other * UNKNOWNS, 1, share) {
            return false;
        }
    }
    return true;
}

/// Whether so many real eigenvalues can be extra ones. The complex ones among those come in pairs.
#[inline(always)]
fn are_extra(count: usize) -> bool {
    return count + ROOTS <= DEGREE && (!KNOWS_PARITY || (count + ROOTS + DEGREE) % 2 == 0);
}

/// Computes the coefficients of `count` instances. Spare lanes repeat the first.
fn load_instances(input: Inputs, count: usize, chart: f64, w: Numbers) {
    let mut d: Items = items(w + ITEMS);
    let mut flat: Numbers = numbers(d + INPUTS);
    for instance in 0..GROUP {
        let mut from: Inputs = input;
        if instance < count {
            from = input + instance * INPUT_LEN;
        }
        for place in 0..INPUT_LEN {
            flat[place * GROUP + instance] = from[place];
        }
    }
    for decision in 0..DECISIONS {
        d[BIASES + decision] = splat_d(0.0);
    }
    d[DISTANCE] = splat_d(0.0);
    d[DISTURBANCE] = splat_d(0.0);
    if HAS_CHARTS {
        d[CHART] = splat_d(chart);
    }
    coefficients(w);
}

/// Takes one round of eigenvalues to polished roots. Returns the lanes that reached the root of their
/// own eigenvalue, and above those bits, the lanes that should have but did not.
#[inline(never)]
fn find_roots(w: Numbers, live: usize) -> usize {
    let mut v: Vectors = vectors(w + VECTORS);
    eigenvector(w);
    read_back(w);
    v[ACTIVE] = splat(1.0);
    v[DAMPING] = splat(PLAIN_DAMPING);
    if HAS_QUICK_POLISH {
        quick_polish(w);
    } else {
        polish(w);
    }
    let mut expected: usize = live;
    if DEGREE > ROOTS {
        // An extra eigenvalue's point is nowhere near a root.
        expected &= below(v[ERROR], splat(PLAINLY_FALSE));
    }
    for step in 0..PLAIN_STEPS {
        let mut pending: usize = expected;
        if step < 2 {
            pending = live;
        }
        if (below(splat(0.0), v[ACTIVE]) & pending) == 0 {
            break;
        }
        polish(w);
    }
    report(w);
    if DEGREE > ROOTS {
        // Nor does it head for a root with that eigenvalue, as a poor eigenvector's does.
        expected |= live & below(v[ERROR], splat(HEADING_ERROR)) & below(v[DRIFT], splat(HEADING_DRIFT));
    }
    let allowed: Items = items(w + ALLOWED_DRIFTS);
    let reached: usize = expected & below(v[ACTIVE], splat(0.5)) & below(v[DRIFT], wide(allowed[0]));
    return reached | ((expected ^ reached) << LANES);
}

/// From the eliminated template to the outputs. Returns a bit for each instance that may have more
/// real roots. DISMISSED gets how many of its real eigenvalues are taken for extra ones.
#[inline(never)]
fn find_all_roots(count: usize, out: Numbers, mut found: Counts, mut w: Numbers) -> usize {
    let d: Items = items(w + ITEMS);
    let v: Vectors = vectors(w + VECTORS);
    characteristic(w);
    let mut doubtful: usize = (below_d(d[PIVOT_CANCELLATION], splat_d(MOST_CANCELLATION)) & is_sound(w)) ^ ((1 << GROUP) - 1);

    // Bracket k of an instance is number k * GROUP + instance, and a round takes LANES of them.
    let mut rounds: [usize; MOST_BRACKETS] = [0; MOST_BRACKETS];
    for instance in 0..count {
        found[instance] = 0;
        if ((doubtful >> instance) & 1) == 0 {
            let brackets: usize = bracket_eigenvalues(w, instance);
            if brackets > DEGREE {
                doubtful |= 1 << instance;
                continue;
            }
            if DEGREE > ROOTS {
                w[DISMISSED + instance] = as_number(brackets);
            }
            for bracket in 0..brackets {
                let place: usize = bracket * GROUP + instance;
                rounds[place / LANES] |= 1 << (place % LANES);
            }
        }
    }
    let mut seen: [usize; GROUP] = [0; GROUP];
    for round in 0..DEGREE {
        // An instance that is in doubt keeps the others waiting no longer.
        let trusted: usize = (doubtful ^ ((1 << GROUP) - 1)) * ((1 << (LANES + 1 - GROUP)) - 1);
        let live: usize = rounds[round] & trusted;
        if live == 0 {
            break;
        }
        refine(w, round, live | ((rounds[round + 1] & trusted) << LANES), DD_POLYNOMIAL);
        let verdict: usize = find_roots(w, live);
        if GROUP > 1 {
            doubtful |= verdict >> LANES;
        } else if (verdict >> LANES) != 0 {
            doubtful = 1;
        }
        let wanted: usize = below(splat(0.0), v[WANTED_ROOT]);
        let mut reached: usize = verdict & first_lanes(LANES);
        if LATE_OUTPUTS && (wanted & reached) != 0 {
            way_back(w);
        }
        while reached != 0 {
            let lane: usize = lowest_bit(reached);
            reached &= reached - 1;
            let instance: usize = lane % GROUP;
            let known: Numbers = w + KNOWN + instance * DEGREE * UNKNOWNS;
            // Two eigenvalues that lead to one root have left another unfound.
            if !is_new(w, lane, known, seen[instance], SAME_ROOT) || seen[instance] == ROOTS {
                doubtful |= 1 << instance;
                continue;
            }
            remember(w, lane, known + seen[instance] * UNKNOWNS);
            seen[instance] += 1;
            if DEGREE > ROOTS {
                w[DISMISSED + instance] -= as_number(((wanted >> lane) & 1) | as_bit(!UNWANTED_IS_EXTRA));
            }
            if ((wanted >> lane) & 1) != 0 {
                found[instance] = as_count(write_outputs(w, lane, out + instance * MAX_ROOTS * OUTPUT_LEN, found[instance]));
            }
        }
    }
    if DEGREE > ROOTS {
        for instance in 0..count {
            if ((doubtful >> instance) & 1) == 0 && !are_extra(as_place(w[DISMISSED + instance])) {
                doubtful |= 1 << instance;
            }
        }
    }
    return doubtful;
}

/// The fast path for up to GROUP instances. Returns what `find_all_roots` does.
fn solve_group(input: Inputs, count: usize, chart: f64, out: Numbers, found: Counts, mut w: Numbers) -> usize {
    for lane in 0..LANES {
        w[PLACES + lane] = as_number(lane);
    }
    // Rounding may turn a multiple root into a complex pair.
    if MULTIPLE_ROOTS {
        return (1 << GROUP) - 1;
    }
    for instance in 0..count {
        expect_roots(out + instance * MAX_ROOTS * OUTPUT_LEN, 4);
    }
    load_instances(input, count, chart, w);
    if HAS_BATCH_TABLE && GROUP > 1 {
        eliminate_batch(w);
    } else {
        eliminate(w);
    }
    return find_all_roots(count, out, found, w);
}
