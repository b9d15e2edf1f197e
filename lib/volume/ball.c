// A ball grown inside the label cuts every handle. Grown on until it covers the label, and shrunk
// again, it shows a plug for each. Each plug is then tried on the first ball, and stays if it lets
// in more voxels than it has.
#include "volume/ball.h"

#include "volume/front.h"

#include <string.h>

enum {
    GIVEN = FIRST_FREE_FLAG,        // it was in the mask
    PENDING = 2 * FIRST_FREE_FLAG,  // flood_fill has yet to reach it
    ENCLOSED = 4 * FIRST_FREE_FLAG, // it is empty, and its row has voxels on both sides of it
};

typedef struct {
    const int *at;
    size_t count;
} Voxels;

static Voxels voxels_of(const Buffer *buffer) {
    return (Voxels){(const int *)buffer->data, buffer->size / sizeof(int)};
}

// Appends the PENDING voxels that seed reaches through the given neighbours, and clears that flag.
// Returns them.
static Voxels flood_fill(Buffer *found, Mask *mask, int seed, Block neighbours) {
    size_t start = voxels_of(found).count;
    mask->voxels[seed] &= ~PENDING;
    buffer_add(found, &seed, sizeof seed);
    for (size_t i = start; i < voxels_of(found).count; i++)
        for (int k = 0; k < BLOCK_VOXELS; k++) {
            int voxel = voxels_of(found).at[i] + mask->around[k];
            if (neighbours >> k & 1 && mask->voxels[voxel] & PENDING) {
                mask->voxels[voxel] &= ~PENDING;
                buffer_add(found, &voxel, sizeof voxel);
            }
        }
    return found->failed ? (Voxels){0}
                         : (Voxels){voxels_of(found).at + start, voxels_of(found).count - start};
}

// Cavities

static void mark_row(uint8_t *row, int length) {
    uint8_t *first = memchr(row, 1, (size_t)length), *last = memrchr(row, 1, (size_t)length);
    for (uint8_t *voxel = first; voxel && voxel <= last; voxel++)
        *voxel = *voxel ? GIVEN | WANTED : ENCLOSED | PENDING;
}

static bool is_sealed(const Mask *mask, Voxels hollow) {
    for (size_t i = 0; i < hollow.count; i++)
        for (int k = 0; k < BLOCK_VOXELS; k++)
            if (BLOCK_18 >> k & 1 && !mask->voxels[hollow.at[i] + mask->around[k]])
                return false;
    return true;
}

// Marks the mask's voxels as GIVEN, and them and its cavities as WANTED.
static bool fill_cavities(Mask *mask, BallChanges *changes, Error *err) {
    SCOPED_BUFFER(found);
    for (int row = 0; row < mask->count; row += mask->size[0])
        mark_row(mask->voxels + row, mask->size[0]);
    for (int seed = 0; seed < mask->count; seed++) {
        if (!(mask->voxels[seed] & PENDING))
            continue;
        buffer_truncate(found, 0);
        Voxels hollow = flood_fill(found, mask, seed, BLOCK_18);
        if (!buffer_ok(found, err))
            return false;
        if (!is_sealed(mask, hollow))
            continue;
        for (size_t i = 0; i < hollow.count; i++)
            mask->voxels[hollow.at[i]] |= WANTED;
        changes->cavities++;
        changes->cavity_voxels += hollow.count;
    }
    return true;
}

// Handles

// How many more voxels agree with the label than before the moves, each of which was an addition.
static long long gain_of_moves(const Front *front) {
    Voxels moves = voxels_of(front->moves);
    long long gain = 0;
    for (size_t i = 0; i < moves.count; i++)
        gain += front->mask->voxels[moves.at[i]] & WANTED ? 1 : -1;
    return gain;
}

// Leaves a voxel MOVABLE only if the ball lacks it and should not.
static void reset_movable(uint8_t *flags) {
    *flags = (*flags & (WANTED | IN_BALL)) == WANTED ? *flags | MOVABLE : *flags & ~MOVABLE;
}

static void undo_moves(Front *front) {
    Voxels moves = voxels_of(front->moves);
    for (size_t i = 0; i < moves.count; i++) {
        front->mask->voxels[moves.at[i]] ^= IN_BALL;
        reset_movable(&front->mask->voxels[moves.at[i]]);
    }
}

// Returns how many WANTED voxels it had to leave out.
static size_t grow_inside(Front *front) {
    Mask *mask = front->mask;
    size_t wanted = 0;
    int deepest = 0;
    for (int at = 0; at < mask->count; at++)
        if (mask->voxels[at] & WANTED) {
            mask->voxels[at] |= MOVABLE;
            wanted++;
            deepest = !deepest || front->depth[at] > front->depth[deepest] ? at : deepest;
        }
    front_move(front, deepest);
    front_advance(front);
    return wanted - voxels_of(front->moves).count;
}

static void offer_layer(Front *front, int depth) {
    const Mask *mask = front->mask;
    for (int z = 1; z < mask->size[2] - 1; z++)
        for (int y = 1; y < mask->size[1] - 1; y++) {
            int row = y * mask->stride[1] + z * mask->stride[2];
            for (int at = row + 1; at < row + mask->size[0] - 1; at++)
                if (front->depth[at] == depth && !(mask->voxels[at] & WANTED))
                    front_offer(front, at);
        }
}

// Adds layers around the label until nothing is missing, or a plug would cost more than that.
static void grow_outside(Front *front, size_t missing) {
    for (size_t depth = 0, seen = 0; depth < UINT8_MAX && depth * depth < missing; depth++) {
        offer_layer(front, (int)depth + 1);
        front_advance(front);
        for (Voxels moves = voxels_of(front->moves); seen < moves.count; seen++)
            missing -= (front->mask->voxels[moves.at[seen]] & WANTED) != 0;
    }
}

static bool is_extra(uint8_t flags) {
    return (flags & (WANTED | IN_BALL)) == IN_BALL;
}

// Sheds what the ball does not need of the voxels outside the label.
static void shrink(Front *front) {
    Mask *mask = front->mask;
    for (int at = 0; at < mask->count; at++)
        if (is_extra(mask->voxels[at]))
            front_offer(front, at);
        else
            reset_movable(&mask->voxels[at]);
    front_advance(front);
}

// Lists the voxels of each plug, and where each list ends. Leaves the ball as it was.
static void find_plugs(Buffer *plugs, Buffer *ends, Front *front, size_t missing) {
    Mask *mask = front->mask;
    buffer_truncate(front->moves, 0);
    grow_outside(front, missing);
    shrink(front);
    Voxels moves = voxels_of(front->moves);
    for (size_t i = 0; i < moves.count; i++)
        if (is_extra(mask->voxels[moves.at[i]]))
            mask->voxels[moves.at[i]] |= PENDING;
    for (size_t i = 0; i < moves.count; i++)
        if (mask->voxels[moves.at[i]] & PENDING) {
            flood_fill(plugs, mask, moves.at[i], BLOCK_26);
            int end = (int)voxels_of(plugs).count;
            buffer_add(ends, &end, sizeof end);
        }
    undo_moves(front);
}

// Whether the plug was worth keeping.
static bool try_plug(Front *front, Voxels plug) {
    uint8_t *voxels = front->mask->voxels;
    buffer_truncate(front->moves, 0);
    for (size_t i = 0; i < plug.count; i++)
        if (!(voxels[plug.at[i]] & IN_BALL))
            front_offer(front, plug.at[i]);
    front_advance(front);
    bool kept = gain_of_moves(front) > 0;
    if (!kept)
        undo_moves(front);
    for (size_t i = 0; i < plug.count; i++)
        reset_movable(&voxels[plug.at[i]]);
    return kept;
}

static bool plug_handles(Front *front, size_t missing, Error *err) {
    SCOPED_BUFFER(plug_storage);
    SCOPED_BUFFER(end_storage);
    find_plugs(plug_storage, end_storage, front, missing);
    if (!buffer_ok(plug_storage, err) || !buffer_ok(end_storage, err))
        return false;
    Voxels plugs = voxels_of(plug_storage), ends = voxels_of(end_storage);
    // One plug may open the way to another, and some pay only together.
    for (bool gained = true; gained && !front->moves->failed;) {
        gained = false;
        for (size_t i = 0, start = 0; i < ends.count; start = (size_t)ends.at[i++])
            gained |= try_plug(front, (Voxels){plugs.at + start, (size_t)ends.at[i] - start});
        gained = gained || try_plug(front, plugs);
    }
    shrink(front);
    return true;
}

bool mask_make_ball(Mask *mask, BallChanges *changes, Error *err) {
    SCOPED_POOL(scratch);
    SCOPED_BUFFER(moves);
    Front front;
    *changes = (BallChanges){0};
    if (!fill_cavities(mask, changes, err) || !front_init(&front, mask, moves, scratch, err))
        return false;
    size_t missing = grow_inside(&front);
    if (!buffer_ok(moves, err) || (missing > 0 && !plug_handles(&front, missing, err)))
        return false;
    for (int at = 0; at < mask->count; at++) {
        uint8_t flags = mask->voxels[at];
        changes->added += is_extra(flags);
        changes->removed += (flags & (GIVEN | IN_BALL)) == GIVEN;
        changes->cavity_voxels -= (flags & (GIVEN | WANTED | IN_BALL)) == WANTED;
        mask->voxels[at] = flags & IN_BALL;
    }
    return buffer_ok(moves, err);
}
