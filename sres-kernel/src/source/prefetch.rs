/// Asks for the cache lines of an instance's first roots. To wait for them as they are written would
/// hold up every later store, for a good part of a short call.
#[inline(always)]
fn expect_roots(out: Numbers, mut roots: usize) {
    if roots > MAX_ROOTS {
        roots = MAX_ROOTS;
    }
    for line in 0..(roots * OUTPUT_LEN + 7) / 8 {
        prefetch(out + 8 * line);
    }
}
