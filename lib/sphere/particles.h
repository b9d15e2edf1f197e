// The paths of particles in a flow that is given by its fluxes between the faces of a mesh.
#pragma once

#include "base/isa.h"
#include "mesh/mesh.h"

// Side k lies opposite corner k.
typedef struct {
    double flux[3];    // out through each side; they sum to start - end
    double start, end; // its mass at the times 0 and 1
    int entry[3];      // 4 * face + side, across each side
} FlowFace;

// Moves each from where it is at time 0 to where it is at time 1.
void particles_carry(Isa isa, const FlowFace *faces, int face_count, FacePoint *particles,
                     int count);
