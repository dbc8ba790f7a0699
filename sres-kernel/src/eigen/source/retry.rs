/// As `substitute_all` with twice the digits, where no substitution has a scale.
#[inline(never)]
fn dd_substitute_all(w: Numbers, from: usize, end: usize) {
    let rows: Numbers = w + ITEMS + COMBINATIONS;
    let mut at: usize = from;
    while at < end {
        let terms: usize = entry(SUBSTITUTIONS, at + 2);
        for part in 0..WANTED_VECTORS {
            let target: Numbers = rows + entry(SUBSTITUTIONS, at) * WIDTH + part * LANES;
            let mut sum: DoubleDouble = negated(fetch(target));
            for term in 0..terms {
                let source: Numbers = rows + entry(SUBSTITUTIONS, at + 4 + 2 * term) * WIDTH + part * LANES;
                sum = dd_fma(spread(w + ITEMS + entry(SUBSTITUTIONS, at + 3 + 2 * term)), fetch(source), sum);
            }
            put(target, negated(settled(sum)));
        }
        at += 3 + 2 * terms;
    }
}

/// As `eliminate` in loops, with twice the digits in the residual of the refinement.
fn eliminate_and_refine(w: Numbers) {
    fill_factors(w);
    factorize(w);
    for part in 0..(2 * ROWS + BASIS) * WIDTH / LANES {
        store(w + ITEMS + COMBINATIONS + LOW + part * LANES, splat(0.0));
    }
    substitute_all(w, 0, RESIDUAL_AT);
    dd_substitute_all(w, RESIDUAL_AT, CORRECTION_AT);
    substitute_all(w, CORRECTION_AT, RESULT_AT);
    dd_substitute_all(w, RESULT_AT, SUBSTITUTIONS_LEN);
    judge_correction(w);
}

/// The fast path again, from coefficients that were computed with twice the digits. Those and a large
/// template's elimination are where it loses most. Returns whether it left no doubt.
fn retry(out: Numbers, found: Counts, w: Numbers) -> bool {
    if IN_LOOPS {
        eliminate_and_refine(w);
    } else {
        eliminate(w);
    }
    return find_all_roots(1, out, found, w) == 0;
}
