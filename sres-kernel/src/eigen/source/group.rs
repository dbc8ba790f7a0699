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

/// The lanes of a round whose root an earlier eigenvalue has led to. KNOWN keeps each eigenvalue, and
/// after DEGREE vectors of those, as many for each unknown.
#[inline(always)]
fn repeated_roots(w: Numbers, round: usize, reached: usize) -> usize {
    let v: Vectors = vectors(w + VECTORS);
    let mut rounds: Vectors = vectors(w + KNOWN);
    let known: Items = items(w + KNOWN);
    rounds[round] = v[EIGENVALUE];
    for unknown in 0..UNKNOWNS {
        rounds[(unknown + 1) * DEGREE + round] = v[POINT + unknown];
    }
    // Only eigenvalues within their drifts of each other can have one root.
    let reach: V = splat(3.0 * MOST_DRIFT) * (abs(v[EIGENVALUE]) + splat(SCALE));
    let first: usize = round * (LANES / GROUP);
    let mut repeated: usize = 0;
    for earlier in 0..first + LANES / GROUP - 1 {
        let mut lanes: usize = reached & below(abs(v[EIGENVALUE] - wide(known[earlier])), reach);
        if GROUP == 1 && earlier >= first {
            lanes ^= lanes & first_lanes(earlier + 1 - first);
        }
        if lanes != 0 {
            for unknown in 0..UNKNOWNS {
                let other: V = wide(known[(unknown + 1) * DEGREE * (LANES / GROUP) + earlier]);
                lanes &= below(abs(v[POINT + unknown] - other), splat(SAME_ROOT) * (abs(other) + splat(FLOORS[unknown])));
            }
            repeated |= lanes;
        }
    }
    return repeated;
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
    for step in 0..PLAIN_STEPS + as_bit(HAS_QUICK_POLISH) {
        let mut pending: usize = expected;
        if step < 2 {
            pending = live;
        }
        if (below(splat(0.0), v[ACTIVE]) & pending) == 0 {
            break;
        }
        if HAS_QUICK_POLISH && step == 0 {
            quick_polish(w);
        } else {
            polish(w);
        }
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

/// The lanes that have a bracket in a round. Bracket k of an instance is number k * GROUP + instance,
/// and a round takes LANES of them.
#[inline(always)]
fn filled_lanes(w: Numbers, round: usize) -> usize {
    let counts: Items = items(w + BRACKET_COUNTS);
    let mut brackets: V = splat(as_number(round * (LANES / GROUP)));
    if GROUP == 1 {
        brackets = brackets + load(w + PLACES);
    }
    return below(brackets, wide(counts[0]));
}

/// From the eliminated template to the outputs. Returns a bit for each instance that may have more
/// real roots. DISMISSED gets how many of its real eigenvalues are taken for extra ones.
#[inline(never)]
fn find_all_roots(count: usize, out: Numbers, mut found: Counts, mut w: Numbers) -> usize {
    let d: Items = items(w + ITEMS);
    let v: Vectors = vectors(w + VECTORS);
    let regular: usize = below_d(d[PIVOT_CANCELLATION], splat_d(MOST_CANCELLATION));
    if regular == 0 {
        return (1 << GROUP) - 1;
    }
    characteristic(w);
    let mut doubtful: usize = (regular & is_sound(w)) ^ ((1 << GROUP) - 1);

    for instance in 0..GROUP {
        w[BRACKET_COUNTS + instance] = 0.0;
    }
    for instance in 0..count {
        found[instance] = 0;
        if ((doubtful >> instance) & 1) == 0 {
            let brackets: usize = bracket_eigenvalues(w, instance);
            doubtful |= as_bit(brackets > DEGREE) << instance;
            w[BRACKET_COUNTS + instance] = as_number(brackets);
            if DEGREE > ROOTS {
                w[DISMISSED + instance] = as_number(brackets);
            }
        }
    }
    let mut seen: [usize; GROUP] = [0; GROUP];
    for round in 0..DEGREE {
        // An instance that is in doubt keeps the others waiting no longer.
        let trusted: usize = (doubtful ^ ((1 << GROUP) - 1)) * ((1 << (LANES + 1 - GROUP)) - 1);
        let live: usize = filled_lanes(w, round) & trusted;
        if live == 0 {
            break;
        }
        refine(w, round, live | ((filled_lanes(w, round + 1) & trusted) << LANES), DD_POLYNOMIAL);
        let verdict: usize = find_roots(w, live);
        let mut reached: usize = verdict & first_lanes(LANES);
        // Two eigenvalues that lead to one root have left another unfound.
        let failed: usize = (verdict >> LANES) | repeated_roots(w, round, reached);
        if GROUP > 1 {
            doubtful |= failed;
        } else if failed != 0 {
            doubtful = 1;
        }
        let mut wanted: usize = reached & below(splat(0.0), v[WANTED_ROOT]);
        while DEGREE > ROOTS && reached != 0 {
            let lane: usize = lowest_bit(reached);
            reached &= reached - 1;
            seen[lane % GROUP] += 1;
            doubtful |= as_bit(seen[lane % GROUP] > ROOTS) << (lane % GROUP);
            w[DISMISSED + lane % GROUP] -= as_number(((wanted >> lane) & 1) | as_bit(!UNWANTED_IS_EXTRA));
        }
        if LATE_OUTPUTS && wanted != 0 {
            way_back(w);
        }
        // That way counts roots in every lane, and a group that is not full has no room for some counts.
        if BRANCHES == 1 && !LATE_OUTPUTS && (GROUP == 1 || count == GROUP) {
            write_branch(0, LANES, as_bit(GROUP > 1), wanted & below(splat(0.0), v[KEPT]), out, found, w);
            continue;
        }
        while wanted != 0 {
            let lane: usize = lowest_bit(wanted);
            wanted &= wanted - 1;
            let instance: usize = lane % GROUP;
            found[instance] = as_count(write_outputs(w, lane, out + instance * MAX_ROOTS * OUTPUT_LEN, found[instance]));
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
