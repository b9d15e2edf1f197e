// Mending the defects of a mesh file that leave no doubt about the surface that it means.
#pragma once

#include "mesh/mesh.h"

typedef struct {
    int welded_points, unused_vertices, repeated_faces, flat_faces, short_edges;
    int rewound_faces; // to agree with their neighbours
    bool inward;       // the whole of a closed mesh was reversed after that
    // The stored number of each vertex. NULL if vertices and faces kept their numbers.
    int *origin;
} Mends;

// Replaces a valid mesh by a tidy one, in pool. The arrays that it came with are not written to,
// and it keeps them if there is nothing to mend. Defects that change the surface are left for
// mesh_preflight to refuse, and so is a mesh of which nothing would remain.
bool mesh_tidy(Mesh *mesh, Mends *mends, Pool *pool, Error *err);
