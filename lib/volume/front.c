#include "volume/front.h"

// Depth orders the voxels; near the surface, where it tells too few apart, so does the number of
// neighbours on the same side.
enum { SHALLOW = 3, PRIORITIES = (SHALLOW + 1) * BLOCK_VOXELS + UINT8_MAX + 1 };

// Voxel 0 never moves, so it stands for none.
struct FrontList {
    int first, last;
};

static uint8_t one_deeper(uint8_t depth, uint8_t a, uint8_t b, uint8_t c) {
    uint8_t least = a < b ? a : b;
    least = least < c ? least : c;
    return least < depth ? least + 1 : depth;
}

static void measure_depth(uint8_t *depth, const Mask *mask) {
    int row = mask->stride[1], slice = mask->stride[2];
    for (int at = 0; at < slice; at++)
        depth[at] = depth[mask->count - 1 - at] = UINT8_MAX;
    for (int at = slice; at < mask->count - slice; at++) {
        const uint8_t *v = mask->voxels + at;
        int differing = (*v ^ v[-1]) | (*v ^ v[1]) | (*v ^ v[-row]) | (*v ^ v[row]) |
                        (*v ^ v[-slice]) | (*v ^ v[slice]);
        depth[at] = one_deeper(differing & WANTED ? 1 : UINT8_MAX, depth[at - 1], depth[at - row],
                               depth[at - slice]);
    }
    for (int at = mask->count - slice - 1; at >= slice; at--)
        depth[at] = one_deeper(depth[at], depth[at + 1], depth[at + row], depth[at + slice]);
}

bool front_init(Front *front, Mask *mask, Buffer *moves, Pool *pool, Error *err) {
    *front = (Front){.mask = mask,
                     .moves = moves,
                     .depth = POOL_RAW(pool, uint8_t, mask->count),
                     .lists = POOL_NEW(pool, struct FrontList, PRIORITIES),
                     .next = POOL_RAW(pool, int, mask->count)};
    if (!front->depth || !front->lists || !front->next)
        return out_of_memory(err);
    measure_depth(front->depth, mask);
    return true;
}

// Which voxels around this one have the flag.
static inline Block block_around(const Front *front, int voxel, unsigned flag) {
    Block block = 0;
    for (int k = 0; k < BLOCK_VOXELS; k += 3) {
        const uint8_t *row = front->mask->voxels + voxel + front->mask->around[k];
        block |= ((row[0] & flag) | (row[1] & flag) << 1 | (row[2] & flag) << 2) / flag << k;
    }
    return block;
}

static int priority_of(const Front *front, int voxel) {
    int depth = front->depth[voxel];
    if (depth > SHALLOW)
        return (SHALLOW + 1) * BLOCK_VOXELS + depth;
    Block wanted = block_around(front, voxel, WANTED);
    Block alike = wanted & BLOCK_CENTRE ? wanted : ~wanted;
    return depth * BLOCK_VOXELS + __builtin_popcount(alike & BLOCK_26);
}

void front_offer(Front *front, int voxel) {
    uint8_t *flags = &front->mask->voxels[voxel];
    if (*flags & QUEUED)
        return;
    *flags |= MOVABLE | QUEUED;
    int priority = priority_of(front, voxel);
    struct FrontList *list = &front->lists[priority];
    if (list->first)
        front->next[list->last] = voxel;
    else
        list->first = voxel;
    list->last = voxel;
    front->next[voxel] = 0;
    if (priority > front->top)
        front->top = priority;
}

void front_move(Front *front, int voxel) {
    uint8_t *voxels = front->mask->voxels;
    voxels[voxel] = (voxels[voxel] ^ IN_BALL) & ~MOVABLE;
    buffer_add(front->moves, &voxel, sizeof voxel);
    Block waiting = block_around(front, voxel, MOVABLE) & ~block_around(front, voxel, QUEUED);
    for (; waiting; waiting &= waiting - 1)
        front_offer(front, voxel + front->mask->around[__builtin_ctz(waiting)]);
}

void front_advance(Front *front) {
    while (front->top > 0) {
        struct FrontList *list = &front->lists[front->top];
        int voxel = list->first;
        if (!voxel) {
            front->top--;
            continue;
        }
        list->first = front->next[voxel];
        front->mask->voxels[voxel] &= ~QUEUED;
        if (block_centre_is_simple(block_around(front, voxel, IN_BALL)))
            front_move(front, voxel);
    }
}

void front_undo(Front *front) {
    Voxels moves = voxels_of(front->moves);
    for (size_t i = 0; i < moves.count; i++) {
        front->mask->voxels[moves.at[i]] ^= IN_BALL;
        reset_movable(&front->mask->voxels[moves.at[i]]);
    }
}

int front_deepest(const Front *front) {
    int deepest = 0;
    for (int at = 0; at < front->mask->count; at++)
        if (front->mask->voxels[at] & WANTED &&
            (!deepest || front->depth[at] > front->depth[deepest]))
            deepest = at;
    return deepest;
}

void front_grow(Front *front, int seed) {
    for (int at = 0; at < front->mask->count; at++)
        reset_movable(&front->mask->voxels[at]);
    front_move(front, seed);
    front_advance(front);
}

void front_shrink(Front *front) {
    Mask *mask = front->mask;
    for (int at = 0; at < mask->count; at++)
        if (is_added(mask->voxels[at]))
            front_offer(front, at);
        else
            reset_movable(&mask->voxels[at]);
    front_advance(front);
    for (int at = 0; at < mask->count; at++)
        reset_movable(&mask->voxels[at]);
}
