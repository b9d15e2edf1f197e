#include "volume/sample.h"

enum { STEPS_PER_VOXEL = 2, MAX_STEPS = 1000 };

// A surface that is closed at the border of its image may bulge half a voxel beyond that.
static bool covers(const Image *image, Vec3 index) {
    for (int k = 0; k < 3; k++)
        if (!(vec3_at(index, k) >= -1 && vec3_at(index, k) <= image->size[k]))
            return false;
    return true;
}

static double value_at(const Image *image, Vec3 index) {
    size_t low[3];
    double part[3], sum = 0, total = 0;
    for (int k = 0; k < 3; k++) {
        double inside = fmin(fmax(vec3_at(index, k), 0), image->size[k] - 1);
        low[k] = (size_t)inside;
        part[k] = inside - (double)low[k];
    }
    for (int corner = 0; corner < 8; corner++) {
        size_t place = 0;
        double weight = 1;
        for (int k = 2; k >= 0; k--) {
            place = place * (size_t)image->size[k] + low[k] + (corner >> k & 1);
            weight *= corner >> k & 1 ? part[k] : 1 - part[k];
        }
        if (weight > 0 && isfinite(image->voxels[place])) {
            sum += weight * image->voxels[place];
            total += weight;
        }
    }
    return total > 0 ? sum / total : NAN;
}

static double mean_along(const Image *image, Vec3 start, Vec3 span) {
    int steps = 1 + (int)fmin(STEPS_PER_VOXEL * vec3_norm(span), MAX_STEPS), count = 0;
    double sum = 0;
    for (int i = 0; i < steps; i++) {
        Vec3 index = vec3_add_scaled(start, (i + 0.5) / steps, span);
        double value = covers(image, index) ? value_at(image, index) : NAN;
        if (isfinite(value)) {
            sum += value;
            count++;
        }
    }
    return count > 0 ? sum / count : NAN;
}

bool image_sample(const Image *image, const Mesh *mesh, Depth depth, double *values, Error *err) {
    SCOPED_POOL(scratch);
    Vec3 *normals = POOL_RAW(scratch, Vec3, mesh->vertex_count);
    if (!normals)
        return out_of_memory(err);
    mesh_vertex_normals(mesh, normals);
    Mat3 to_index = mat3_inverse(image->grid.axes);
    int outside = 0;
    for (int v = 0; v < mesh->vertex_count; v++) {
        Vec3 index = mat3_apply(to_index, vec3_sub(mesh->points[v], image->grid.origin));
        Vec3 outward = mat3_apply(to_index, normals[v]);
        outside += !covers(image, index);
        values[v] = mean_along(image, vec3_add_scaled(index, depth.from, outward),
                               vec3_scale(outward, depth.to - depth.from));
    }
    return outside == 0 ||
           FAIL(err,
                "the image does not cover the shape: in world coordinates, %d of its %d vertices "
                "lie outside it; check that both have the same space and unit",
                outside, mesh->vertex_count);
}
