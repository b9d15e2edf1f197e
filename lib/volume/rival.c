// The ball is made again, with the surroundings of the first repairs moving before all else. Fronts
// then meet there only where they have no choice, as in a handle that lies wholly within them.
#include "volume/rival.h"

#include "volume/front.h"

// The reach of those surroundings, over the cube root of the label's volume.
#define NEAR 0.4
// A repair of up to so many times the voxels is about as cheap.
enum { CLOSE = 2, HALF_DEPTH = 128 };

typedef struct {
    int at, origin;
} Reached;

static double distance_between(const Mask *mask, int a, int b) {
    int p[3], q[3];
    mask_locate(mask, a, p);
    mask_locate(mask, b, q);
    return vec3_norm((Vec3){(p[0] - q[0]) * mask->spacing[0], (p[1] - q[1]) * mask->spacing[1],
                            (p[2] - q[2]) * mask->spacing[2]});
}

// Spreads VISITED that far from the voxels that have it, on their side of the label's surface.
static bool mark_surroundings(Mask *mask, double reach, Error *err) {
    SCOPED_BUFFER(queue);
    for (int at = 0; at < mask->count; at++)
        if (mask->voxels[at] & VISITED)
            buffer_add(queue, &(Reached){at, at}, sizeof(Reached));
    for (size_t i = 0; i < queue->size / sizeof(Reached); i++) {
        Reached from = ((const Reached *)queue->data)[i];
        for (int side = 0; side < SIDES; side++) {
            int at = from.at + mask_step(mask, side);
            if ((mask->voxels[at] | VISITED) != mask->voxels[from.at] ||
                mask->voxels[at] & VISITED || !mask_is_interior(mask, at) ||
                distance_between(mask, at, from.origin) > reach)
                continue;
            mask->voxels[at] |= VISITED;
            buffer_add(queue, &(Reached){at, from.origin}, sizeof(Reached));
        }
    }
    return buffer_ok(queue, err);
}

static void put_surroundings_first(Front *front) {
    for (int at = 0; at < front->mask->count; at++) {
        int depth = front->depth[at] < HALF_DEPTH ? front->depth[at] : HALF_DEPTH - 1;
        front->depth[at] =
            (uint8_t)(front->mask->voxels[at] & VISITED ? HALF_DEPTH + depth : depth);
    }
}

static void fill_box(Mask *mask) {
    for (int z = 1; z < mask->size[2] - 1; z++)
        for (int y = 1; y < mask->size[1] - 1; y++)
            for (int x = 1; x < mask->size[0] - 1; x++)
                mask->voxels[x + y * mask->stride[1] + z * mask->stride[2]] |= IN_BALL;
}

static bool find_rival(bool *doubtful, const Mask *first, bool of_cuts, size_t voxels, size_t cost,
                       Error *err) {
    SCOPED_POOL(scratch);
    SCOPED_BUFFER(moves);
    bool (*is_changed)(uint8_t) = of_cuts ? is_left_out : is_added;
    Mask mask = *first;
    mask.voxels = POOL_RAW(scratch, uint8_t, mask.count);
    if (!mask.voxels)
        return out_of_memory(err);
    // The repairs of the other kind stay.
    for (int at = 0; at < mask.count; at++)
        if (is_changed(first->voxels[at]))
            mask.voxels[at] = VISITED | (first->voxels[at] & WANTED);
        else
            mask.voxels[at] = first->voxels[at] & IN_BALL ? WANTED : 0;
    Front front;
    if (!mark_surroundings(&mask, NEAR * cbrt((double)voxels), err) ||
        !front_init(&front, &mask, moves, scratch, err))
        return false;
    int seed = front_deepest(&front);
    put_surroundings_first(&front);
    if (of_cuts) {
        front_grow(&front, seed);
    } else {
        fill_box(&mask);
        front_shrink(&front);
    }
    size_t near = 0, far = 0;
    for (int at = 0; at < mask.count; at++)
        if (is_changed(mask.voxels[at])) {
            near += (mask.voxels[at] & VISITED) != 0;
            far += !(mask.voxels[at] & VISITED);
        }
    *doubtful |= far > 0 && near < cost && far <= CLOSE * (cost - near);
    return buffer_ok(moves, err);
}

bool find_rival_cut(bool *doubtful, const Mask *mask, size_t voxels, size_t cost, Error *err) {
    return cost == 0 || *doubtful || find_rival(doubtful, mask, true, voxels, cost, err);
}

bool find_rival_plug(bool *doubtful, const Mask *mask, size_t voxels, size_t cost, Error *err) {
    return cost == 0 || *doubtful || find_rival(doubtful, mask, false, voxels, cost, err);
}
