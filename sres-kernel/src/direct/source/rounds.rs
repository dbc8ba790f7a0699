/// Takes the points of some groups to their roots. A lane that does not settle is taken out of `sure`.
/// A second step settles a point only if the first did not take it to another root.
#[inline(always)]
fn settle_points(is_batch: bool, groups: usize, live: Counts, mut sure: Counts, w: Numbers) {
    let zero: V = splat(0.0);
    let mut pending: usize = groups;
    for step in 0..2 {
        polish(pending, w);
        let mut left: usize = pending;
        while left != 0 {
            let group: usize = lowest_bit(left);
            left &= left - 1;
            let mut v: Vectors = vectors(w + group * STRIDE + VECTORS);
            // The outputs need not wait for a step that will most likely turn out to be needless.
            if !IS_BRACKETED && !is_batch && (live[0] & below(zero, v[NEEDLESS])) == live[0] {
                return;
            }
            let mut frozen: V = zero;
            if step > 0 {
                frozen = v[FROZEN];
            }
            for unknown in 0..UNKNOWNS {
                v[POINT + unknown] = pick(zero, frozen, v[POINT + unknown], v[NEXT + unknown]);
            }
            v[FROZEN] = v[SETTLED];
            let unsettled: usize = live[group] & (below(zero, frozen + v[SETTLED]) ^ ALL_LANES);
            sure[group] ^= as_count(unsettled * step);
            pending ^= as_bit(unsettled == 0) << group;
        }
        if pending == 0 {
            break;
        }
        // A single call has one group, which the compiler should know.
        if !is_batch {
            pending = 1;
        }
    }
}

/// The fast path, from the coefficients to the outputs, for the first `count` groups. Of the lanes in
/// `sure`, it leaves those that it has no doubt about.
#[inline(always)]
fn solve_lanes(is_batch: bool, count: usize, mut sure: Counts, out: Numbers, found: Counts, w: Numbers) {
    let zero: V = splat(0.0);
    let all: usize = (1 << count) - 1;
    let mut rounds: usize = DEGREE;
    let mut lanes: usize = LANES;
    if !is_batch {
        rounds = (DEGREE + LANES - 1) / LANES;
        lanes -= as_bit(DEGREE < LANES) * (LANES - DEGREE % LANES);
    }
    prepare(all, w);
    for group in 0..count {
        sure[group] &= as_count(below(zero, load(w + group * STRIDE + VECTORS + CLEAR * LANES)));
    }
    if IS_BRACKETED {
        bracket_roots(is_batch, count, sure, w);
        if !is_batch && sure[0] != ALL_LANES {
            return;
        }
        for group in 0..count {
            sure[group] &= as_count(refine_roots(is_batch, rounds, w + group * STRIDE));
        }
    }
    for round in 0..rounds {
        let places: V = root_numbers(is_batch, round);
        let mut live: [Count; GROUPS] = [0; GROUPS];
        let mut groups: usize = 0;
        for group in 0..count {
            let mut v: Vectors = vectors(w + group * STRIDE + VECTORS);
            live[group] = sure[group] & as_count(below(places, v[COUNT]));
            groups |= as_bit(live[group] != 0) << group;
            v[ROOT] = places;
            if IS_BRACKETED {
                v[ROOT] = pick(zero, v[SIDES + round], splat(1.0) / v[GUESSES + round], v[GUESSES + round]);
            }
        }
        if round > 0 && groups == 0 {
            break;
        }
        if !is_batch {
            groups = 1;
        }
        start(groups, w);
        if DEGREE > 2 {
            settle_points(is_batch, groups, local(&mut live), sure, w);
        }
        report(groups, w);
        while groups != 0 {
            let group: usize = lowest_bit(groups);
            groups &= groups - 1;
            let first: usize = group * LANES;
            write_roots(lanes, as_bit(is_batch), live[group], out + first * MAX_ROOTS * OUTPUT_LEN, found + first, w + group * STRIDE);
        }
    }
}
