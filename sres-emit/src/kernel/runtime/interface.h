
// Writes the outputs at each real root, and returns how many there are. `out` has room for
// MAX_ROOTS * OUTPUT_LEN numbers. `work` has WORK_LEN, need not be cleared, and serves one thread.
static inline int @solve(const double *in_, double *out_, double *work_);
// The same for `count` instances, one in each SIMD lane. `in` and `out` repeat the layout above,
// and `found` gets each instance's number of roots.
static inline void @solve_batch(size_t count_, const double *in_, double *out_, int *found_, double *work_);

// Nothing below is part of the interface.

/* A kernel tests for NaN and takes the errors of its own sums, which fast math would optimise away. */
#if defined(__clang__)
#if defined(__x86_64__) || defined(__i386__) || (defined(__aarch64__) && __clang_major__ >= 17)
#define $FLOAT_CONTROL
#elif defined(__FAST_MATH__) || __FINITE_MATH_ONLY__
#warning "This Clang cannot turn -ffast-math off here, so the solver will lose roots: compile it without that flag"
#endif
#elif defined(__GNUC__)
#if defined(__FAST_MATH__) || defined(__ASSOCIATIVE_MATH__) || defined(__RECIPROCAL_MATH__) || defined(__NO_SIGNED_ZEROS__) || __FINITE_MATH_ONLY__
#define $GCC_OPTIONS
#pragma GCC push_options
#pragma GCC optimize("no-unsafe-math-optimizations", "no-associative-math", "no-reciprocal-math", "no-finite-math-only", "signed-zeros")
#endif
#elif defined(_M_FP_FAST)
#define $FLOAT_CONTROL
#endif
#if defined($FLOAT_CONTROL)
#pragma float_control(precise, on, push)
#endif

#if (defined(__FLT_EVAL_METHOD__) && __FLT_EVAL_METHOD__ == 2) || (defined(FLT_EVAL_METHOD) && FLT_EVAL_METHOD == 2)
#if defined(_MSC_VER) && !defined(__clang__)
#pragma message("warning: x87 arithmetic rounds twice, so the solver will lose roots: compile with /arch:SSE2")
#else
#warning "x87 arithmetic rounds twice, so the solver will lose roots: compile with -msse2 -mfpmath=sse"
#endif
#endif

