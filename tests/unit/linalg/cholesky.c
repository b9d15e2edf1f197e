#include "linalg/cholesky.h"

#include "base/random.h"
#include "mesh/icosphere.h"
#include "sphere/laplacian.h"
#include "support/check.h"
#include "support/plain_cholmod.h"

#include <string.h>

TEST(our_solve_matches_cholmods_own) {
    Mesh mesh;
    Metric metric;
    SparseMatrix matrix;
    Random random = {1};
    enum { SIZE = 642 };
    bool fixed[SIZE] = {true};
    double right[SIZE], ours[SIZE], theirs[SIZE];
    for (int i = 0; i < SIZE; i++)
        right[i] = random_normal(&random);
    CHECK(icosphere(&mesh, 3, pool, err) && metric_from_mesh(&metric, &mesh, pool, err));
    CHECK(laplacian_matrix(&matrix, &metric, fixed, pool, err));
    SCOPED(cholesky_free) Cholesky *factor = cholesky_factor(&matrix, err);
    CHECK(factor && cholesky_solve_once(&matrix, right, theirs, err));
    cholesky_solve(factor, right, ours);
    for (int i = 0; i < SIZE; i++)
        CHECK_NEAR(ours[i], theirs[i], 1e-10);
    matrix.value[matrix.start[5]] = -1;
    CHECK(!cholesky_factor(&matrix, err) && strstr(err->message, "positive definite"));
}

// A dense triangle, cut into supernodes of every width up to 9.
TEST(the_solve_kernel_inverts_the_factor_on_every_processor) {
    enum { NODES = 9, SIZE = NODES * (NODES + 1) / 2 };
    Random random = {2};
    int first_column[NODES + 1] = {0}, first_row[NODES + 1] = {0}, first_value[NODES + 1] = {0};
    int rows[NODES * SIZE];
    double values[SIZE * SIZE], lower[SIZE][SIZE] = {0}, right[SIZE], x[SIZE], scratch[SIZE];
    for (int s = 0, r = 0, v = 0; s < NODES; s++) {
        first_column[s + 1] = first_column[s] + s + 1;
        for (int i = first_column[s]; i < SIZE; i++)
            rows[r++] = i;
        for (int j = first_column[s]; j < first_column[s + 1]; j++)
            for (int i = first_column[s]; i < SIZE; i++)
                values[v++] = i < j ? NAN : (lower[i][j] = (i == j) * 9 + random_normal(&random));
        first_row[s + 1] = r;
        first_value[s + 1] = v;
    }
    for (Isa isa = ISA_PLAIN; isa <= isa_best(); isa++) {
        for (int i = 0; i < SIZE; i++)
            x[i] = right[i] = random_normal(&random);
        supernodal_solve(
            isa, &(Supernodes){NODES, first_column, first_row, first_value, rows, values, NULL}, x,
            scratch);
        for (int i = 0; i < SIZE; i++) {
            double product = 0;
            for (int k = 0; k < SIZE * SIZE; k++)
                product += lower[i][k / SIZE] * lower[k % SIZE][k / SIZE] * x[k % SIZE];
            CHECK_NEAR(product, right[i], 1e-12);
        }
    }
}
