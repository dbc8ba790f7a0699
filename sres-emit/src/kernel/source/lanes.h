/* A vector V has LANES numbers, as many as the compiler's flags allow. */
#if defined(__GNUC__) && !defined(SRES_PORTABLE)
#define $INLINE static inline __attribute__((always_inline))
#define $STAGE static __attribute__((noinline, unused))
#define $ALIGNED __attribute__((aligned(64)))
#if defined(__AVX512F__)
#define $LANES 8
#define $X86(name) _mm512_##name##_pd
#elif defined(__AVX2__) && defined(__FMA__)
#define $LANES 4
#define $X86(name) _mm256_##name##_pd
#else
#define $LANES 2
#endif
typedef double $V __attribute__((vector_size(8 * $LANES), may_alias));
#else
#define $INLINE static inline
#define $STAGE static inline
#define $ALIGNED
#define $LANES 1
typedef double $V;
#endif

#if defined(__GNUC__) && __GNUC__ >= 8 && !defined(__clang__)
#define $UNROLL _Pragma("GCC unroll 8")
#else
#define $UNROLL
#endif

#define $vectors(memory) (($V *)(void *)(memory))
#define $numbers(memory) ((double *)(void *)(memory))
#define $entry(table, place) ((ptrdiff_t)(table)[place])
#define $listed(list, place) $load(*(list) + (place))
#define $as_count(count) ((int)(count))
#define $as_number(count) ((double)(count))
#define $as_place(number) ((ptrdiff_t)(number))
#define $counts(array) (array)
#define $same(a) (a)
#define $splat_f(a) (a)
#define $abs_f fabs
#define $sin_f sin
#define $cos_f cos
#if defined(__GNUC__) && (defined(__FMA__) || defined(__aarch64__))
#define $fma_f(a, b, c) __builtin_fma(a, b, c)
#define $fnma_f(a, b, c) __builtin_fma(-(a), b, c)
#else
#define $fma_f(a, b, c) ((a) * (b) + (c))
#define $fnma_f(a, b, c) ((c) - (a) * (b))
#endif
$INLINE ptrdiff_t $below_f(double a, double b) { return a < b; }
$INLINE double $pick_f(double a, double b, double less, double other) { return a < b ? less : other; }
$INLINE $V $load(const double *from) { $V a; memcpy(&a, from, sizeof a); return a; }
$INLINE void $store(double *to, $V a) { memcpy(to, &a, sizeof a); }
typedef struct { $V high, low; } $Long;
$INLINE $Long $join($V high, $V low) { $Long a = {high, low}; return a; }
typedef struct { double high, low; } $LongF;
$INLINE $LongF $join_f(double high, double low) { $LongF a = {high, low}; return a; }
$INLINE double $product_error_f(double a, double b, double c) { return fma(a, b, -c); }
#if $LANES > 1
#define $first_lane(a) (a)[0]
#else
#define $first_lane(a) (a)
#endif
$INLINE ptrdiff_t $lowest_bit(ptrdiff_t bits) {
#if defined(__GNUC__)
    return __builtin_ctz((unsigned)bits);
#else
    ptrdiff_t place = 0;
    while (!((bits >> place) & 1)) place++;
    return place;
#endif
}
$INLINE $V $each($V a, double (*function)(double)) {
    double lanes[$LANES];
    memcpy(lanes, &a, sizeof a);
    for (int lane = 0; lane < $LANES; lane++) lanes[lane] = function(lanes[lane]);
    return $load(lanes);
}
#define $sin(a) $each(a, sin)
#define $cos(a) $each(a, cos)

#if $LANES > 2
#include <immintrin.h>
#define $splat $X86(set1)
#define $fma $X86(fmadd)
#define $fnma $X86(fnmadd)
#define $product_error $X86(fmsub)
/* Unlike sqrt, this has no branch to set errno. */
$INLINE double $sqrt_f(double a) { return _mm_cvtsd_f64(_mm_sqrt_pd(_mm_set1_pd(a))); }
#else
#define $fma(a, b, c) ((a) * (b) + (c))
#define $fnma(a, b, c) ((c) - (a) * (b))
#define $sqrt_f sqrt
#endif

#if $LANES == 8
#define $abs _mm512_abs_pd
#define $sqrt(a) _mm512_maskz_sqrt_pd(255, a)
#define $below(a, b) ((ptrdiff_t)_mm512_cmp_pd_mask(a, b, _CMP_LT_OQ))
#define $pick(a, b, less, other) _mm512_mask_blend_pd(_mm512_cmp_pd_mask(a, b, _CMP_LT_OQ), other, less)
#elif $LANES == 4
#define $abs(a) _mm256_andnot_pd(_mm256_set1_pd(-0.0), a)
#define $sqrt _mm256_sqrt_pd
#define $below(a, b) ((ptrdiff_t)_mm256_movemask_pd(_mm256_cmp_pd(a, b, _CMP_LT_OQ)))
#define $pick(a, b, less, other) _mm256_blendv_pd(other, less, _mm256_cmp_pd(a, b, _CMP_LT_OQ))
#elif $LANES == 2
$INLINE $V $pair(double first, double second) { $V a = {first, second}; return a; }
$INLINE $V $splat(double a) { return $pair(a, a); }
$INLINE $V $product_error($V a, $V b, $V c) { return $pair(fma(a[0], b[0], -c[0]), fma(a[1], b[1], -c[1])); }
$INLINE $V $abs($V a) { return $pair(fabs(a[0]), fabs(a[1])); }
$INLINE $V $sqrt($V a) { return $pair(sqrt(a[0]), sqrt(a[1])); }
$INLINE ptrdiff_t $below($V a, $V b) { return $below_f(a[0], b[0]) | $below_f(a[1], b[1]) << 1; }
$INLINE $V $pick($V a, $V b, $V less, $V other) {
    return $pair($pick_f(a[0], b[0], less[0], other[0]), $pick_f(a[1], b[1], less[1], other[1]));
}
#else
#define $splat(a) (a)
#define $product_error(a, b, c) fma(a, b, -(c))
#define $abs fabs
#define $sqrt sqrt
#define $below $below_f
#define $pick $pick_f
#endif
