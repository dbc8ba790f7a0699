/// How many cells Sturm's subdivision may take apart.
const MOST_CELLS: usize = 64;

#[inline(always)]
fn set_bracket(mut w: Numbers, place: usize, one_end: f64, other_end: f64, side: f64) {
    w[VECTORS + NEGATIVE_ENDS * LANES + place] = one_end;
    w[VECTORS + POSITIVE_ENDS * LANES + place] = other_end;
    w[VECTORS + SIDES * LANES + place] = side;
}

/// The signs of a polynomial at the grid's 16 positive points, and above them at the negative ones.
/// On side 1 it is reversed.
#[inline(always)]
fn grid_signs(polynomial: Numbers, side: usize) -> Bits {
    let mut positive: usize = 0;
    let mut negative: usize = 0;
    unroll!();
    for part in 0..16 / LANES {
        let x: V = listed(&GRID, part * LANES);
        let mut halves: [V; 2] = [splat(0.0); 2];
        unroll!();
        for power in (0..DEGREE + 1).rev() {
            let coefficient: V = splat(polynomial[(power * (1 - side) + (DEGREE - power) * side) * LANES]);
            if power + 2 > DEGREE {
                halves[power % 2] = coefficient;
            } else {
                halves[power % 2] = fma(halves[power % 2], x * x, coefficient);
            }
        }
        positive |= below(fma(halves[1], x, halves[0]), splat(0.0)) << (part * LANES);
        negative |= below(halves[0], halves[1] * x) << (part * LANES);
    }
    return as_bits(positive) | (as_bits(negative) << 16);
}

/// Lists the cells of the grid in which one instance's polynomial changes its sign, and counts them.
#[inline(always)]
fn scan_grid(w: Numbers, instance: usize, stride: usize) -> usize {
    let polynomial: Numbers = w + VECTORS + POLYNOMIAL * LANES + instance;
    let signs: Bits = grid_signs(polynomial, 0) | (grid_signs(polynomial, 1) << 32);
    // The last bit of each quarter is for a cell between two quarters: at 0, 1, infinity and -1.
    let top: Bits = as_bits(1) << 63;
    let at_zeros: Bits = (as_bits(1) << 15) | (as_bits(1) << 47);
    let across: Bits = signs ^ (signs >> 32) ^ (as_bits(DEGREE % 2) << 31);
    let mut changes: Bits = signs ^ (signs >> 1);
    changes ^= changes & (at_zeros | (at_zeros << 16));
    changes |= ((signs ^ (signs >> 16)) << 15) & at_zeros;
    changes |= ((across << 16) & (as_bits(1) << 31)) | ((across << 32) & top);
    let count: usize = count_bits(changes);
    // Lanes without a root get a cell too, so that no branch depends on the count.
    let filled: usize = DEGREE + (LANES - DEGREE % LANES) % LANES * as_bit(stride == 1);
    unroll!();
    for bracket in 0..filled {
        changes |= top;
        let cell: usize = 3 * first_bit(changes);
        changes &= changes - 1;
        set_bracket(w, bracket * stride + instance, GRID_CELLS[cell], GRID_CELLS[cell + 1], GRID_CELLS[cell + 2]);
    }
    return count;
}

/// Brackets roots that share a cell of the grid. Sturm's sequence counts those in each fifteenth of a
/// cell, and a part with several is a new cell. Returns how many it has told apart.
#[inline(never)]
fn subdivide(mut w: Numbers, instance: usize, stride: usize) -> usize {
    let quotients: Numbers = w + VECTORS + QUOTIENTS * LANES + instance;
    let zero: V = splat(0.0);
    let mut cells: Numbers = w + CELLS;
    // A cell is its start, the width of its parts and its side. No part ends at a tidy number.
    cells[0] = -0.9837;
    cells[1] = (0.9837 + 1.0291) / 15.0;
    cells[2] = 0.0;
    cells[3] = -1.0 / 0.9837;
    cells[4] = (1.0 / 0.9837 + 1.0 / 1.0291) / 15.0;
    cells[5] = 1.0;
    let mut count: usize = 0;
    let mut head: usize = 0;
    let mut tail: usize = 2;
    while head < tail && tail < MOST_CELLS && count <= DEGREE {
        let first: f64 = cells[3 * head];
        let width: f64 = cells[3 * head + 1];
        let side: f64 = cells[3 * head + 2];
        for part in 0..16 / LANES {
            let place: V = fma(root_numbers(false, part), splat(width), splat(first));
            let x: V = pick(zero, splat(side), splat(1.0) / place, place);
            // Through infinity, the changes of sign jump by the count of all roots.
            let mut tally: V = pick(zero, place, splat(side * w[VECTORS + COUNT * LANES + instance]), zero);
            let mut lower: V = zero;
            let mut member: V = splat(1.0);
            unroll!();
            for step in (0..DEGREE).rev() {
                let quotient: V = fma(splat(quotients[2 * step * LANES]), x, splat(quotients[(2 * step + 1) * LANES]));
                let upper: V = fma(quotient, member, zero - lower);
                tally = tally + pick(upper * member, zero, splat(1.0), zero);
                lower = member;
                member = upper;
            }
            store(w + TALLIES + part * LANES, tally);
        }
        let mut crowded: usize = 0;
        for part in 0..16 / LANES {
            let roots: V = abs(load(w + TALLIES + part * LANES + 1) - load(w + TALLIES + part * LANES));
            crowded |= below(splat(0.5), roots) << (part * LANES);
        }
        crowded &= 32767;
        while crowded != 0 {
            let part: usize = lowest_bit(crowded);
            crowded &= crowded - 1;
            let from: f64 = fma_f(as_number(part), width, first);
            let is_alone: usize = below_f(abs_f(w[TALLIES + part + 1] - w[TALLIES + part]), 1.5);
            set_bracket(w, count * stride + instance, from, from + width, side);
            count += is_alone;
            cells[3 * tail] = from;
            cells[3 * tail + 1] = width * (1.0 / 15.0);
            cells[3 * tail + 2] = side;
            tail += 1 - is_alone;
        }
        head += 1;
    }
    return count;
}

/// Brackets the real roots of the first `count` groups, and leaves in COUNT how many there are. A lane
/// in which that is in doubt is taken out of `sure`, and counts as having none.
#[inline(always)]
fn bracket_roots(is_batch: bool, count: usize, mut sure: Counts, w: Numbers) {
    let instances: usize = 1 + as_bit(is_batch) * (LANES - 1);
    let mut counts: [f64; GROUPS * LANES] = [0.0; GROUPS * LANES];
    let mut others: [V; GROUPS] = [splat(0.0); GROUPS];
    for group in 0..count {
        for instance in 0..instances {
            counts[group * LANES + instance] = as_number(scan_grid(w + group * STRIDE, instance, instances));
        }
    }
    // The single call has both signs of the noise in its lanes, if it has two.
    let turns: usize = 1 + as_bit(is_batch || LANES == 1);
    for turn in 0..turns {
        for group in 0..count {
            let mut v: Vectors = vectors(w + group * STRIDE + VECTORS);
            v[NOISE_SIGN] = listed(&ALTERNATING, 0);
            if turns == 2 {
                v[NOISE_SIGN] = splat(ALTERNATING[turn]);
            }
            if turn == 1 {
                others[group] = v[COUNT];
            }
        }
        sturm((1 << count) - 1, w);
    }
    for group in 0..count {
        let own: Numbers = w + group * STRIDE;
        let mut v: Vectors = vectors(own + VECTORS);
        if turns == 1 {
            others[group] = splat(first_lane(v[COUNT]));
        }
        sure[group] &= as_count(below(abs(others[group] - v[COUNT]), splat(0.5)));
        for instance in 0..instances {
            let expected: f64 = own[VECTORS + COUNT * LANES + instance];
            let is_sure: bool = ((sure[group] >> instance) & 1) != 0;
            if counts[group * LANES + instance] != expected || !is_sure {
                counts[group * LANES + instance] = expected;
                if !is_sure || as_number(subdivide(own, instance, instances)) != expected {
                    counts[group * LANES + instance] = 0.0;
                    sure[group] &= as_count(ALL_LANES ^ (1 << instance));
                }
            }
        }
        v[COUNT] = strided(local(&mut counts) + group * LANES, as_bit(is_batch));
    }
}
