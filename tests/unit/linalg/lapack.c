#include "linalg/blas.h"

#include "base/random.h"
#include "linalg/array.h"
#include "support/check.h"

static void check_svd(int rows, int columns, Pool *pool, Error *err) {
    Random random = {DEFAULT_SEED};
    int k = rows < columns ? rows : columns, size = rows * columns;
    double *a = POOL_NEW(pool, double, size), *values = POOL_NEW(pool, double, k);
    double *u = POOL_NEW(pool, double, size), *vt = POOL_NEW(pool, double, size);
    for (int i = 0; i < size; i++)
        a[i] = random_normal(&random);
    CHECK(lapack_svd(rows, columns, POOL_COPY(pool, double, a, size), u, values, vt, err));
    for (int i = 0; i < size; i++) {
        double sum = 0;
        for (int j = 0; j < k; j++)
            sum += u[i / columns * k + j] * values[j] * vt[j * columns + i % columns];
        CHECK_NEAR(sum, a[i], 1e-12);
    }
    for (int i = 0; i < k; i++) {
        CHECK(i == 0 || values[i] <= values[i - 1]);
        for (int j = 0; j < k; j++)
            CHECK_NEAR(array_dot(vt + i * columns, vt + j * columns, columns), i == j, 1e-13);
    }
}

TEST(factors_tall_and_wide_matrices) {
    check_svd(40, 7, pool, err);
    check_svd(5, 33, pool, err);
    check_svd(1, 1, pool, err);
}
