const ALL_LANES: usize = (1 << LANES) - 1;

/// The number of the root that each lane has in a round.
#[inline(always)]
fn root_numbers(is_batch: bool, round: usize) -> V {
    if is_batch {
        return splat(as_number(round));
    }
    return listed(&PLACES, 0) + splat(as_number(round * LANES));
}

#[inline(always)]
fn write_roots(lanes: usize, stride: usize, live: usize, out: Numbers, found: Counts, w: Numbers) {
    for branch in 0..BRANCHES {
        let wanted: usize = live & below(splat(0.0), load(w + VECTORS + (KEPT + branch) * LANES));
        // Where both roots of a quadratic usually stay, their places need not wait for the verdict.
        if KEEPS_ALL && DEGREE <= 2 && stride == 0 && wanted == (1 << lanes) - 1 {
            write_branch(branch, lanes, 0, (1 << lanes) - 1, out, found, w);
        } else {
            write_branch(branch, lanes, stride, wanted, out, found, w);
        }
    }
}
