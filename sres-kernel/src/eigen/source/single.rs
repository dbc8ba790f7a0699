/// The safe path in one chart. Returns whether it left no doubt.
fn rescue_in_chart(input: Inputs, chart: f64, out: Numbers, found: Counts, mut w: Numbers) -> bool {
    for decision in 0..DECISIONS {
        w[ITEMS + SIGNS + decision] = 0.0;
    }
    if HAS_CHARTS {
        put_first(w + ITEMS + CHART, exactly(splat(chart)));
    }
    load_nearby(input, 0.0, 0.0, w);
    return rescue(input, out, found, w);
}

/// Solves an instance that the fast path left in doubt. A root near infinity in one chart is an
/// ordinary one in the other. If even the safe path settles neither, the one with more roots counts.
#[inline(never)]
fn solve_doubtful(input: Inputs, out: Numbers, found: Counts, w: Numbers) {
    if HAS_CHARTS && solve_group(input, 1, 1.0, out, found, w) == 0 {
        return;
    }
    let is_settled: bool = rescue_in_chart(input, 0.0, out, found, w);
    if HAS_CHARTS && !is_settled {
        let in_first: Count = found[0];
        if !rescue_in_chart(input, 1.0, out, found, w) && found[0] < in_first {
            rescue_in_chart(input, 0.0, out, found, w);
        }
    }
}

/// One instance, by the fast path and whatever more it needs.
fn solve_general(input: Inputs, out: Numbers, w: Numbers) -> usize {
    let mut count: [Count; 1] = [0; 1];
    let found: Counts = local(&mut count);
    if solve_group(input, 1, 0.0, out, found, w) != 0 {
        solve_doubtful(input, out, found, w);
    }
    return found[0];
}
