
/* The greatest power of two that is at most the size of a normal number, and 1 for any other. */
$INLINE double $power_of_two_f(double a) {
    uint64_t bits_;
    memcpy(&bits_, &a, sizeof a);
    bits_ &= (uint64_t)0x7ff << 52;
    memcpy(&a, &bits_, sizeof a);
    return bits_ - 1 < (uint64_t)0x7fe << 52 ? a : 1.0;
}
#if $LANES > 1
$INLINE $V $power_of_two($V a) {
    a = ($V)(($Bits)a & ((uint64_t)0x7ff << 52));
    return $pick($splat(0.0), a, $pick(a, $splat(DBL_MAX), a, $splat(1.0)), $splat(1.0));
}
#else
#define $power_of_two $power_of_two_f
#endif
