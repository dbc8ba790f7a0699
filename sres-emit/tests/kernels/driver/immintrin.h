/* Stands in for the compiler's header: the AVX-512 instructions that kernels use, in plain C. With
 * it, any processor runs the code for eight lanes. */
#include <math.h>

typedef double Eight __attribute__((vector_size(64)));
enum { _CMP_LT_OQ = 17 };

#define EACH_LANE(value) { Eight all; for (int i = 0; i < 8; i++) all[i] = (value); return all; }
static inline Eight _mm512_set1_pd(double a) EACH_LANE(a)
static inline Eight _mm512_abs_pd(Eight a) EACH_LANE(fabs(a[i]))
static inline Eight _mm512_fmadd_pd(Eight a, Eight b, Eight c) EACH_LANE(fma(a[i], b[i], c[i]))
static inline Eight _mm512_fnmadd_pd(Eight a, Eight b, Eight c) EACH_LANE(fma(-a[i], b[i], c[i]))
static inline Eight _mm512_fmsub_pd(Eight a, Eight b, Eight c) EACH_LANE(fma(a[i], b[i], -c[i]))
static inline Eight _mm512_maskz_sqrt_pd(int mask, Eight a) EACH_LANE((mask >> i) & 1 ? sqrt(a[i]) : 0.0)
static inline Eight _mm512_mask_blend_pd(int mask, Eight a, Eight b) EACH_LANE((mask >> i) & 1 ? b[i] : a[i])

static inline int _mm512_cmp_pd_mask(Eight a, Eight b, int comparison) {
    int mask = 0;
    for (int i = 0; i < 8; i++) mask |= (comparison == _CMP_LT_OQ && a[i] < b[i]) << i;
    return mask;
}

#define _mm_set1_pd(a) (a)
#define _mm_sqrt_pd sqrt
#define _mm_cvtsd_f64(a) (a)
