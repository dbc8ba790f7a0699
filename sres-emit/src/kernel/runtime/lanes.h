/* A vector V has LANES numbers, as many as the compiler's flags allow. */
#if (defined(__GNUC__) || defined(__clang__)) && !defined(SRES_PORTABLE)
#define $INLINE static inline __attribute__((__always_inline__))
#define $STAGE static __attribute__((__noinline__, __unused__))
#define $ALIGNED __attribute__((__aligned__(64)))
#if defined(__AVX512F__)
#define $LANES 8
#elif defined(__AVX2__) && defined(__FMA__)
#define $LANES 4
#else
#define $LANES 2
#endif
typedef double $V __attribute__((__vector_size__(8 * $LANES), __may_alias__));
typedef uint64_t $Bits __attribute__((__vector_size__(8 * $LANES)));
#else
#define $INLINE static inline
#define $STAGE static inline
#define $ALIGNED
#define $LANES 1
typedef double $V;
#endif

#if defined(__GNUC__) && __GNUC__ >= 8 && !defined(__clang__)
#define $UNROLL _Pragma("GCC unroll 32")
#else
#define $UNROLL
#endif

#define $vectors(memory) (($V *)(void *)(memory))
#define $numbers(memory) ((double *)(void *)(memory))
#define $entry(table, place) ((ptrdiff_t)(table)[place])
#define $listed(list, place) $load((list) + (place))
#define $as_count(count) ((int)(count))
#define $as_number(count) ((double)(count))
#define $as_place(number) ((ptrdiff_t)(number))
#define $local(array) (array)
#define $same(a) (a)
#define $splat_f(a) (a)
#define $abs_f fabs
#if (defined(__GNUC__) || defined(__clang__)) && (defined(__FMA__) || defined(__aarch64__))
#define $fma_f(a, b, c) __builtin_fma(a, b, c)
#define $fnma_f(a, b, c) __builtin_fma(-(a), b, c)
#else
#define $fma_f(a, b, c) ((a) * (b) + (c))
#define $fnma_f(a, b, c) ((c) - (a) * (b))
#endif
$INLINE ptrdiff_t $below_f(double a, double b) { return a < b; }
$INLINE double $pick_f(double a, double b, double less_, double other_) { return a < b ? less_ : other_; }
$INLINE $V $load(const double *from_) { $V a; memcpy(&a, from_, sizeof a); return a; }
$INLINE void $store(double *to_, $V a) { memcpy(to_, &a, sizeof a); }
typedef struct { $V high_, low_; } $DoubleDouble;
$INLINE $DoubleDouble $join($V high_, $V low_) { $DoubleDouble a = {high_, low_}; return a; }
typedef struct { double high_, low_; } $DoubleDoubleF;
$INLINE $DoubleDoubleF $join_f(double high_, double low_) { $DoubleDoubleF a = {high_, low_}; return a; }
/* Older Clangs keep fast math on calls whatever the pragmas say, and would split this one. */
#if defined(__clang__) && !defined(__FMA__) && !defined(__aarch64__)
$INLINE double $product_error_f(double a, double b, double c) { double (*volatile f)(double, double, double) = fma; return f(a, b, -c); }
#else
$INLINE double $product_error_f(double a, double b, double c) { return fma(a, b, -c); }
#endif
#if $LANES > 1
#define $first_lane(a) (a)[0]
#else
#define $first_lane(a) (a)
#endif
#if defined(__GNUC__) || defined(__clang__)
#define $prefetch(p) __builtin_prefetch(p, 1)
#else
#define $prefetch(p) (void)(p)
#endif
$INLINE ptrdiff_t $lowest_bit(ptrdiff_t bits_) {
#if defined(__GNUC__) || defined(__clang__)
    return __builtin_ctz((unsigned)bits_);
#else
    ptrdiff_t place_ = 0;
    while (!((bits_ >> place_) & 1)) place_++;
    return place_;
#endif
}

/* To read the intrinsics would take GCC a quarter of its time on a small kernel. */
#if $LANES == 4 && __GNUC__ >= 9 && !defined(__clang__) && !defined(__INTEL_COMPILER)
#define $X86(name, builtin) __builtin_ia32_##builtin##pd256
#elif $LANES == 4
#include <immintrin.h>
#define $X86(name, builtin) _mm256_##name##_pd
#elif $LANES == 8
#include <immintrin.h>
#define $X86(name, builtin) _mm512_##name##_pd
#endif
#if $LANES > 2
#define $fma $X86(fmadd, vfmadd)
#define $fnma $X86(fnmadd, vfnmadd)
#define $product_error $X86(fmsub, vfmsub)
#else
#define $fma(a, b, c) ((a) * (b) + (c))
#define $fnma(a, b, c) ((c) - (a) * (b))
#define $sqrt_f sqrt
#endif

#if $LANES == 8
#define $splat _mm512_set1_pd
/* Unlike sqrt, this has no branch to set errno. */
$INLINE double $sqrt_f(double a) { return _mm_cvtsd_f64(_mm_sqrt_pd(_mm_set1_pd(a))); }
#define $abs _mm512_abs_pd
#define $sqrt(a) _mm512_maskz_sqrt_pd(255, a)
#define $below(a, b) ((ptrdiff_t)_mm512_cmp_pd_mask(a, b, _CMP_LT_OQ))
#define $pick(a, b, less, other) _mm512_mask_blend_pd(_mm512_cmp_pd_mask(a, b, _CMP_LT_OQ), other, less)
#elif $LANES == 4
$INLINE $V $splat(double a) { $V v = {a, a, a, a}; return v; }
#define $abs(a) $X86(andnot, andn)($splat(-0.0), a)
#define $sqrt $X86(sqrt, sqrt)
#define $sqrt_f(a) $sqrt($splat(a))[0]
#define $less(a, b) (($V)((a) < (b)))
#define $below(a, b) ((ptrdiff_t)$X86(movemask, movmsk)($less(a, b)))
#define $pick(a, b, yes, no) $X86(blendv, blendv)(no, yes, $less(a, b))
#elif $LANES == 2
$INLINE $V $pair(double first_, double second_) { $V a = {first_, second_}; return a; }
$INLINE $V $splat(double a) { return $pair(a, a); }
$INLINE $V $product_error($V a, $V b, $V c) { return $pair($product_error_f(a[0], b[0], c[0]), $product_error_f(a[1], b[1], c[1])); }
$INLINE $V $abs($V a) { return $pair(fabs(a[0]), fabs(a[1])); }
$INLINE $V $sqrt($V a) { return $pair(sqrt(a[0]), sqrt(a[1])); }
$INLINE ptrdiff_t $below($V a, $V b) { return $below_f(a[0], b[0]) | $below_f(a[1], b[1]) << 1; }
$INLINE $V $pick($V a, $V b, $V less_, $V other_) {
    return $pair($pick_f(a[0], b[0], less_[0], other_[0]), $pick_f(a[1], b[1], less_[1], other_[1]));
}
#else
#define $splat(a) (a)
#define $product_error $product_error_f
#define $abs fabs
#define $sqrt sqrt
#define $below $below_f
#define $pick $pick_f
#endif

#define $as_bit(truth) ((ptrdiff_t)(truth))
#define $as_bits(bits) ((uint64_t)(bits))
#if defined(__GNUC__) || defined(__clang__)
#define $count_bits __builtin_popcountll
#define $first_bit __builtin_ctzll
#else
$INLINE ptrdiff_t $count_bits(uint64_t b) { ptrdiff_t n = 0; for (; b; b &= b - 1) n++; return n; }
$INLINE ptrdiff_t $first_bit(uint64_t b) { return $count_bits(~b & (b - 1)); }
#endif

/* A product that is never fused with a sum. Adding zero sees to that, unless fast math drops it. */
#if defined(__clang__) && defined(__FMA__)
$INLINE $V $rounded_product($V a, $V b) { a *= b; __asm__("" : "+v"(a)); return a; }
#else
#define $rounded_product(a, b) $fma(a, b, $splat(0.0))
#endif
