/// In memory, each number's lower part lies LOW numbers past it.
#[inline(always)]
fn fetch(from: Numbers) -> DoubleDouble {
    return join(load(from), load(from + LOW));
}

#[inline(always)]
fn put(to: Numbers, a: DoubleDouble) {
    store(to, a.high);
    store(to + LOW, a.low);
}

/// One number in every lane.
#[inline(always)]
fn spread(from: Numbers) -> DoubleDouble {
    return join(splat(from[0]), splat(from[LOW]));
}

#[inline(always)]
fn put_first(mut to: Numbers, a: DoubleDouble) {
    to[0] = first_lane(a.high);
    to[LOW] = first_lane(a.low);
}

fn clear(row: Numbers, length: usize) {
    for part in 0..(length + LANES - 1) / LANES {
        put(row + part * LANES, exactly(splat(0.0)));
    }
}

#[inline(always)]
fn dd_constant(place: usize) -> DoubleDouble {
    if ROUNDED_CONSTANTS > 0 && place < ROUNDED_CONSTANTS {
        return join(splat(CONSTANTS[place]), splat(LOW_PARTS[place]));
    }
    return exactly(splat(CONSTANTS[place]));
}
