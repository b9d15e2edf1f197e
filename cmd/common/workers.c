#include "cmd/common/workers.h"

#include "base/quota.h"
#include "base/threads.h"
#include "linalg/blas.h"

#include <math.h>
#include <sched.h>
#include <sys/mman.h>
#include <sys/resource.h>

enum { DEFAULT_WORKERS = 8 };

// Of address space for each worker: its stack, its malloc arena and a shape of 100,000 vertices;
// and the work space that OpenBLAS maps, with a margin.
#define WORKER_ROOM ((size_t)256 << 20)
#define BLAS_ROOM ((size_t)144 << 20)

// OpenBLAS keeps a work space once it has mapped it, and lends it to any thread. These are null in
// a command that does not link it.
__attribute__((weak)) void *blas_memory_alloc(int position);
__attribute__((weak)) void blas_memory_free(void *space);

static bool blas_lacks_room;

bool blas_ready(Error *err) {
    return !blas_lacks_room || FAIL_AS(err, ERROR_MEMORY, "out of memory: raise ulimit -v");
}

static bool has_room(size_t size) {
    void *room = mmap(NULL, size, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    return room != MAP_FAILED && munmap(room, size) == 0;
}

static void reserve_for_blas(int count) {
    void *spaces[MAX_THREADS];
    blas_lacks_room = !has_room(count * BLAS_ROOM);
    for (int i = 0; i < count && !blas_lacks_room; i++)
        spaces[i] = blas_memory_alloc(0);
    for (int i = 0; i < count && !blas_lacks_room; i++)
        blas_memory_free(spaces[i]);
}

static void fit_address_space(Workers *workers) {
    struct rlimit limit;
    if (getrlimit(RLIMIT_AS, &limit) != 0 || limit.rlim_cur == RLIM_INFINITY)
        return;
    size_t each = WORKER_ROOM + (blas_memory_alloc ? BLAS_ROOM : 0);
    while (workers->count > 1 && !has_room(workers->count * each))
        *workers = (Workers){workers->count - 1, "the limit on the address space (ulimit -v)"};
    if (blas_memory_alloc)
        reserve_for_blas(workers->count);
}

static int count_cores(void) {
    cpu_set_t cores;
    return sched_getaffinity(0, sizeof cores, &cores) == 0 ? CPU_COUNT(&cores) : 1;
}

Workers workers_fit(int wanted) {
    Workers workers = {wanted > 0 ? wanted : (int)fmin(count_cores(), DEFAULT_WORKERS), NULL};
    double quota = workers.count > 1 ? ceil(cpu_quota("")) : 1;
    // By default, a quota is just another way of counting the cores.
    if (quota < workers.count)
        workers = (Workers){(int)quota, wanted > 0 ? "the CPU quota of this job" : NULL};
    fit_address_space(&workers);
    return workers;
}
