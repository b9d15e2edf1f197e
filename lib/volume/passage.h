// Passages: the tunnels through a label, and the bridges of it that pass over the background.
// Lengths are in the mask's spacing.
#pragma once

#include "volume/flood.h"

// A repair of a larger share of a label's voxels is no small matter.
#define SMALL_REPAIR 0.05

// Both mark the voxels that they search as VISITED, and pass over those that are so already.

// Lists the voxels of the tunnel that holds a plug, outward from it to the mouths. A hole that is
// no tunnel has only its plug. Returns the voxels of the hole either way, and stops once they are
// over `most`.
size_t find_tunnel(Buffer *tunnel, Mask *mask, Voxels plug, size_t most);

// Lists what a cut has left of its bridge, from the tips to the feet. False unless the bridge is
// thin, and a small part of a label of that many voxels.
bool find_horns(Buffer *horns, Mask *mask, Voxels cut, size_t voxels);
