#include "sphere/metric.h"

#include <string.h>

bool metric_from_mesh(Metric *metric, const Mesh *mesh, Pool *pool, Error *err) {
    int halfedges = 3 * mesh->face_count;
    *metric = (Metric){mesh->vertex_count,
                       mesh->face_count,
                       POOL_COPY(pool, int, mesh->faces, halfedges),
                       halfedge_twins(mesh, pool),
                       POOL_RAW(pool, double, halfedges),
                       POOL_NEW(pool, double, mesh->vertex_count),
                       NO_POLE,
                       POOL_RAW(pool, double, halfedges),
                       POOL_RAW(pool, double, halfedges)};
    if (!metric->tail || !metric->twin || !metric->length || !metric->u || !metric->angle ||
        !metric->cotangent)
        return out_of_memory(err);
    for (int f = 0; f < mesh->face_count; f++) {
        const int *corner = mesh->faces[f].corner;
        for (int k = 2, next = 0; next < 3; k = next++) {
            double length = vec3_distance(mesh->points[corner[k]], mesh->points[corner[next]]);
            if (metric->twin[3 * f + k] == NO_TWIN || !(length > 0 && isfinite(length)))
                return FAIL_AS(err, ERROR_DAMAGED_MESH,
                               "the edge from vertex %d to %d is open or has no length", corner[k],
                               corner[next]);
            metric->length[3 * f + k] = length;
        }
    }
    metric_measure(metric, 0, metric->face_count);
    return true;
}

void metric_measure(Metric *metric, int first_face, int count) {
    measure_faces(isa_best(), metric, first_face, count);
}

void metric_angle_sums(const Metric *metric, double *sums) {
    memset(sums, 0, (size_t)metric->vertex_count * sizeof *sums);
    for (int h = 0; h < 3 * metric->face_count; h += 3) {
        sums[metric->tail[h + 2]] += metric->angle[h];
        sums[metric->tail[h]] += metric->angle[h + 1];
        sums[metric->tail[h + 1]] += metric->angle[h + 2];
    }
}
