/// The fast path for one instance. Returns its count of roots, or more than MAX_ROOTS if in doubt.
#[inline(always)]
fn solve_alone(out: Numbers, w: Numbers) -> usize {
    let mut count: [Count; 1] = [0; 1];
    let mut sure: [Count; 1] = [ALL_LANES; 1];
    solve_lanes(false, 1, local(&mut sure), out, local(&mut count), w);
    if sure[0] != ALL_LANES {
        return MAX_ROOTS + 1;
    }
    return count[0];
}

/// An instance that the fast path has doubts about.
#[inline(never)]
fn solve_doubtful(input: Inputs, out: Numbers, w: Numbers) -> usize {
    let v: Vectors = vectors(w + VECTORS);
    for place in 0..INPUT_LEN {
        set_slot(v, INPUTS + place, exactly(splat(input[place])));
    }
    dd_interpret(LAST_CHART_STEPS, LAST_CHART_STEPS_LEN, v, w);
    if HAS_CHART {
        let count: usize = solve_alone(out, w);
        if count <= MAX_ROOTS {
            return count;
        }
    }
    return rescue(out, w);
}

pub fn solve_one(input: Inputs, out: Numbers, w: Numbers) -> usize {
    let mut v: Vectors = vectors(w + VECTORS);
    expect_roots(out, 2);
    unroll!();
    for place in 0..INPUT_LEN {
        v[INPUTS + place] = splat(input[place]);
    }
    coefficients(1, w);
    let count: usize = solve_alone(out, w);
    if count <= MAX_ROOTS {
        return count;
    }
    return solve_doubtful(input, out, w);
}

#[inline(never)]
pub fn solve_groups(count: usize, input: Inputs, out: Numbers, mut found: Counts, mut w: Numbers) {
    let mut done: usize = 0;
    while done < count {
        let mut sure: [Count; GROUPS] = [0; GROUPS];
        let mut counts: [Count; GROUPS * LANES] = [0; GROUPS * LANES];
        let mut groups: usize = 0;
        let mut end: usize = done;
        while groups < GROUPS && end < count {
            let mut v: Vectors = vectors(w + groups * STRIDE + VECTORS);
            let mut from: Inputs = input + end * INPUT_LEN;
            let mut taken: usize = LANES;
            if count - end < LANES {
                // Spare lanes repeat the instances of the others.
                taken = count - end;
                for place in 0..LANES * INPUT_LEN {
                    w[PADDED + place] = from[place % (taken * INPUT_LEN)];
                }
                from = w + PADDED;
            }
            for place in 0..INPUT_LEN {
                v[INPUTS + place] = strided(from + place, INPUT_LEN);
            }
            for instance in end..end + taken {
                expect_roots(out + instance * MAX_ROOTS * OUTPUT_LEN, 2);
            }
            sure[groups] = as_count((1 << taken) - 1);
            groups += 1;
            end += taken;
        }
        coefficients((1 << groups) - 1, w);
        solve_lanes(true, groups, local(&mut sure), out + done * MAX_ROOTS * OUTPUT_LEN, local(&mut counts), w);
        for place in 0..end - done {
            found[done + place] = counts[place];
            if ((sure[place / LANES] >> (place % LANES)) & 1) == 0 {
                let instance: usize = done + place;
                found[instance] = as_count(solve_doubtful(input + instance * INPUT_LEN, out + instance * MAX_ROOTS * OUTPUT_LEN, w));
            }
        }
        done = end;
    }
}
