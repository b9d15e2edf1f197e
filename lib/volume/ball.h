// Making a mask a topological ball, so that its surface has genus 0.
#pragma once

#include "volume/mask.h"

typedef struct {
    int cavities;
    size_t cavity_voxels;
    size_t added, removed; // over handles and diagonal contacts
    bool doubtful;         // another repair is about as cheap, and gives a different shape
} BallChanges;

// Fills every cavity. Each handle is cut or has its hole filled, and a narrow tunnel or a thin
// bridge goes through its whole length. A part that hangs on by an edge or a corner is joined or
// dropped, whichever changes fewer voxels. The mask must be one piece in the sense of region_split.
bool mask_make_ball(Mask *mask, BallChanges *changes, Error *err);
