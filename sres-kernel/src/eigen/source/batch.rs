/// Takes the instances in WAITING through the safe path, with their coefficients computed in the lanes.
/// Those lie past one instance's items, where `rescue` leaves them alone.
#[inline(never)]
fn rescue_group(count: usize, input: Inputs, out: Numbers, found: Counts, mut w: Numbers) {
    let mut group: Numbers = w + ITEMS + ONE_INSTANCE;
    for slot in INPUTS..SIGNS {
        put(group + slot * LANES, exactly(splat(0.0)));
    }
    for lane in 0..LANES {
        let from: Inputs = input + as_place(w[WAITING + lane % count]) * INPUT_LEN;
        for place in 0..INPUT_LEN {
            group[(INPUTS + place) * LANES + lane] = from[place];
        }
    }
    dd_interpret(COEFFICIENTS_STEPS, COEFFICIENTS_STEPS_LEN, vectors(group), group);
    for lane in 0..count {
        for slot in 0..SIGNS + DECISIONS {
            w[ITEMS + slot] = group[slot * LANES + lane];
            w[ITEMS + slot + LOW] = group[slot * LANES + lane + LOW];
        }
        let instance: usize = as_place(w[WAITING + lane]);
        rescue(input + instance * INPUT_LEN, out + instance * MAX_ROOTS * OUTPUT_LEN, found + instance, w);
    }
}

fn solve_many(count: usize, input: Inputs, out: Numbers, found: Counts, mut w: Numbers) {
    let mut done: usize = 0;
    let mut waiting: usize = 0;
    while done < count {
        let mut taken: usize = count - done;
        if taken > GROUP {
            taken = GROUP;
        }
        let doubtful: usize = solve_group(input + done * INPUT_LEN, taken, 0.0, out + done * MAX_ROOTS * OUTPUT_LEN, found + done, w);
        for instance in done..done + taken {
            if HAS_CHARTS {
                if ((doubtful >> (instance - done)) & 1) != 0 {
                    solve_doubtful(input + instance * INPUT_LEN, out + instance * MAX_ROOTS * OUTPUT_LEN, found + instance, w);
                }
                continue;
            }
            w[WAITING + waiting] = as_number(instance);
            waiting += (doubtful >> (instance - done)) & 1;
            if waiting == GROUP || (waiting > 0 && instance + 1 == count) {
                rescue_group(waiting, input, out, found, w);
                waiting = 0;
            }
        }
        done += taken;
    }
}
