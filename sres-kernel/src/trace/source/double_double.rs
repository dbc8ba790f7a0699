/// A DoubleDouble is the sum of a higher and a lower part, which doubles the digits.
#[inline(always)]
fn exactly(a: V) -> DoubleDouble {
    return join(a, splat(0.0));
}

#[inline(always)]
fn negated(a: DoubleDouble) -> DoubleDouble {
    return join(splat(0.0) - a.high, splat(0.0) - a.low);
}

/// Knuth's sum without rounding error.
#[inline(always)]
fn two_sum(a: V, b: V) -> DoubleDouble {
    let sum: V = a + b;
    let part: V = sum - a;
    return join(sum, (a - (sum - part)) + (b - part));
}

/// Moves into the higher part all that it can hold. Sums need that before they are multiplied.
#[inline(always)]
fn settled(a: DoubleDouble) -> DoubleDouble {
    return two_sum(a.high, a.low);
}

/// a·b + c: `two_sum` of c and the rounded product, with the product's own error taken in. No
/// compiler fuses a `rounded_product` with a sum, which would spoil the error.
#[inline(always)]
fn product_sum(a: V, b: V, c: V) -> DoubleDouble {
    let sum: V = c + rounded_product(a, b);
    let part: V = sum - c;
    return join(sum, (c - (sum - part)) + product_error(a, b, part));
}

/// a·b + c, not yet settled.
#[inline(always)]
fn dd_fma(a: DoubleDouble, b: DoubleDouble, c: DoubleDouble) -> DoubleDouble {
    let sum: DoubleDouble = product_sum(a.high, b.high, c.high);
    return join(sum.high, c.low + fma(a.high, b.low, fma(a.low, b.high, sum.low)));
}

/// The same for a plain b: a step of Horner's rule, with the rounding errors carried along.
#[inline(always)]
fn horner_step(a: DoubleDouble, b: V, c: DoubleDouble) -> DoubleDouble {
    let sum: DoubleDouble = product_sum(a.high, b, c.high);
    return join(sum.high, fma(a.low, b, c.low + sum.low));
}

/// a·b, not yet settled.
#[inline(always)]
fn rough_product(a: DoubleDouble, b: DoubleDouble) -> DoubleDouble {
    let product: V = rounded_product(a.high, b.high);
    return join(product, fma(a.high, b.low, fma(a.low, b.high, product_error(a.high, b.high, product))));
}

#[inline(always)]
fn dd_product(a: DoubleDouble, b: DoubleDouble) -> DoubleDouble {
    let product: DoubleDouble = rough_product(a, b);
    let sum: V = product.high + product.low;
    return join(sum, product.low - (sum - product.high));
}

/// Both products go into sums whose errors are taken, so they must be rounded first.
fn dd_quotient(a: DoubleDouble, b: DoubleDouble) -> DoubleDouble {
    let reciprocal: V = splat(1.0) / b.high;
    let guess: V = rounded_product(a.high, reciprocal);
    let rest: DoubleDouble = horner_step(b, splat(0.0) - guess, a);
    return two_sum(guess, rounded_product(rest.high + rest.low, reciprocal));
}
