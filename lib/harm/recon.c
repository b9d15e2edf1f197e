#include "harm/recon.h"

#include "harm/basis.h"
#include "mesh/icosphere.h"

int recon_level(int degree) {
    int level = 5;
    while (1 << level < degree)
        level++;
    return level;
}

bool recon_points(const Coef *coef, Vec3 center, const Vec3 *sphere, int count, Vec3 *points,
                  Error *err) {
    SCOPED_POOL(scratch);
    int channels = coef->model->channels;
    double *values = pool_raw(scratch, count, channels * sizeof(double));
    if (!values)
        return out_of_memory(err);
    if (!basis_synthesize(coef, sphere, count, values, err))
        return false;
    for (int i = 0; i < count; i++) {
        const double *at = values + i * channels;
        Vec3 offset =
            coef->model->is_vector ? (Vec3){at[0], at[1], at[2]} : vec3_scale(sphere[i], at[0]);
        points[i] = vec3_add(center, offset);
    }
    return true;
}

bool recon_mesh(Mesh *mesh, const Coef *coef, Vec3 center, int level, Pool *pool, Error *err) {
    return icosphere(mesh, level, pool, err) &&
           recon_points(coef, center, mesh->points, mesh->vertex_count, mesh->points, err) &&
           mesh_validate(mesh, err);
}

bool recon_is_inside_out(const Coef *coord, bool *inside_out, Error *err) {
    enum { LEVEL = 3 }; // fine enough for the sign
    SCOPED_POOL(scratch);
    Mesh surface;
    if (!icosphere(&surface, LEVEL, scratch, err) ||
        !recon_points(coord, (Vec3){0}, surface.points, surface.vertex_count, surface.points, err))
        return false;
    *inside_out = mesh_volume(&surface) < 0;
    return true;
}
