#include "mesh/weld.h"

#include "base/random.h"
#include "mesh/edges.h"
#include "mesh/flat.h"
#include "mesh/order.h"
#include "mesh/sets.h"

#include <stdint.h>
#include <string.h>

// A crack is narrower than both of these shares: of the open edges beside it, and of the mesh.
#define CRACK_OF_EDGE 0.02
#define CRACK_OF_EXTENT 1e-4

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

static bool same_point(Vec3 a, Vec3 b) {
    return a.x == b.x && a.y == b.y && a.z == b.z;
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
        while (table[slot] && !same_point(*table[slot], mesh->points[v]))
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

// Lists the vertices on open edges by their height along a direction in which no grid or plane of a
// real mesh is level, and returns their number. reach, which starts zeroed, gets how far each may
// move.
static int list_rim_points(Ranked *rim, double *reach, const Mesh *mesh, const int *ring) {
    Vec3 up = vec3_unit((Vec3){1, sqrt(2), PI});
    double widest = CRACK_OF_EXTENT * mesh_extent(mesh);
    for (int h = 0; h < 3 * mesh->face_count; h++) {
        int ends[2] = {halfedge_tail(mesh, h), halfedge_head(mesh, h)};
        for (int i = 0; i < 2 && edge_is_open(ring, h); i++)
            reach[ends[i]] = fmin(reach[ends[i]] > 0 ? reach[ends[i]] : widest,
                                  CRACK_OF_EDGE * halfedge_length(mesh, h));
    }
    int count = 0;
    for (int v = 0; v < mesh->vertex_count; v++)
        if (reach[v] > 0)
            rim[count++] = (Ranked){vec3_dot(mesh->points[v], up), v};
    sort_ranked(rim, count);
    return count;
}

bool mesh_snap_cracks(Mesh *mesh, int *count, Error *err) {
    SCOPED_POOL(scratch);
    const int *ring = edge_rings(mesh, scratch);
    Ranked *rim = POOL_RAW(scratch, Ranked, mesh->vertex_count);
    double *reach = POOL_NEW(scratch, double, mesh->vertex_count);
    if (!ring || !rim || !reach)
        return out_of_memory(err);
    int size = list_rim_points(rim, reach, mesh, ring);
    for (int i = 0; i < size; i++)
        for (int j = i + 1; j < size && rim[j].key - rim[i].key < reach[rim[i].index]; j++) {
            int v = rim[i].index, w = rim[j].index;
            if (vec3_distance(mesh->points[w], mesh->points[v]) < fmin(reach[v], reach[w])) {
                *count += !same_point(mesh->points[w], mesh->points[v]);
                mesh->points[w] = mesh->points[v];
                reach[w] = 0;
            }
        }
    return true;
}
