#include "mesh/edges.h"

#include "mesh/sets.h"

enum { NONE = -1 };

static int lower_end(const Mesh *mesh, int h) {
    int tail = halfedge_tail(mesh, h), head = halfedge_head(mesh, h);
    return tail < head ? tail : head;
}

static int upper_end(const Mesh *mesh, int h) {
    return halfedge_tail(mesh, h) + halfedge_head(mesh, h) - lower_end(mesh, h);
}

int *edge_rings(const Mesh *mesh, Pool *pool) {
    SCOPED_POOL(scratch);
    int *ring = POOL_RAW(pool, int, 3 * mesh->face_count);
    int *first = POOL_RAW(scratch, int, mesh->vertex_count);
    int *latest = POOL_RAW(scratch, int, mesh->vertex_count);
    if (!ring || !first || !latest)
        return NULL;
    for (int v = 0; v < mesh->vertex_count; v++)
        first[v] = latest[v] = NONE;
    // At first, `ring` chains the halfedges that have the same lower end.
    for (int h = 3 * mesh->face_count - 1; h >= 0; h--) {
        ring[h] = first[lower_end(mesh, h)];
        first[lower_end(mesh, h)] = h;
    }
    for (int v = 0; v < mesh->vertex_count; v++)
        for (int h = first[v], next; h != NONE; h = next) {
            next = ring[h];
            int *previous = &latest[upper_end(mesh, h)];
            if (*previous != NONE && lower_end(mesh, *previous) == v) {
                ring[h] = ring[*previous];
                ring[*previous] = h;
            } else {
                ring[h] = h;
            }
            *previous = h;
        }
    return ring;
}

void edge_join_corners(const Mesh *mesh, int h, int other, int *corners) {
    bool opposed = halfedges_oppose(mesh, h, other);
    sets_join(corners, h, opposed ? halfedge_next(other) : other);
    sets_join(corners, halfedge_next(h), opposed ? other : halfedge_next(other));
}

bool halfedges_all_paired(const Mesh *mesh, const int *twin) {
    for (int h = 0; h < 3 * mesh->face_count; h++)
        if (twin[h] == NO_TWIN)
            return false;
    return true;
}
