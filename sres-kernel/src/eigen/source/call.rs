fn solve_one(input: Inputs, out: Numbers, w: Numbers) -> usize {
    return solve_general(input, out, w);
}
