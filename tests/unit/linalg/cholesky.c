#include "linalg/cholesky.h"

#include "base/random.h"
#include "linalg/sparse.h"
#include "mesh/icosphere.h"
#include "sphere/laplacian.h"
#include "support/check.h"
#include "support/plain_cholmod.h"

#include <string.h>

static SparseMatrix ball_laplacian(int level, Pool *pool, Error *err) {
    Mesh mesh;
    Metric metric;
    SparseMatrix matrix;
    CHECK(icosphere(&mesh, level, pool, err) && metric_from_mesh(&metric, &mesh, pool, err));
    bool *fixed = POOL_NEW(pool, bool, mesh.vertex_count);
    CHECK(fixed);
    fixed[0] = true;
    CHECK(laplacian_matrix(&matrix, &metric, fixed, pool, err));
    return matrix;
}

// The finest has supernodes that are too wide to stay whole.
TEST(a_solve_matches_cholmods_own_on_every_processor) {
    enum { MOST = 2562 };
    Random random = {1};
    for (int level = 0; level <= 4; level++) {
        SparseMatrix matrix = ball_laplacian(level, pool, err), lower;
        double right[MOST], x[MOST], expected[MOST], scratch[MOST];
        for (int i = 0; i < matrix.size; i++)
            right[i] = random_normal(&random);
        Cholesky factor;
        CHECK(cholesky_solve_once(&matrix, right, expected, err));
        CHECK(cholesky_factor(&factor, &matrix, pool, err));
        const int *order = factor.nodes.order;
        CHECK(sparse_permute(&lower, &matrix, order, pool, err));
        for (Isa isa = ISA_PLAIN; isa <= isa_best(); isa++) {
            bool positive;
            CHECK(supernodal_factor(isa, &factor.nodes, &lower, &positive, err) && positive);
            for (int i = 0; i < matrix.size; i++)
                x[i] = right[order[i]];
            supernodal_solve(isa, &factor.nodes, x, scratch);
            for (int i = 0; i < matrix.size; i++)
                CHECK_NEAR(x[i], expected[order[i]], 1e-9);
        }
        cholesky_solve(&factor, right, right);
        for (int i = 0; i < matrix.size; i++)
            CHECK_NEAR(right[i], expected[i], 1e-9);
    }
}

TEST(a_negative_or_missing_pivot_is_refused) {
    SparseMatrix matrix = ball_laplacian(2, pool, err);
    Cholesky factor;
    for (int i = 0; i < 2; i++) {
        matrix.value[matrix.start[5]] = i == 0 ? -1 : NAN;
        CHECK(!cholesky_factor(&factor, &matrix, pool, err));
        CHECK(strstr(err->message, "positive definite"));
    }
}
