fn solve_many(count: usize, input: Inputs, out: Numbers, mut found: Counts, w: Numbers) {
    for instance in 0..count {
        found[instance] = as_count(solve_one(input + instance * INPUT_LEN, out + instance * MAX_ROOTS * OUTPUT_LEN, w));
    }
}
