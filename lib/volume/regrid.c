#include "volume/regrid.h"

#include "base/buffer.h"
#include "volume/surface.h"

#include <stdlib.h>

// Where a row of voxels passes through the surface: x is the first voxel beyond.
typedef struct {
    int x, y, z;
} RowCrossing;

static int in_storage_order(const void *first, const void *second) {
    const RowCrossing *a = first, *b = second;
    return a->z != b->z ? a->z - b->z : a->y != b->y ? a->y - b->y : a->x - b->x;
}

// Twice the area of the row, a and b as seen along x. Swapping a and b negates it exactly, so a row
// cannot slip between two faces.
static double area_across(int y, int z, Vec3 a, Vec3 b) {
    return (a.y - y) * (b.z - z) - (a.z - z) * (b.y - y);
}

static void add_row_crossings(Buffer *crossings, Vec3 a, Vec3 b, Vec3 c) {
    int first_y = (int)ceil(fmin(a.y, fmin(b.y, c.y))), last_y = (int)fmax(a.y, fmax(b.y, c.y));
    int first_z = (int)ceil(fmin(a.z, fmin(b.z, c.z))), last_z = (int)fmax(a.z, fmax(b.z, c.z));
    for (int z = first_z; z <= last_z; z++)
        for (int y = first_y; y <= last_y; y++) {
            double u = area_across(y, z, b, c), v = area_across(y, z, c, a),
                   w = area_across(y, z, a, b);
            if ((u > 0 && v > 0 && w > 0) || (u < 0 && v < 0 && w < 0)) {
                RowCrossing crossing = {(int)ceil((u * a.x + v * b.x + w * c.x) / (u + v + w)), y,
                                        z};
                buffer_add(crossings, &crossing, sizeof crossing);
            }
        }
}

// The voxels whose centres lie inside a surface whose points are voxel indices.
static bool region_inside(Region *region, const Mesh *mesh, Pool *pool, Error *err) {
    SCOPED_BUFFER(found);
    for (int f = 0; f < mesh->face_count; f++) {
        const int *corner = mesh->faces[f].corner;
        add_row_crossings(found, mesh->points[corner[0]], mesh->points[corner[1]],
                          mesh->points[corner[2]]);
    }
    RowCrossing *crossings = (RowCrossing *)found->data;
    size_t count = found->size / sizeof *crossings;
    *region = (Region){POOL_RAW(pool, Run, count / 2 + 1), 0};
    if (!region->runs || found->failed)
        return out_of_memory(err);
    if (count > 0)
        qsort(crossings, count, sizeof *crossings, in_storage_order);
    for (size_t i = 0; i + 1 < count; i++) {
        RowCrossing in = crossings[i], out = crossings[i + 1];
        if (in.y != out.y || in.z != out.z)
            continue;
        if (out.x > in.x)
            region_append(region, (Run){in.x, in.y, in.z, out.x - in.x});
        i++;
    }
    return true;
}

// Turns the points into indices of the grid, renumbered to start just below them.
static bool move_to_indices(Mesh *mesh, Grid *shifted, const Grid *grid, Error *err) {
    Mat3 inverse = mat3_inverse(grid->axes);
    Vec3 low = {INFINITY, INFINITY, INFINITY}, high = vec3_scale(low, -1);
    bool finite = true;
    for (int i = 0; i < mesh->vertex_count; i++) {
        Vec3 p = mesh->points[i] = mat3_apply(inverse, vec3_sub(mesh->points[i], grid->origin));
        finite = finite && vec3_norm(p) < MAX_MASK_VOXELS;
        low = (Vec3){fmin(low.x, p.x), fmin(low.y, p.y), fmin(low.z, p.z)};
        high = (Vec3){fmax(high.x, p.x), fmax(high.y, p.y), fmax(high.z, p.z)};
    }
    Vec3 size = vec3_sub(high, low);
    if (!finite || (size.x + 1) * (size.y + 1) * (size.z + 1) > MAX_MASK_VOXELS)
        return FAIL(err, "the surface does not fit the voxel grid that its record names");
    Vec3 corner = {floor(low.x), floor(low.y), floor(low.z)};
    for (int i = 0; i < mesh->vertex_count; i++)
        mesh->points[i] = vec3_sub(mesh->points[i], corner);
    *shifted = (Grid){grid->axes, grid_point(grid, corner)};
    return true;
}

bool regrid_surface(Mesh *again, const Mesh *mesh, const Grid *grid, Pool *pool, Error *err) {
    SCOPED_POOL(scratch);
    Mesh indices;
    Grid shifted;
    Region region;
    if (!mesh_copy(&indices, mesh, scratch, err) ||
        !move_to_indices(&indices, &shifted, grid, err) ||
        !region_inside(&region, &indices, scratch, err))
        return false;
    if (region.count == 0)
        return FAIL(err, "the shape is so thin that it vanishes between the voxels");
    Mask ball;
    VoxelChanges changes;
    return ball_from_region(&ball, &changes, &region, &shifted, scratch, err) &&
           surface_from_ball(again, &ball, pool, err);
}
