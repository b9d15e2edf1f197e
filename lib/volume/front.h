// A ball of voxels that grows and shrinks by simple points alone, and so stays a ball. Voxels far
// from the label's surface move first, so fronts meet, and stop, where a handle or a hole is
// narrowest.
#pragma once

#include "volume/flood.h"

typedef struct {
    Mask *mask;
    uint8_t *depth; // the city-block distance to the other side of the label's surface
    Buffer *moves;  // of int: the voxels that have moved, in order
    // Private: a first-in, first-out list for each priority.
    struct FrontList *lists;
    int *next;
    int top;
} Front;

// The mask's voxels must be marked WANTED already.
bool front_init(Front *front, Mask *mask, Buffer *moves, Pool *pool, Error *err);
// Marks a voxel, not of the outermost layer, as MOVABLE and has front_advance look at it.
void front_offer(Front *front, int voxel);
// Moves a voxel whether it is simple or not, and has front_advance look at its MOVABLE neighbours.
void front_move(Front *front, int voxel);
// Moves voxels until no MOVABLE one is simple.
void front_advance(Front *front);

// Leaves a voxel MOVABLE only if the ball lacks it and should not.
static inline void reset_movable(uint8_t *flags) {
    *flags = is_left_out(*flags) ? *flags | MOVABLE : *flags & ~MOVABLE;
}

// Takes back all of front->moves.
void front_undo(Front *front);
// The first of the deepest WANTED voxels.
int front_deepest(const Front *front);
// Grows the ball from one voxel as far as it can through the WANTED ones.
void front_grow(Front *front, int seed);
// Sheds what the ball does not need of the voxels outside the label.
void front_shrink(Front *front);
