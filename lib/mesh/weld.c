#include "mesh/weld.h"

#include "base/random.h"
#include "mesh/edges.h"
#include "mesh/sets.h"

#include <stdint.h>
#include <string.h>

static uint64_t hash_point(Vec3 point) {
    Random mixer = {0};
    for (int axis = 0; axis < 3; axis++) {
        double value = vec3_at(point, axis) + 0.0; // turns -0 into 0
        uint64_t bits;
        memcpy(&bits, &value, sizeof bits);
        mixer.state ^= bits;
        mixer.state = random_bits(&mixer);
    }
    return mixer.state;
}

// For each vertex, the first one at the same point.
static int *first_equal_points(const Mesh *mesh, Pool *pool) {
    SCOPED_POOL(scratch);
    size_t size = 2 * (size_t)mesh->vertex_count + 1;
    int *first = POOL_RAW(pool, int, mesh->vertex_count);
    const Vec3 **table = POOL_NEW(scratch, const Vec3 *, size);
    if (!first || !table)
        return NULL;
    for (int v = 0; v < mesh->vertex_count; v++) {
        size_t slot = hash_point(mesh->points[v]) % size;
        while (table[slot] && !points_are_equal(*table[slot], mesh->points[v]))
            slot = (slot + 1) % size;
        if (!table[slot])
            table[slot] = &mesh->points[v];
        first[v] = (int)(table[slot] - mesh->points);
    }
    return first;
}

// The mesh with all its equal points made one.
static bool merge_equal_points(Mesh *merged, const Mesh *mesh, Pool *pool) {
    const int *first = first_equal_points(mesh, pool);
    *merged = *mesh;
    merged->faces = POOL_RAW(pool, Face, mesh->face_count);
    if (!first || !merged->faces)
        return false;
    for (int h = 0; h < 3 * mesh->face_count; h++)
        merged->faces[h / 3].corner[h % 3] = first[halfedge_tail(mesh, h)];
    return true;
}

// Joins the ends of the open halfedges in one ring of `merged`. Returns how many joins were new.
static int weld_seam(const Mesh *mesh, const int *ring, const Mesh *merged, const int *seam,
                     int last, int *sets) {
    int count = 0, previous = NO_TWIN, h = last;
    do {
        h = seam[h];
        if (!edge_is_open(ring, h))
            continue;
        if (previous != NO_TWIN) {
            bool opposed = halfedges_oppose(merged, h, previous);
            int tail = halfedge_tail(mesh, previous), head = halfedge_head(mesh, previous);
            count += sets_join(sets, halfedge_tail(mesh, h), opposed ? head : tail);
            count += sets_join(sets, halfedge_head(mesh, h), opposed ? tail : head);
        }
        previous = h;
    } while (h != last);
    return count;
}

bool mesh_weld(Mesh *mesh, int *count, Error *err) {
    SCOPED_POOL(scratch);
    Mesh merged;
    if (!merge_equal_points(&merged, mesh, scratch))
        return out_of_memory(err);
    const int *ring = edge_rings(mesh, scratch), *seam = edge_rings(&merged, scratch);
    int *sets = sets_new(mesh->vertex_count, scratch);
    if (!ring || !seam || !sets)
        return out_of_memory(err);
    for (int h = 0; h < 3 * mesh->face_count; h++) {
        bool has_length = halfedge_tail(&merged, h) != halfedge_head(&merged, h);
        if (has_length && edge_ends_at(seam, h))
            *count += weld_seam(mesh, ring, &merged, seam, h, sets);
    }
    for (int h = 0; h < 3 * mesh->face_count; h++)
        mesh->faces[h / 3].corner[h % 3] = sets_find(sets, halfedge_tail(mesh, h));
    return true;
}
