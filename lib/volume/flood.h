// Lists of a mask's voxels, and the flags that the voxels hold while a mask is made a ball.
#pragma once

#include "base/buffer.h"
#include "volume/mask.h"

enum {
    IN_BALL = 1,
    WANTED = 2,  // it is in the label, or in a cavity of it
    MOVABLE = 4, // it is to enter or leave the ball as soon as it is simple
    QUEUED = 8,
    GIVEN = 16,    // it was in the mask
    PENDING = 32,  // flood_fill has yet to reach it
    ENCLOSED = 64, // it is empty, and its row has voxels on both sides of it
    VISITED = 128, // a search has taken it
};

static inline bool is_added(uint8_t flags) {
    return (flags & (WANTED | IN_BALL)) == IN_BALL;
}

static inline bool is_left_out(uint8_t flags) {
    return (flags & (WANTED | IN_BALL)) == WANTED;
}

typedef struct {
    const int *at;
    size_t count;
} Voxels;

// Of a buffer of int.
static inline Voxels voxels_of(const Buffer *buffer) {
    return (Voxels){(const int *)buffer->data, buffer->size / sizeof(int)};
}

// Appends the PENDING voxels that seed reaches through the given neighbours, and clears that flag.
// Returns them.
Voxels flood_fill(Buffer *found, Mask *mask, int seed, Block neighbours);

// Sets PENDING on the voxels that pass the test, and clears it on the others.
void mark_pending(Mask *mask, bool (*test)(uint8_t flags));
void clear_flag(Mask *mask, int flag);
