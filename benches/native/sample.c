/* Notes where the calling thread is, 10,000 times a second. It needs no permission, unlike perf. */
#define _GNU_SOURCE
#include <dlfcn.h>
#include <signal.h>
#include <stdint.h>
#include <time.h>
#include <ucontext.h>
#include <unistd.h>

static uintptr_t *places;
static volatile size_t count;
static size_t room;
static timer_t timer;

static void note(int signal, siginfo_t *info, void *context) {
    (void)signal, (void)info;
    mcontext_t *registers = &((ucontext_t *)context)->uc_mcontext;
#ifdef __aarch64__
    if (count < room) places[count++] = registers->pc;
#else
    if (count < room) places[count++] = (uintptr_t)registers->gregs[REG_RIP];
#endif
}

/* Returns 0 if the timer runs. */
int start(uintptr_t *to, size_t length) {
    struct sigaction action = {.sa_sigaction = note, .sa_flags = SA_SIGINFO | SA_RESTART};
    struct sigevent event = {.sigev_notify = SIGEV_THREAD_ID, .sigev_signo = SIGPROF};
    struct itimerspec period = {{0, 100000}, {0, 100000}};
    event._sigev_un._tid = gettid();
    places = to, room = length, count = 0;
    return sigaction(SIGPROF, &action, NULL) || timer_create(CLOCK_MONOTONIC, &event, &timer) ||
           timer_settime(timer, 0, &period, NULL);
}

/* Keeps the places in the library of `function`, as offsets in it, and returns how many they are. */
size_t stop(void *function) {
    Dl_info own, other;
    size_t kept = 0;
    timer_delete(timer);
    dladdr(function, &own);
    for (size_t i = 0; i < count; i++)
        if (dladdr((void *)places[i], &other) && other.dli_fbase == own.dli_fbase)
            places[kept++] = places[i] - (uintptr_t)own.dli_fbase;
    return kept;
}
