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
    double volume = mesh_volume(mesh), voxels = volume / fabs(mat3_det(grid->axes));
    double roughness = mesh_area(mesh) / cbrt(36 * PI * volume * volume); // 1 for a ball
    // Fitted to random surfaces, round and long, on voxels from 1:1 to 10:1. The radial bands of a
    // round shape have little norm.
    double coarseness = pow(voxels, -0.6) * pow(grid_slice_ratio(grid), 0.78);
    error->radial = fmin(1, 0.65 * coarseness * pow(radius.deviation / radius.mean, -0.85));
    error->coord = fmin(1, 0.47 * coarseness * pow(roughness, 1.5));
    return true;
}
