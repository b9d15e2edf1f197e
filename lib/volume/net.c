#include "volume/net.h"

#include "base/limits.h"

#include <string.h>

// From a voxel's centre, where faces would vanish.
#define LEAST_DISTANCE 0.05
// Smoothing would pull a strand one voxel thick, or such a tunnel, down to a thread.
#define STRAND_OFFSET 0.1f

enum { MAX_CORNERS = 7 };

// The four sides around each side, counter-clockwise as seen from it.
static const int lateral[SIDES][4] = {{2, 4, 3, 5}, {2, 5, 3, 4}, {4, 0, 5, 1},
                                      {4, 1, 5, 0}, {0, 2, 1, 3}, {0, 3, 1, 2}};

// Bit `side` is set where the neighbour is on the other side of the surface.
static unsigned open_sides(const Mask *mask, int at) {
    unsigned sides = 0;
#pragma GCC unroll 6
    for (int side = 0; side < SIDES; side++)
        sides |= (unsigned)(mask->voxels[at + mask_step(mask, side)] ^ mask->voxels[at]) << side;
    return sides;
}

// Without a processor to assume, the compiler would call a function for it.
static int count_sides(unsigned sides) {
    unsigned pairs = (sides & 025) + (sides >> 1 & 025);
    return (int)((pairs & 3) + (pairs >> 2 & 3) + (pairs >> 4));
}

// Whether a voxel with these open sides is part of a strand, or a tunnel, that the axis runs
// across.
static bool is_strand(unsigned sides, int axis) {
    return (sides >> 2 * axis & 3) == 3 && count_sides(sides) >= 4;
}

// Of the inside voxels.
typedef struct {
    int *first;     // crossing
    uint8_t *sides; // those that are open
} Numbering;

// The neighbour of the crossing on the `side` of voxel `at`, towards the side `along`.
static int next_crossing(const Mask *mask, Numbering numbering, int at, int side, int along) {
    int beside = at + mask_step(mask, along), above = beside + mask_step(mask, side);
    if (!mask->voxels[beside]) {
        side = along;
    } else if (!mask->voxels[above]) {
        at = beside;
    } else {
        at = above;
        side = along ^ 1;
    }
    return numbering.first[at] + count_sides(numbering.sides[at] & ((1U << side) - 1));
}

static Crossing crossing_at(const Mask *mask, Numbering numbering, int at, int side,
                            double spacing) {
    float widest = (float)fmax(0.5 - LEAST_DISTANCE / spacing, STRAND_OFFSET);
    Crossing crossing = {.side = side, .least = -widest, .most = widest};
    mask_locate(mask, at, crossing.voxel);
    for (int k = 0; k < 4; k++)
        crossing.next[k] = next_crossing(mask, numbering, at, side, lateral[side][k]);
    int axis = side_axis(side), outer = crossing.voxel[axis] + side_sign(side);
    if (is_strand(numbering.sides[at], axis))
        crossing.least = -STRAND_OFFSET;
    if (outer > 0 && outer < mask->size[axis] - 1 &&
        is_strand(open_sides(mask, at + mask_step(mask, side)), axis))
        crossing.most = STRAND_OFFSET;
    return crossing;
}

bool net_from_mask(Net *net, const Mask *mask, Pool *pool, Error *err) {
    SCOPED_POOL(scratch);
    Numbering numbering = {POOL_RAW(scratch, int, mask->count),
                           POOL_NEW(scratch, uint8_t, mask->count)};
    if (!numbering.first || !numbering.sides)
        return out_of_memory(err);
    net->count = 0;
    for (int at = 0; at < mask->count && net->count <= MAX_VERTICES; at++)
        if (mask->voxels[at]) {
            numbering.first[at] = net->count;
            numbering.sides[at] = (uint8_t)open_sides(mask, at);
            net->count += count_sides(numbering.sides[at]);
        }
    if (net->count > MAX_VERTICES)
        return FAIL(err,
                    "the label's surface is over the limit of %d vertices; resample the volume to "
                    "larger voxels",
                    MAX_VERTICES);
    net->crossings = POOL_RAW(pool, Crossing, net->count);
    net->offsets = POOL_NEW(pool, float, net->count);
    if (!net->crossings || !net->offsets)
        return out_of_memory(err);
    memcpy(net->spacing, mask->spacing, sizeof net->spacing);
    Crossing *crossing = net->crossings;
    for (int at = 0; at < mask->count; at++)
        for (int side = 0; numbering.sides[at] >> side; side++)
            if (numbering.sides[at] >> side & 1)
                *crossing++ = crossing_at(mask, numbering, at, side, net->spacing[side_axis(side)]);
    return true;
}

typedef struct {
    int corner[MAX_CORNERS], count;
} Polygon;

// The polygon to the left of the way from `start` to its neighbour k. Marks its edges in walked.
static Polygon walk_polygon(const Net *net, int start, int k, uint8_t *walked) {
    Polygon polygon = {0};
    for (int at = start; !(walked[at] >> k & 1);) {
        walked[at] |= 1 << k;
        polygon.corner[polygon.count++] = at;
        int left = lateral[net->crossings[at].side][(k + 1) % 4];
        at = net->crossings[at].next[k];
        for (k = 0; lateral[net->crossings[at].side][k] != left;)
            k++;
    }
    return polygon;
}

static bool share_a_slice(const Crossing *a, const Crossing *b) {
    for (int k = 0; k < 3; k++)
        if (k != side_axis(a->side) && k != side_axis(b->side) && a->voxel[k] == b->voxel[k])
            return true;
    return false;
}

// The squared lengths of the diagonals from a corner. A fan from it stays inside its cube and clear
// of itself, unless a diagonal lies in a face of the cube: that costs infinity.
static double fan_cost(const Net *net, const Vec3 *points, const Polygon *polygon, int apex) {
    double cost = 0;
    for (int i = 2; i < polygon->count - 1; i++) {
        int a = polygon->corner[apex], b = polygon->corner[(apex + i) % polygon->count];
        if (share_a_slice(&net->crossings[a], &net->crossings[b]))
            return INFINITY;
        Vec3 diagonal = vec3_sub(points[a], points[b]);
        cost += vec3_dot(diagonal, diagonal);
    }
    return cost;
}

static void add_fan(Mesh *mesh, const Net *net, const Polygon *polygon) {
    int apex = 0;
    double least = INFINITY;
    for (int i = 0; i < polygon->count; i++) {
        double cost = fan_cost(net, mesh->points, polygon, i);
        if (cost < least) {
            least = cost;
            apex = i;
        }
    }
    const int *corner = polygon->corner, count = polygon->count;
    for (int i = 1; i < count - 1; i++)
        mesh->faces[mesh->face_count++] =
            (Face){{corner[apex], corner[(apex + i) % count], corner[(apex + i + 1) % count]}};
}

bool net_triangulate(Mesh *mesh, const Net *net, Pool *pool, Error *err) {
    SCOPED_POOL(scratch);
    uint8_t *walked = POOL_NEW(scratch, uint8_t, net->count);
    if (!walked)
        return out_of_memory(err);
    if (!mesh_init(mesh, net->count, 2 * net->count - 4, pool, err))
        return false;
    for (int i = 0; i < net->count; i++)
        mesh->points[i] = net_point(net, i, net->offsets[i]);
    mesh->face_count = 0;
    for (int i = 0; i < net->count; i++)
        for (int k = 0; k < 4; k++)
            if (!(walked[i] >> k & 1)) {
                Polygon polygon = walk_polygon(net, i, k, walked);
                add_fan(mesh, net, &polygon);
            }
    return true;
}
