#include "mesh/weld.h"

#include "base/random.h"
#include "mesh/edges.h"
#include "mesh/flat.h"
#include "mesh/sets.h"

#include <stdint.h>
#include <stdlib.h>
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

typedef struct {
    double height; // along a direction in which no grid or plane of a real mesh is level
    double reach;  // 0 unless the vertex is on an open edge
    int vertex;
} RimPoint;

static int lowest_first(const void *a, const void *b) {
    const RimPoint *p = a, *q = b;
    return p->height != q->height ? (p->height > q->height ? 1 : -1) : p->vertex - q->vertex;
}

// rim starts zeroed, with room for every vertex. Returns the number listed.
static int list_rim_points(RimPoint *rim, const Mesh *mesh, const int *ring) {
    Vec3 up = vec3_unit((Vec3){1, sqrt(2), PI});
    double widest = CRACK_OF_EXTENT * mesh_extent(mesh);
    for (int h = 0; h < 3 * mesh->face_count; h++) {
        int ends[2] = {halfedge_tail(mesh, h), halfedge_head(mesh, h)};
        for (int i = 0; i < 2 && edge_is_open(ring, h); i++) {
            int v = ends[i];
            double reach = fmin(rim[v].reach > 0 ? rim[v].reach : widest,
                                CRACK_OF_EDGE * halfedge_length(mesh, h));
            rim[v] = (RimPoint){vec3_dot(mesh->points[v], up), reach, v};
        }
    }
    int count = 0;
    for (int v = 0; v < mesh->vertex_count; v++)
        if (rim[v].reach > 0)
            rim[count++] = rim[v];
    qsort(rim, count, sizeof *rim, lowest_first);
    return count;
}

bool mesh_snap_cracks(Mesh *mesh, int *count, Error *err) {
    SCOPED_POOL(scratch);
    const int *ring = edge_rings(mesh, scratch);
    RimPoint *rim = POOL_NEW(scratch, RimPoint, mesh->vertex_count);
    if (!ring || !rim)
        return out_of_memory(err);
    int size = list_rim_points(rim, mesh, ring);
    for (int i = 0; i < size; i++) {
        Vec3 target = mesh->points[rim[i].vertex];
        for (int j = i + 1; j < size && rim[j].height - rim[i].height < rim[i].reach; j++) {
            Vec3 *point = &mesh->points[rim[j].vertex];
            if (vec3_distance(*point, target) < fmin(rim[i].reach, rim[j].reach)) {
                *count += !same_point(*point, target);
                *point = target;
                rim[j].reach = 0;
            }
        }
    }
    return true;
}
