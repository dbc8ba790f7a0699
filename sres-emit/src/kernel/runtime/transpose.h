
$INLINE $V $strided(const double *p, ptrdiff_t n) {
#if $LANES == 8
    $V a = {p[0], p[n], p[2 * n], p[3 * n], p[4 * n], p[5 * n], p[6 * n], p[7 * n]};
#elif $LANES == 4
    $V a = {p[0], p[n], p[2 * n], p[3 * n]};
#elif $LANES == 2
    $V a = {p[0], p[n]};
#else
    $V a = p[0 * n];
#endif
    return a;
}
/* LANES vectors, in place. */
$INLINE void $transpose($V *v) {
#if $LANES == 4
#define $halves $X86(permute2f128, vperm2f128_)
    $V a = $X86(unpacklo, unpckl)(v[0], v[1]), b = $X86(unpackhi, unpckh)(v[0], v[1]);
    $V c = $X86(unpacklo, unpckl)(v[2], v[3]), d = $X86(unpackhi, unpckh)(v[2], v[3]);
    v[0] = $halves(a, c, 32), v[1] = $halves(b, d, 32);
    v[2] = $halves(a, c, 49), v[3] = $halves(b, d, 49);
#else
    $V t[$LANES];
    for (int k = 0; k < $LANES; k++) t[k] = $strided($numbers(v) + k, $LANES);
    memcpy(v, t, sizeof t);
#endif
}
