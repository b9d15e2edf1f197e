#include "linalg/rough_factor.h"

#include "linalg/array.h"
#include "sphere/laplacian.h"
#include "support/meshes.h"

// The levels give supernodes of every width from one column to several chunks.
TEST(it_solves_as_the_exact_factor_does_on_every_processor) {
    Random random = {1};
    for (int level = 0; level <= 4; level++) {
        Mesh mesh;
        Metric metric;
        SparseMatrix matrix;
        CHECK(icosphere(&mesh, level, pool, err));
        int size = mesh.vertex_count;
        bool *fixed = POOL_NEW(pool, bool, size);
        double *right = POOL_NEW(pool, double, 3 * size);
        CHECK(fixed && right);
        double *exact = right + size, *rounded = exact + size;
        fixed[3] = true;
        for (int v = 0; v < size; v++) {
            right[v] = random_normal(&random);
            mesh.points[v].z *= 3;
        }
        CHECK(metric_from_mesh(&metric, &mesh, pool, err));
        CHECK(laplacian_matrix(&matrix, &metric, fixed, pool, err));
        Cholesky factor;
        CHECK(cholesky_factor(&factor, &matrix, pool, err));
        cholesky_solve(&factor, right, exact);
        double tolerance = 2e-5 * array_peak(exact, size);
        for (Isa isa = ISA_PLAIN; isa <= isa_best(); isa++) {
            RoughFactor rough;
            CHECK(rough_factor_init(isa, &rough, &factor, pool, err));
            rough_factor_solve(isa, &rough, right, rounded);
            for (int v = 0; v < size; v++)
                CHECK_NEAR(rounded[v], exact[v], tolerance);
        }
    }
}
