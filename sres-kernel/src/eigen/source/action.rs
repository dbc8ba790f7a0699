/// Fills a matrix with one instance's action. Within a chain, the action takes each basis monomial
/// to the next, so only a chain's last row comes from the elimination.
fn action_matrix(mut matrix: Numbers, reduced: Numbers, stride: usize, one: f64) {
    for part in 0..BASIS * SPAN / LANES {
        store(matrix + part * LANES, splat(0.0));
    }
    for chain in 0..CHAINS {
        let last: usize = entry(CHAIN_STARTS, chain + 1) - 1;
        for row in entry(CHAIN_STARTS, chain)..last {
            matrix[row * SPAN + row + 1] = one;
        }
        for column in 0..BASIS {
            matrix[last * SPAN + column] = reduced[(column * WIDTH + chain) * stride];
        }
    }
}

/// The place of the largest of some numbers, from the place `from` on.
#[inline(always)]
fn largest_place(list: Numbers, from: usize, end: usize) -> usize {
    let mut best: usize = from;
    let mut largest: f64 = 0.0;
    for place in from..end {
        let size: f64 = abs_f(list[place]);
        // A maximum needs no branch, and the next turn waits for no product.
        let candidate: usize = below_f(largest, size) * place;
        if candidate > best {
            best = candidate;
        }
        largest = pick_f(largest, size, size, largest);
    }
    return best;
}
