#include "mesh/winding.h"

#include "mesh/edges.h"

typedef struct {
    const Mesh *mesh;
    const int *ring;
    bool *reached, *reversed;
    int *queue;
} Walk;

// Returns a halfedge at which the piece of `seed` contradicts itself, or NO_TWIN.
static int wind_piece(const Walk *walk, int seed) {
    int size = 0, against = 0, twist = NO_TWIN;
    walk->queue[size++] = seed;
    walk->reached[seed] = true;
    for (int i = 0; i < size; i++)
        for (int f = walk->queue[i], h = 3 * f; h < 3 * f + 3; h++) {
            if (!edge_is_manifold(walk->ring, h))
                continue;
            int beyond = walk->ring[h] / 3;
            bool reverse = walk->reversed[f] == halfedges_oppose(walk->mesh, h, walk->ring[h]);
            if (!walk->reached[beyond]) {
                walk->reached[beyond] = true;
                walk->reversed[beyond] = reverse;
                walk->queue[size++] = beyond;
                against += reverse;
            } else if (walk->reversed[beyond] != reverse) {
                twist = h;
            }
        }
    for (int i = 0; i < size; i++) {
        bool *reversed = &walk->reversed[walk->queue[i]];
        *reversed = twist == NO_TWIN && *reversed != (2 * against > size);
    }
    return twist;
}

bool *winding_find_reversed(const Mesh *mesh, const int *ring, int *twist, Pool *pool) {
    SCOPED_POOL(scratch);
    Walk walk = {mesh, ring, POOL_NEW(scratch, bool, mesh->face_count),
                 POOL_NEW(pool, bool, mesh->face_count), POOL_RAW(scratch, int, mesh->face_count)};
    if (!walk.reached || !walk.reversed || !walk.queue)
        return NULL;
    *twist = NO_TWIN;
    for (int f = 0; f < mesh->face_count; f++) {
        int found = walk.reached[f] ? NO_TWIN : wind_piece(&walk, f);
        if (found != NO_TWIN)
            *twist = found;
    }
    return walk.reversed;
}

bool mesh_agree_winding(Mesh *mesh, int *count, Error *err) {
    SCOPED_POOL(scratch);
    int twist;
    const int *ring = edge_rings(mesh, scratch);
    const bool *reversed = ring ? winding_find_reversed(mesh, ring, &twist, scratch) : NULL;
    if (!reversed)
        return out_of_memory(err);
    for (int f = 0; f < mesh->face_count; f++)
        if (reversed[f]) {
            face_reverse(&mesh->faces[f]);
            ++*count;
        }
    return true;
}
