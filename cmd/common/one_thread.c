// Keeps OpenBLAS and CHOLMOD to the calling thread: the commands work on several shapes at once,
// and share the cores with the rest of a pipe. The benchmarks' floors link this file too.
#include <sched.h>

// OpenBLAS counts the cores as it loads, before main, and starts a spinning worker for each. So
// the process shows it one core.
static cpu_set_t all_cores;

static void hide_cores(void) {
    int core = sched_getcpu();
    if (core < 0 || sched_getaffinity(0, sizeof all_cores, &all_cores) != 0)
        return;
    cpu_set_t one = {0};
    CPU_SET(core, &one);
    sched_setaffinity(0, sizeof one, &one);
}

__attribute__((section(".preinit_array"), used)) static void (*before_libraries)(void) = hide_cores;

__attribute__((constructor)) static void restore_cores(void) {
    if (CPU_COUNT(&all_cores) > 0)
        sched_setaffinity(0, sizeof all_cores, &all_cores);
}

// In place of libgomp's, for the floor: CHOLMOD's own factorization opens several regions of four
// threads for each supernode, and libgomp makes a system call for each even on one thread.
void GOMP_parallel(void (*region)(void *), void *data, unsigned threads, unsigned flags);

void GOMP_parallel(void (*region)(void *), void *data, unsigned threads, unsigned flags) {
    (void)threads;
    (void)flags;
    region(data);
}
