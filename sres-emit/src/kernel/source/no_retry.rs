/// A short template loses too few digits for a second try of the fast path to pay.
fn retry(out: Numbers, found: Counts, w: Numbers) -> bool {
    return false;
}
