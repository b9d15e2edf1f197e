#include "linalg/blas.h"

#include <cblas.h>
#include <sched.h>
#include <sys/mman.h>
#include <sys/resource.h>

// OpenBLAS and OpenMP count the cores as they load, before main, and OpenBLAS then starts workers
// that spin and take the cores from the rest of a pipe. So the process shows them one core.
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
    openblas_set_num_threads(1);
    if (CPU_COUNT(&all_cores) > 0)
        sched_setaffinity(0, sizeof all_cores, &all_cores);
}

bool blas_ready(Error *err) {
    enum { WORK_SPACE = 160 << 20 };
    struct rlimit limit;
    if (getrlimit(RLIMIT_AS, &limit) != 0 || limit.rlim_cur == RLIM_INFINITY)
        return true;
    void *room = mmap(NULL, WORK_SPACE, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (room == MAP_FAILED)
        return FAIL(err, "out of memory: raise ulimit -v, or lower -j");
    munmap(room, WORK_SPACE);
    // OpenBLAS keeps its work space once it has one, so let it take it while there is room.
    double one = 1, square = 0;
    cblas_dsyrk(CblasRowMajor, CblasLower, CblasNoTrans, 1, 1, 1, &one, 1, 0, &square, 1);
    return true;
}

void blas_multiply(int rows, int columns, int inner, const double *a, Layout a_layout,
                   const double *b, Layout b_layout, double keep, double *c) {
    bool a_turned = a_layout == TRANSPOSED, b_turned = b_layout == TRANSPOSED;
    cblas_dgemm(CblasRowMajor, a_turned ? CblasTrans : CblasNoTrans,
                b_turned ? CblasTrans : CblasNoTrans, rows, columns, inner, 1, a,
                a_turned ? rows : inner, b, b_turned ? inner : columns, keep, c, columns);
}
