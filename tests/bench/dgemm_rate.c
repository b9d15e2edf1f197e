// Prints the MFLOP that OpenBLAS dgemm does in a second of CPU time on one core.
#include "base/pool.h"
#include "linalg/blas.h"

#include <math.h>
#include <stdio.h>
#include <time.h>

enum { SIDE = 1000, REPEATS = 7 };

int main(void) {
    SCOPED_POOL(pool);
    Error err;
    double *a = POOL_RAW(pool, double, SIDE *SIDE), *product = POOL_NEW(pool, double, SIDE *SIDE);
    if (!a || !product || !blas_ready(&err))
        return 1;
    for (int i = 0; i < SIDE * SIDE; i++)
        a[i] = sin(i);
    double least = INFINITY;
    for (int i = 0; i < REPEATS; i++) {
        clock_t start = clock();
        blas_multiply(SIDE, SIDE, SIDE, a, AS_STORED, a, AS_STORED, 0, product);
        least = fmin(least, (double)(clock() - start) / CLOCKS_PER_SEC);
    }
    printf("%g\n", 2e-6 * SIDE * SIDE * SIDE / least);
    return 0;
}
