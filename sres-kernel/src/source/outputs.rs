/// Appends one branch's outputs in the first `lanes` to their instances' roots, each `stride` lists
/// after the last. Those that are not wanted go to scratch memory, since a branch on that is often mispredicted.
#[inline(always)]
fn write_branch(branch: usize, lanes: usize, stride: usize, wanted: usize, out: Numbers, mut found: Counts, w: Numbers) {
    let v: Vectors = vectors(w + VECTORS);
    // Four outputs of four lanes are quickly turned around in registers.
    let blocks: usize = as_bit(LANES == 4 && lanes > 1) * (OUTPUT_LEN / 4);
    let outputs: Vectors = v + OUTPUTS + branch * OUTPUT_LEN;
    let mut targets: [Numbers; LANES] = [out; LANES];
    unroll!();
    for lane in 0..lanes {
        let place: usize = found[lane * stride];
        let bit: usize = (wanted >> lane) & as_bit(place < MAX_ROOTS);
        let mut choices: [Numbers; 2] = [w + DISCARDED; 2];
        choices[1] = out + bit * (lane * stride * MAX_ROOTS + place) * OUTPUT_LEN;
        let mut to: Numbers = choices[bit];
        for output in 4 * blocks..OUTPUT_LEN {
            to[output] = w[VECTORS + (OUTPUTS + branch * OUTPUT_LEN + output) * LANES + lane];
        }
        targets[lane] = to;
        found[lane * stride] += as_count(bit);
    }
    unroll!();
    for block in 0..blocks {
        let mut rows: [V; LANES] = [outputs[0]; LANES];
        unroll!();
        for row in 0..LANES {
            rows[row] = outputs[4 * block + row];
        }
        transpose(local(&mut rows));
        unroll!();
        for lane in 0..lanes {
            store(targets[lane] + 4 * block, rows[lane]);
        }
    }
}
