// What lies on either side of a cut round a handle.
#pragma once

#include "mesh/mesh.h"

typedef struct {
    int halfedge[2];               // one of each rim
    double length, rival_distance; // as in Loops
    bool round_solid; // it goes round a bar of the solid, not round a tunnel through it
} HandleCut;

// The mesh has been cut open along loops round handles. Where a cut lies across a narrow tunnel or
// a thin bridge, this drops the faces of all its length, and adds their area to *dropped. It sets
// *doubtful if a large handle could about as cheaply have been cut elsewhere, or the other way
// round.
bool mesh_drop_tubes(Mesh *mesh, const HandleCut *cuts, int count, double *dropped, bool *doubtful,
                     Error *err);
// What that leaves of a tunnel that widens or branches is a pit round a rim. This drops those too.
bool mesh_drop_pits(Mesh *mesh, bool outward, double *dropped, Error *err);
