// A ball of voxels that grows and shrinks by simple points alone, and so stays a ball. Voxels far
// from the label's surface move first, so fronts meet, and stop, where a handle or a hole is
// narrowest.
#pragma once

#include "base/buffer.h"
#include "volume/mask.h"

// While a Front is at work, the mask's voxels hold these flags.
enum {
    IN_BALL = 1,
    WANTED = 2,  // it is in the label
    MOVABLE = 4, // it is to enter or leave the ball as soon as it is simple
    QUEUED = 8,
    FIRST_FREE_FLAG = 16,
};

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
