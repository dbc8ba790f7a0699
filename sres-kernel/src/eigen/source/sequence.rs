/// The next of a fixed sequence of numbers between −1 and 1.
#[inline(always)]
fn next_number(mut seed: Counts) -> f64 {
    seed[0] = as_count((seed[0] * 1021 + 24631) % 116731);
    return as_number(seed[0]) / 58365.5 - 1.0;
}
