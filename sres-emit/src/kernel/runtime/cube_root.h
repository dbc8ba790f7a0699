
/* A third of a number's bits, with the exponent's bias put back, is its cube root to within 4%. */
$INLINE $V $rough_cbrt($V a) {
#if $LANES > 1
    $Bits b;
#else
    uint64_t b;
#endif
    memcpy(&b, &a, sizeof a);
    b = (b >> 2) + (b >> 4);
    b += b >> 4;
    b += (b >> 8) + ((uint64_t)0x2a9f7893 << 32);
    memcpy(&a, &b, sizeof a);
    return a;
}
