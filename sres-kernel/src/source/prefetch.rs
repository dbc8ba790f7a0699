/// Asks for the cache lines of an instance's first roots. To wait for them as they are written would
/// hold up every later store, for a good part of a short call.
#[inline(always)]
fn expect_roots(out: Numbers, roots: usize) {
    unroll!();
    for line in 0..((roots - as_bit(MAX_ROOTS < roots) * (roots - 1)) * OUTPUT_LEN + 7) / 8 {
        prefetch(out + 8 * line);
    }
}
