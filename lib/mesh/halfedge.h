// Halfedge h belongs to face h / 3, and runs from its corner h % 3 to the next corner.
#pragma once

#include "mesh/mesh.h"

static inline int halfedge_next(int h) {
    return h % 3 == 2 ? h - 2 : h + 1;
}

static inline int halfedge_previous(int h) {
    return h % 3 == 0 ? h + 2 : h - 1;
}

static inline int halfedge_tail(const Mesh *mesh, int h) {
    return mesh->faces[h / 3].corner[h % 3];
}

static inline int halfedge_head(const Mesh *mesh, int h) {
    return halfedge_tail(mesh, halfedge_next(h));
}

enum { NO_TWIN = -1 };

// For each halfedge, the one that runs the other way. NO_TWIN unless the edge has exactly those
// two, so a mesh without NO_TWIN is closed and consistently wound. NULL if memory runs out.
int *halfedge_twins(const Mesh *mesh, Pool *pool);
