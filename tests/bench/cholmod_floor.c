// Prints the CPU seconds of one CHOLMOD analysis, factorization and solve of the cotangent
// Laplacian, summed over the meshes of a stream. Each is the least of several runs.
#include "sphere/laplacian.h"
#include "stream/geometry.h"
#include "stream/shs.h"
#include "support/plain_cholmod.h"

#include <malloc.h>
#include <stdio.h>
#include <time.h>

static bool add_floor(const Record *record, double *seconds, Error *err) {
    SCOPED_POOL(pool);
    Mesh mesh;
    Metric metric;
    SparseMatrix matrix;
    if (!record_get_mesh(record, &mesh, err) || !metric_from_mesh(&metric, &mesh, pool, err))
        return false;
    bool *fixed = POOL_NEW(pool, bool, mesh.vertex_count);
    double *right = POOL_NEW(pool, double, mesh.vertex_count), least = INFINITY;
    double *solution = POOL_NEW(pool, double, mesh.vertex_count);
    if (!fixed || !right || !solution)
        return out_of_memory(err);
    fixed[0] = true;
    mesh_vertex_weights(&mesh, right);
    if (!laplacian_matrix(&matrix, &metric, fixed, pool, err))
        return false;
    for (int run = 0; run < (mesh.vertex_count > 100000 ? 3 : 5); run++) {
        clock_t start = clock();
        if (!cholesky_solve_once(&matrix, right, solution, err))
            return false;
        least = fmin(least, (double)(clock() - start) / CLOCKS_PER_SEC);
    }
    *seconds += least;
    return true;
}

int main(int argc, char **argv) {
    // As in the commands, freed memory is kept, and a later run finds its pages mapped.
    mallopt(M_MMAP_THRESHOLD, 32 << 20);
    mallopt(M_TRIM_THRESHOLD, 128 << 20);
    Error err = {.message = "usage: cholmod_floor STREAM"};
    SCOPED(input_close) Input *input = argc == 2 ? input_open(argv[1], &err) : NULL;
    ShsReader reader = {.input = input};
    ShsResult result = input ? SHS_RECORD : SHS_BROKEN;
    double seconds = 0;
    while (result == SHS_RECORD) {
        SCOPED(record_clear) Record record = {0};
        result = shs_read(&reader, &record, &err);
        if (result == SHS_RECORD && !add_floor(&record, &seconds, &err))
            result = SHS_BROKEN;
    }
    if (result == SHS_BROKEN)
        fprintf(stderr, "%s\n", err.message);
    else
        printf("%g\n", seconds);
    return result == SHS_BROKEN;
}
