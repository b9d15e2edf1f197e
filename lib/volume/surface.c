#include "volume/surface.h"

#include "volume/smooth.h"

#include <string.h>

enum { INFLATIONS = 3, MAX_VOLUME_STEPS = 20 };
// Slices over this many times as thick as their voxels are wide can leave much volume to be made
// up.
#define THICK_SLICES 1.4
// A move along the normal by this share of the finest spacing, over the elongation, makes no
// spikes.
#define SAFE_MOVE 0.7
#define VOLUME_TOLERANCE 1e-5
// A line that grazes the surface would have to slide far to follow it.
#define LEAST_RISE 0.3

bool ball_from_region(Mask *ball, VoxelChanges *changes, const Region *region, const Grid *grid,
                      Pool *pool, Error *err) {
    SCOPED_POOL(scratch);
    Region *pieces;
    int count;
    if (!region_split(&pieces, &count, region, scratch, err))
        return false;
    changes->voxels = region_voxels(region);
    changes->stray_pieces = count - 1;
    changes->stray_voxels = changes->voxels - region_voxels(&pieces[0]);
    return mask_from_region(ball, &pieces[0], grid, pool, err) &&
           mask_make_ball(ball, &changes->ball, err);
}

// Each is the derivative of the mesh's volume by the vertex's position.
static void vertex_area_vectors(Vec3 *vectors, const Mesh *mesh) {
    memset(vectors, 0, (size_t)mesh->vertex_count * sizeof *vectors);
    for (int f = 0; f < mesh->face_count; f++) {
        Face face = mesh->faces[f];
        Vec3 normal = face_normal(mesh->points, face);
        for (int k = 0; k < 3; k++)
            vectors[face.corner[k]] = vec3_add_scaled(vectors[face.corner[k]], 1.0 / 6, normal);
    }
}

// The outlines of thick slices cannot follow a long move along the normal, and would stand out as
// spikes. So what a short one cannot add or take away is left to a pressure, which bends the
// surface between them.
static bool inflate(Mesh *mesh, Net *net, double volume, Error *err) {
    SCOPED_POOL(scratch);
    Vec3 *areas = POOL_RAW(scratch, Vec3, net->count);
    double *rates = POOL_RAW(scratch, double, net->count);
    if (!areas || !rates)
        return out_of_memory(err);
    for (int round = 0; round < INFLATIONS; round++) {
        double lack = volume - mesh_volume(mesh);
        double safe = SAFE_MOVE * net_finest_spacing(net) / net_elongation(net) * mesh_area(mesh);
        if (fabs(lack) < safe)
            break;
        vertex_area_vectors(areas, mesh);
        for (int i = 0; i < net->count; i++)
            rates[i] = net_rise(net, i, areas[i]);
        if (!net_inflate(net, rates, lack - copysign(safe / 2, lack), err))
            return false;
        for (int i = 0; i < net->count; i++)
            mesh->points[i] = net_point(net, i, net->offsets[i]);
    }
    return true;
}

// Moves the surface along its normal, by one distance everywhere, until it holds that volume.
static bool restore_volume(Mesh *mesh, Net *net, double volume, Error *err) {
    SCOPED_POOL(scratch);
    Vec3 *areas = POOL_RAW(scratch, Vec3, net->count);
    double *slides = POOL_RAW(scratch, double, net->count);
    if (!areas || !slides)
        return out_of_memory(err);
    for (int step = 0; step < MAX_VOLUME_STEPS; step++) {
        double lack = volume - mesh_volume(mesh);
        if (fabs(lack) < VOLUME_TOLERANCE * volume)
            break;
        vertex_area_vectors(areas, mesh);
        double growth = 0;
        for (int i = 0; i < net->count; i++) {
            double gain = net_rise(net, i, areas[i]);
            slides[i] = 1 / fmax(gain / vec3_norm(areas[i]), LEAST_RISE);
            growth += slides[i] * gain;
        }
        double distance = lack / growth;
        for (int i = 0; i < net->count; i++) {
            float offset = net->offsets[i] + (float)(distance * slides[i]);
            net->offsets[i] = clamp_offset(offset, net->crossings[i].least, net->crossings[i].most);
            mesh->points[i] = net_point(net, i, net->offsets[i]);
        }
    }
    return true;
}

bool surface_from_ball(Mesh *mesh, const Mask *ball, Pool *pool, Error *err) {
    SCOPED_POOL(scratch);
    Net net;
    if (!net_from_mask(&net, ball, scratch, err) || !net_smooth(&net, err))
        return false;
    int voxels = 0;
    for (int at = 0; at < ball->count; at++)
        voxels += ball->voxels[at];
    double volume = voxels * net.spacing[0] * net.spacing[1] * net.spacing[2];
    if (!net_triangulate(mesh, &net, pool, err) ||
        (net_elongation(&net) > THICK_SLICES && !inflate(mesh, &net, volume, err)) ||
        !restore_volume(mesh, &net, volume, err))
        return false;
    for (int i = 0; i < net.count; i++)
        mesh->points[i] =
            grid_point(&ball->grid, crossing_index(&net.crossings[i], net.offsets[i]));
    if (mat3_det(ball->grid.axes) < 0)
        mesh_reverse_winding(mesh);
    return true;
}
