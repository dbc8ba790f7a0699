static inline double *$aligned(double *work_) {
    return work_ + (0 - (uintptr_t)work_) % 64 / sizeof(double);
}

static inline int @solve(const double *in_, double *out_, double *work_) {
    return (int)$one_solve_one(in_, out_, $aligned(work_));
}

static inline void @solve_batch(size_t count_, const double *in_, double *out_, int *found_, double *work_) {
    $many_solve_many((ptrdiff_t)count_, in_, out_, found_, $aligned(work_));
}

#if defined($FLOAT_CONTROL)
#pragma float_control(pop)
#elif defined($GCC_OPTIONS)
#pragma GCC pop_options
#endif
