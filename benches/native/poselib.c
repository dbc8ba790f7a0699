/* Calls the C++ solvers inside PoseLib's Linux wheel, so that no Python is in their time.
 *
 * This library is loaded ahead of the wheel's, so the two functions at the end stand in for
 * PoseLib's own. They pass every call on, unless the pose step is to be skipped. */
#define _GNU_SOURCE
#include <dlfcn.h>
#include <stdbool.h>
#include <stddef.h>

/* A std::vector. */
typedef struct {
    void *begin, *end, *capacity;
} vector;

typedef int two_lists(const vector *, const vector *, vector *);
typedef int four_lists(const vector *, const vector *, const vector *, const vector *, vector *);

static bool skip_pose_step;

/* Each scene is `lists` vectors of points. `results` keeps its memory between calls, as in RANSAC. */
void run(void *solver, size_t lists, bool skip, bool clear, size_t count, const vector *scenes,
         vector *results, int *found) {
    skip_pose_step = skip;
    for (size_t i = 0; i < count; i++) {
        const vector *in = scenes + i * lists;
        /* Pairs of cameras own memory, and only their solver can clear a list of them. */
        if (clear) results->end = results->begin;
        found[i] = lists == 2 ? ((two_lists *)solver)(in, in + 1, results)
                              : ((four_lists *)solver)(in, in + 1, in + 2, in + 3, results);
    }
    skip_pose_step = false;
}

/* No solver has more than six arguments, so all go in registers, and spare ones do no harm. */
typedef int any_solver(void *, void *, void *, void *, void *, void *);

/* The first `cleared` of `results` are emptied before each call, as a caller would. */
void run_any(any_solver *solver, size_t count, size_t cleared, void *const (*arguments)[6],
             vector *results, int *found) {
    for (size_t i = 0; i < count; i++) {
        void *const *a = arguments[i];
        for (size_t k = 0; k < cleared; k++) results[k].end = results[k].begin;
        found[i] = solver(a[0], a[1], a[2], a[3], a[4], a[5]);
    }
}

/* The shared-focal solver builds F, E and poses for each root that this function reports. */
#define FOCAL_ROOTS                                                                               \
    "_ZN7poselib31solver_shared_focal_relpose_6ptERKN5Eigen6MatrixIdLin1ELi1ELi0ELin1ELi1EEERNS1_" \
    "ISt7complexIdELi3ELi15ELi0ELi3ELi15EEE"
int focal_roots(const void *, void *) __asm__(FOCAL_ROOTS);
int focal_roots(const void *null_space, void *roots) {
    static int (*own)(const void *, void *);
    if (!own) own = dlsym(RTLD_NEXT, FOCAL_ROOTS);
    int count = own(null_space, roots);
    return skip_pose_step ? 0 : count;
}

/* The generalized solver keeps and refines only the poses that pass this test. */
#define IN_FRONT \
    "_ZN7poselib16check_cheiralityERKNS_10CameraPoseERKN5Eigen6MatrixIdLi3ELi1ELi0ELi3ELi1EEES7_S7_S7_d"
bool in_front(void *, void *, void *, void *, void *, double) __asm__(IN_FRONT);
bool in_front(void *pose, void *a, void *p, void *b, void *q, double depth) {
    static bool (*own)(void *, void *, void *, void *, void *, double);
    if (!own) own = dlsym(RTLD_NEXT, IN_FRONT);
    return !skip_pose_step && own(pose, a, p, b, q, depth);
}
