// Short loops around the handles of a closed, consistently wound manifold in one piece.
#pragma once

#include "mesh/mesh.h"

typedef struct {
    int *halfedges; // each loop's are together, in no set order or direction
    int *start;     // loop i has those from start[i] to before start[i + 1]
    int count;
    double *rival_distance; // to the farthest loop that is about as short and cuts the same handle
} Loops;

// Loops that share no vertex, and along all of which the surface can be cut without falling apart.
// The first is within a fifth of the shortest such loop, and the others at most twice as long.
// There is one unless the genus is 0. The search stops improving once it has visited `effort`
// vertices. twin is from halfedge_twins.
bool mesh_find_handle_loops(Loops *loops, const Mesh *mesh, const int *twin, size_t effort,
                            Pool *pool, Error *err);
