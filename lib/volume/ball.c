// A ball grown inside the label cuts every handle, and some are then plugged instead. A plug or a
// cut at one place would leave deep pits or long horns, so each is extended along its passage.
#include "volume/ball.h"

#include "volume/euler.h"
#include "volume/passage.h"
#include "volume/plugs.h"
#include "volume/rival.h"

#include <string.h>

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

static size_t count_voxels(const Mask *mask, bool (*test)(uint8_t flags)) {
    size_t count = 0;
    for (int at = 0; at < mask->count; at++)
        count += test(mask->voxels[at]);
    return count;
}

// Moves those of the voxels that can be moved, into the ball or out of it, as `flag` is 0 or
// IN_BALL. They go in their order: deepest first, a core would run ahead and trap threads of the
// background around it.
static void move_all(Front *front, Voxels listed, int flag) {
    uint8_t *voxels = front->mask->voxels;
    for (size_t i = 0; i < listed.count; i++)
        if ((voxels[listed.at[i]] & IN_BALL) == flag) {
            front_offer(front, listed.at[i]);
            front_advance(front);
        }
    for (size_t i = 0; i < listed.count; i++)
        voxels[listed.at[i]] &= ~MOVABLE;
}

static bool fill_tunnels(Front *front, Error *err) {
    SCOPED_BUFFER(plug);
    SCOPED_BUFFER(tunnel);
    Mask *mask = front->mask;
    mark_pending(mask, is_added);
    for (int at = 0; at < mask->count; at++)
        if (mask->voxels[at] & PENDING) {
            buffer_truncate(plug, 0);
            find_tunnel(tunnel, mask, flood_fill(plug, mask, at, BLOCK_26), SIZE_MAX);
            move_all(front, voxels_of(tunnel), 0);
        }
    return buffer_ok(plug, err) && buffer_ok(tunnel, err);
}

static bool remove_horns(Front *front, size_t voxels, Error *err) {
    SCOPED_BUFFER(cut);
    SCOPED_BUFFER(horns);
    Mask *mask = front->mask;
    clear_flag(mask, MOVABLE); // or the cuts would follow the horns down
    mark_pending(mask, is_left_out);
    for (int at = 0; at < mask->count; at++)
        if (mask->voxels[at] & PENDING) {
            buffer_truncate(cut, 0);
            if (find_horns(horns, mask, flood_fill(cut, mask, at, BLOCK_26), voxels))
                move_all(front, voxels_of(horns), IN_BALL);
        }
    return buffer_ok(cut, err) && buffer_ok(horns, err);
}

static bool mend_handles(Front *front, size_t grown, size_t missing, bool *doubtful, Error *err) {
    Mask *mask = front->mask;
    size_t voxels = grown + missing;
    if (!plug_handles(front, voxels, missing, doubtful, err))
        return false;
    size_t plugged = count_voxels(mask, is_added), cut = count_voxels(mask, is_left_out);
    return fill_tunnels(front, err) && remove_horns(front, voxels, err) &&
           find_rival_cut(doubtful, mask, voxels, cut, err) &&
           find_rival_plug(doubtful, mask, voxels, plugged, err);
}

static bool grow_ball(Mask *mask, bool *doubtful, Error *err) {
    SCOPED_POOL(scratch);
    SCOPED_BUFFER(moves);
    Front front;
    if (!front_init(&front, mask, moves, scratch, err))
        return false;
    front_grow(&front, front_deepest(&front));
    size_t grown = voxels_of(moves).count, missing = count_voxels(mask, is_left_out);
    return buffer_ok(moves, err) &&
           (missing == 0 || mend_handles(&front, grown, missing, doubtful, err)) &&
           buffer_ok(moves, err);
}

// Without cavities, one piece of Euler number 1 has no handle. That is quicker to see than to grow.
static bool is_ball(Mask *mask) {
    SCOPED_BUFFER(piece);
    if (mask_euler_number(mask, WANTED) != 1)
        return false;
    size_t wanted = 0;
    int seed = 0;
    for (int at = 0; at < mask->count; at++)
        if (mask->voxels[at] & WANTED) {
            mask->voxels[at] |= PENDING;
            wanted++;
            seed = at;
        }
    if (flood_fill(piece, mask, seed, BLOCK_6).count == wanted)
        return true;
    clear_flag(mask, PENDING);
    return false;
}

bool mask_make_ball(Mask *mask, BallChanges *changes, Error *err) {
    *changes = (BallChanges){0};
    if (!fill_cavities(mask, changes, err))
        return false;
    if (is_ball(mask)) {
        for (int at = 0; at < mask->count; at++)
            mask->voxels[at] = (mask->voxels[at] & WANTED) != 0;
        return true;
    }
    if (!grow_ball(mask, &changes->doubtful, err))
        return false;
    for (int at = 0; at < mask->count; at++) {
        uint8_t flags = mask->voxels[at];
        changes->added += is_added(flags);
        changes->removed += (flags & (GIVEN | IN_BALL)) == GIVEN;
        changes->cavity_voxels -= (flags & (GIVEN | WANTED | IN_BALL)) == WANTED;
        mask->voxels[at] = flags & IN_BALL;
    }
    return true;
}
