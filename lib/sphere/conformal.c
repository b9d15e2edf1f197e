#include "sphere/conformal.h"

#include "sphere/center.h"
#include "sphere/layout.h"

bool conformal_map(SphereMap *map, const Mesh *mesh, Uniformizing how, Pool *pool, Error *err) {
    SCOPED_POOL(scratch);
    Metric metric;
    if (!uniformize(&metric, mesh, how, scratch, err))
        return false;
    *map = (SphereMap){*mesh, POOL_RAW(pool, Vec3, mesh->vertex_count),
                       POOL_RAW(pool, double, mesh->vertex_count)};
    double *weights = POOL_RAW(scratch, double, mesh->vertex_count);
    if (!map->sphere || !map->log_scale || !weights)
        return out_of_memory(err);
    mesh_vertex_weights(mesh, weights);
    Centering centering;
    return layout_on_sphere(&metric, weights, map, err) &&
           map_center(map, weights, &centering, err);
}
