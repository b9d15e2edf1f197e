// Apart from quadrature.c, so that only the commands that need the flow link CHOLMOD.

#include "harm/quadrature.h"
#include "sphere/flow.h"

bool equal_area_samples(Samples *samples, const SphereMap *map, Density density, Pool *pool,
                        Error *err) {
    if (!face_samples(samples, map, density, pool, err) ||
        !flow_to_equal_area(map, samples->places, samples->count, err))
        return false;
    for (int i = 0; i < samples->count; i++)
        samples->points[i] = face_point_at(&map->mesh, map->mesh.points, samples->places[i]);
    return true;
}
