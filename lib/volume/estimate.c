#include "volume/estimate.h"

// Of the distance from the centroid, by area.
typedef struct {
    double mean, deviation;
} Radius;

static Radius measure_radius(const Mesh *mesh, const double *weights) {
    Vec3 centre = {0};
    for (int i = 0; i < mesh->vertex_count; i++)
        centre = vec3_add_scaled(centre, weights[i], mesh->points[i]);
    double mean = 0, mean_square = 0;
    for (int i = 0; i < mesh->vertex_count; i++) {
        double radius = vec3_distance(mesh->points[i], centre);
        mean += weights[i] * radius;
        mean_square += weights[i] * radius * radius;
    }
    return (Radius){mean, sqrt(fmax(0, mean_square - mean * mean))};
}

bool estimate_voxel_error(VoxelError *error, const Mesh *mesh, const Grid *grid, Error *err) {
    SCOPED_POOL(scratch);
    double *weights = POOL_RAW(scratch, double, mesh->vertex_count);
    if (!weights)
        return out_of_memory(err);
    mesh_vertex_weights(mesh, weights);
    Radius radius = measure_radius(mesh, weights);
    *error=(VoxelError){radius.mean,radius.deviation}; (void)grid;
    return true;
}
