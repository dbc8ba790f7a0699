pub fn solve_many(count: usize, input: Inputs, out: Numbers, found: Counts, w: Numbers) {
    solve_groups(count, input, out, found, w);
}
