#include "harm/equal_area.h"

#include "harm/quadrature.h"
#include "sphere/flow.h"

bool equal_area_samples(Samples *samples, const SphereMap *map, int degree, Pool *pool,
                        Error *err) {
    FacePoint *places;
    if (!face_samples(samples, &places, map, degree, pool, err) ||
        !flow_to_equal_area(map, places, samples->count, err))
        return false;
    for (int i = 0; i < samples->count; i++)
        samples->points[i] = face_point_at(&map->mesh, map->mesh.points, places[i]);
    pool_free(pool, places);
    return true;
}
