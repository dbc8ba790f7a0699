/// The characteristic polynomial of a large action matrix. Pivoting differs from instance to
/// instance, so they take turns, and the lanes run along the rows.
fn characteristic(w: Numbers) {
    if TRACED_IN_BATCHES && GROUP > 1 {
        batch_characteristic(w);
        return;
    }
    for instance in 0..GROUP {
        if DD_POLYNOMIAL {
            pivoted_characteristic(w, w + ITEMS + instance, GROUP);
        } else {
            hessenberg(w, w + ITEMS + instance, GROUP);
            hyman(w, w + ITEMS + instance, GROUP);
        }
    }
    if !DD_POLYNOMIAL {
        rescale(w);
    }
}
