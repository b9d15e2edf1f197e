// Grown on until it covers the label, and shrunk again, the ball shows a plug for each handle. Each
// plug is then tried on the first ball, where it lets in the voxels of a cut.
#include "volume/plugs.h"

#include "volume/passage.h"

// A plug of up to so many times the voxels of a cut is about as cheap, and likewise a cut. The
// first is the wider, since a ring that is slit opens out, and a hole that is filled only goes.
enum { CLOSE_TO_CUT = 25, CLOSE_TO_PLUG = 3 };
// A plug of this share of a face of the cube with the label's volume closes a large hole.
#define LARGE_PLUG 0.08
// No larger share of the label is added to spare it a cut that is smaller than the plug.
#define LARGEST_TUNNEL 0.15

typedef struct {
    Front *front;
    size_t voxels; // of the label
    bool doubtful;
} Plugging;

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

// Adds layers around the label until nothing is missing, or a plug would cost far more than that.
static void grow_outside(Front *front, size_t missing) {
    for (size_t depth = 0, seen = 0; depth < UINT8_MAX && depth * depth < CLOSE_TO_CUT * missing;
         depth++) {
        offer_layer(front, (int)depth + 1);
        front_advance(front);
        for (Voxels moves = voxels_of(front->moves); seen < moves.count; seen++)
            missing -= (front->mask->voxels[moves.at[seen]] & WANTED) != 0;
    }
}

// Lists the voxels of each plug, and where each list ends. Leaves the ball as it was.
static void find_plugs(Buffer *plugs, Buffer *ends, Front *front, size_t missing) {
    Mask *mask = front->mask;
    buffer_truncate(front->moves, 0);
    grow_outside(front, missing);
    front_shrink(front);
    Voxels moves = voxels_of(front->moves);
    for (size_t i = 0; i < moves.count; i++)
        if (is_added(mask->voxels[moves.at[i]]))
            mask->voxels[moves.at[i]] |= PENDING;
    for (size_t i = 0; i < moves.count; i++)
        if (mask->voxels[moves.at[i]] & PENDING) {
            flood_fill(plugs, mask, moves.at[i], BLOCK_26);
            int end = (int)voxels_of(plugs).count;
            buffer_add(ends, &end, sizeof end);
        }
    front_undo(front);
}

// What moves did, each of which was an addition.
typedef struct {
    size_t added, let_in; // voxels outside the label, and in it
} Outcome;

// Adds as much of the plug as the ball will take, and all of the label that can follow.
static Outcome insert(Front *front, Voxels plug) {
    uint8_t *voxels = front->mask->voxels;
    buffer_truncate(front->moves, 0);
    for (size_t i = 0; i < plug.count; i++)
        if (!(voxels[plug.at[i]] & IN_BALL))
            front_offer(front, plug.at[i]);
    front_advance(front);
    for (size_t i = 0; i < plug.count; i++)
        reset_movable(&voxels[plug.at[i]]);
    Voxels moves = voxels_of(front->moves);
    size_t added = 0;
    for (size_t i = 0; i < moves.count; i++)
        added += is_added(voxels[moves.at[i]]);
    return (Outcome){added, moves.count - added};
}

static bool is_large(const Plugging *plugging, Voxels plug) {
    return (double)plug.count > LARGE_PLUG * pow((double)plugging->voxels, 2.0 / 3);
}

// Keeps a plug that is smaller than its cut, and says whether it did.
static bool keep_if_smaller(Plugging *plugging, Voxels plug) {
    Outcome outcome = insert(plugging->front, plug);
    if (outcome.let_in <= outcome.added) {
        front_undo(plugging->front);
        return false;
    }
    plugging->doubtful |=
        outcome.let_in <= CLOSE_TO_PLUG * outcome.added && is_large(plugging, plug);
    return true;
}

// By how much the moves, each of which was an addition, changed the area of the ball's voxels.
static double area_gained(const Front *front) {
    Mask *mask = front->mask;
    Voxels moves = voxels_of(front->moves);
    double gain = 0;
    for (size_t i = 0; i < moves.count; i++)
        mask->voxels[moves.at[i]] &= ~IN_BALL;
    for (size_t i = 0; i < moves.count; i++) {
        for (int side = 0; side < SIDES; side++) {
            bool covered = mask->voxels[moves.at[i] + mask_step(mask, side)] & IN_BALL;
            gain += (covered ? -1 : 1) / mask->spacing[side_axis(side)];
        }
        mask->voxels[moves.at[i]] |= IN_BALL;
    }
    return gain;
}

// A narrow tunnel under a thin roof is cheap to cut, but that lays it open as a trench. So it is
// filled if that takes more surface away than the two faces of the cut.
static void keep_if_smoother(Plugging *plugging, Voxels plug, Buffer *tunnel) {
    Front *front = plugging->front;
    Outcome outcome = insert(front, plug);
    front_undo(front);
    if (outcome.let_in == 0)
        return;
    double voxels = (double)plugging->voxels;
    double hole = (double)find_tunnel(tunnel, front->mask, plug, (size_t)(LARGEST_TUNNEL * voxels));
    plugging->doubtful |= is_large(plugging, plug) &&
                          outcome.added <= CLOSE_TO_CUT * outcome.let_in &&
                          hole > SMALL_REPAIR * voxels;
    if (hole > floor(LARGEST_TUNNEL * voxels))
        return;
    Outcome whole = insert(front, voxels_of(tunnel));
    if (whole.let_in == 0 || area_gained(front) > -2 * (double)outcome.let_in - 0.5)
        front_undo(front);
}

static Voxels plug_at(Voxels plugs, Voxels ends, size_t i) {
    int start = i > 0 ? ends.at[i - 1] : 0;
    return (Voxels){plugs.at + start, (size_t)(ends.at[i] - start)};
}

bool plug_handles(Front *front, size_t voxels, size_t missing, bool *doubtful, Error *err) {
    SCOPED_BUFFER(plug_storage);
    SCOPED_BUFFER(end_storage);
    SCOPED_BUFFER(tunnel);
    find_plugs(plug_storage, end_storage, front, missing);
    if (!buffer_ok(plug_storage, err) || !buffer_ok(end_storage, err))
        return false;
    Voxels plugs = voxels_of(plug_storage), ends = voxels_of(end_storage);
    Plugging plugging = {front, voxels, false};
    // One plug may open the way to another, and some pay only together.
    for (bool gained = true; gained && !front->moves->failed;) {
        gained = false;
        for (size_t i = 0; i < ends.count; i++)
            gained |= keep_if_smaller(&plugging, plug_at(plugs, ends, i));
        gained = gained || keep_if_smaller(&(Plugging){front, voxels, false}, plugs);
    }
    for (size_t i = 0; i < ends.count; i++)
        keep_if_smoother(&plugging, plug_at(plugs, ends, i), tunnel);
    clear_flag(front->mask, VISITED);
    front_shrink(front);
    *doubtful |= plugging.doubtful;
    return buffer_ok(tunnel, err);
}
