/// A Long is the sum of a higher and a lower part, which doubles the digits.
#[inline(always)]
fn exactly(a: V) -> Long {
    return join(a, splat(0.0));
}

#[inline(always)]
fn negated(a: Long) -> Long {
    return join(splat(0.0) - a.high, splat(0.0) - a.low);
}

/// Knuth's sum without rounding error.
#[inline(always)]
fn two_sum(a: V, b: V) -> Long {
    let sum: V = a + b;
    let part: V = sum - a;
    return join(sum, (a - (sum - part)) + (b - part));
}

/// Moves into the higher part all that it can hold. Sums need that before they are multiplied.
#[inline(always)]
fn settled(a: Long) -> Long {
    return two_sum(a.high, a.low);
}

/// a·b + c: `two_sum` of c and the rounded product, with the product's own error taken in. Adding
/// zero keeps a compiler from fusing that product with the sum, which would spoil the error.
#[inline(always)]
fn product_sum(a: V, b: V, c: V) -> Long {
    let sum: V = c + fma(a, b, splat(0.0));
    let part: V = sum - c;
    return join(sum, (c - (sum - part)) + product_error(a, b, part));
}

/// a·b + c, not yet settled.
#[inline(always)]
fn long_fma(a: Long, b: Long, c: Long) -> Long {
    let sum: Long = product_sum(a.high, b.high, c.high);
    return join(sum.high, c.low + fma(a.high, b.low, fma(a.low, b.high, sum.low)));
}

/// The same for a plain b: a step of Horner's rule, with the rounding errors carried along.
#[inline(always)]
fn horner_step(a: Long, b: V, c: Long) -> Long {
    let sum: Long = product_sum(a.high, b, c.high);
    return join(sum.high, fma(a.low, b, c.low + sum.low));
}

/// a·b, not yet settled. It adds zero for the same reason as `product_sum`.
#[inline(always)]
fn rough_product(a: Long, b: Long) -> Long {
    let product: V = fma(a.high, b.high, splat(0.0));
    return join(product, fma(a.high, b.low, fma(a.low, b.high, product_error(a.high, b.high, product))));
}

#[inline(always)]
fn long_product(a: Long, b: Long) -> Long {
    let product: Long = rough_product(a, b);
    let sum: V = product.high + product.low;
    return join(sum, product.low - (sum - product.high));
}

fn long_quotient(a: Long, b: Long) -> Long {
    let reciprocal: V = splat(1.0) / b.high;
    let guess: V = a.high * reciprocal;
    let rest: Long = horner_step(b, splat(0.0) - guess, a);
    return two_sum(guess, (rest.high + rest.low) * reciprocal);
}
