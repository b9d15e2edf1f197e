// The surface of a mask, as the points where it crosses the lines between voxel centres. Each
// crossing lies on the outlines of two slices, so it has four neighbours, and they bound one
// polygon in each cube of eight centres, as in marching cubes. While every crossing stays between
// its two centres, the surface cannot touch itself.
#pragma once

#include "mesh/mesh.h"
#include "volume/mask.h"

typedef struct {
    int voxel[3], side; // an inside voxel, and the side on which its neighbour is outside
    int next[4];        // counter-clockwise from outside; 0 and 2 are on one outline, 1 and 3 too
    float least, most;  // the range of its offset
} Crossing;

typedef struct {
    int count;
    Crossing *crossings;
    float *offsets;    // outward from half way between the two centres, in voxels
    double spacing[3]; // the proportions of a voxel of volume 1, in which net_point measures
} Net;

// All offsets start at 0.
bool net_from_mask(Net *net, const Mask *mask, Pool *pool, Error *err);

static inline double net_finest_spacing(const Net *net) {
    return fmin(net->spacing[0], fmin(net->spacing[1], net->spacing[2]));
}

// The longest side of a voxel over the shortest.
static inline double net_elongation(const Net *net) {
    const double *side = net->spacing;
    return fmax(side[0], fmax(side[1], side[2])) / net_finest_spacing(net);
}

// In voxels, from the centre of voxel (0, 0, 0).
static inline Vec3 crossing_index(const Crossing *crossing, double offset) {
    double out = side_sign(crossing->side) * (0.5 + offset);
    int axis = side_axis(crossing->side);
    return (Vec3){crossing->voxel[0] + (axis == 0) * out, crossing->voxel[1] + (axis == 1) * out,
                  crossing->voxel[2] + (axis == 2) * out};
}

// The same in true proportions.
static inline Vec3 net_point(const Net *net, int crossing, double offset) {
    Vec3 index = crossing_index(&net->crossings[crossing], offset);
    return (Vec3){index.x * net->spacing[0], index.y * net->spacing[1], index.z * net->spacing[2]};
}

// Unlike fminf and fmaxf, this compiles to two instructions.
static inline float clamp_offset(float offset, float least, float most) {
    offset = offset > least ? offset : least;
    return offset < most ? offset : most;
}

// How far a crossing moves along normal when its offset grows by 1.
static inline double net_rise(const Net *net, int crossing, Vec3 normal) {
    int side = net->crossings[crossing].side;
    return side_sign(side) * net->spacing[side_axis(side)] * vec3_at(normal, side_axis(side));
}

// The mesh whose vertices are the net's points, with each polygon cut by short diagonals. The mask
// must have been a ball.
bool net_triangulate(Mesh *mesh, const Net *net, Pool *pool, Error *err);
