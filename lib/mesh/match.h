// Which vertices of a repaired mesh are those of the old one.
#pragma once

#include "mesh/mesh.h"

typedef struct {
    const Vec3 *points;
    int count;
    Pool *pool;
    struct NumberedPoint *sorted; // NULL at first; made once in pool, for all the pieces of a mesh
} OldVertices;

// For each vertex, the old one that is at its place or much nearer than its neighbours are, or
// else -1. NULL if memory runs out.
int *mesh_match_vertices(OldVertices *old, const Mesh *mesh, Pool *pool);
