/* An emitted kernel behind the three calls that the native library loads.
 * SRES_NAME and SRES_CAPITALS are the prefixes of its symbols. */
#include "emitted.h"

#ifdef _WIN32
#define SRES_EXPORT __declspec(dllexport)
#else
#define SRES_EXPORT __attribute__((visibility("default")))
#endif

#define SRES_PASTE(a, b) a##b
#define SRES_JOIN(a, b) SRES_PASTE(a, b)

SRES_EXPORT void sres_shape(size_t *shape) {
    shape[0] = SRES_JOIN(SRES_CAPITALS, INPUT_LEN);
    shape[1] = SRES_JOIN(SRES_CAPITALS, OUTPUT_LEN);
    shape[2] = SRES_JOIN(SRES_CAPITALS, MAX_ROOTS);
    shape[3] = SRES_JOIN(SRES_CAPITALS, WORK_LEN);
}

SRES_EXPORT int sres_single(const double *in, double *out, double *work) {
    return SRES_JOIN(SRES_NAME, solve)(in, out, work);
}

SRES_EXPORT void sres_batch(size_t count, const double *in, double *out, int *found, double *work) {
    SRES_JOIN(SRES_NAME, solve_batch)(count, in, out, found, work);
}
