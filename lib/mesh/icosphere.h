// The subdivided icosahedron on the unit sphere.
#pragma once

#include "mesh/mesh.h"

enum { ICOSPHERE_MAX_LEVEL = 10 };

static inline int icosphere_vertex_count(int level) {
    return 10 * (1 << 2 * level) + 2;
}

// Each level halves every edge of the one before, whose vertices keep their numbers. Point
// correspondence between stored meshes rests on that numbering: never change it.
bool icosphere(Mesh *sphere, int level, Pool *pool, Error *err);
