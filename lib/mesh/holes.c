#include "mesh/holes.h"

#include "mesh/edges.h"
#include "mesh/heap.h"

#include <stdlib.h>

enum {
    NONE = -1,
    // The best patch costs the cube of the rim's size, so longer rims are first clipped to this.
    MAX_EXACT_RIM = 300,
};

// All patches of a flat hole have one area. This weight on squared diagonals breaks the tie.
#define DIAGONAL_WEIGHT 1e-8
// Patches that are still this close are equal but for rounding, and the first is taken.
#define TIE 1e-12
// A corner of the rim that turns by less is straight, but for rounding.
#define LEAST_TURN 1e-7

typedef struct {
    Mesh *mesh;       // with room for the patches
    uint64_t *chords; // sorted keys of the edges between rim vertices, which no patch may repeat
    int chord_count;
} Filler;

static int ascending(const void *a, const void *b) {
    uint64_t p = *(const uint64_t *)a, q = *(const uint64_t *)b;
    return (p > q) - (p < q);
}

// The squared length of a new edge, or infinity if the mesh has that edge already.
static double diagonal_cost(const Filler *filler, int a, int b) {
    uint64_t key = edge_key(a, b);
    if (bsearch(&key, filler->chords, filler->chord_count, sizeof key, ascending))
        return INFINITY;
    Vec3 diagonal = vec3_sub(filler->mesh->points[a], filler->mesh->points[b]);
    return vec3_dot(diagonal, diagonal);
}

// A corner of a rim that is being clipped.
typedef struct {
    int before, after;
    double cost; // of cutting it off; infinite if that cannot be done, and NAN once it is done
} Corner;

typedef struct {
    const Filler *filler;
    const int *rim;
    Corner *corners;
    Vec3 normal;
    Heap ears;
} Clipper;

static Face ear_at(const Clipper *clipper, int i) {
    const int *rim = clipper->rim;
    return (Face){{rim[clipper->corners[i].before], rim[i], rim[clipper->corners[i].after]}};
}

static void offer_ear(Clipper *clipper, int i) {
    const Vec3 *points = clipper->filler->mesh->points;
    Face ear = ear_at(clipper, i);
    double sides = vec3_distance(points[ear.corner[0]], points[ear.corner[1]]) *
                   vec3_distance(points[ear.corner[1]], points[ear.corner[2]]);
    bool convex = vec3_dot(face_normal(points, ear), clipper->normal) > LEAST_TURN * sides;
    double cost = convex ? diagonal_cost(clipper->filler, ear.corner[0], ear.corner[2]) : INFINITY;
    clipper->corners[i].cost = cost;
    if (isfinite(cost))
        heap_push(&clipper->ears, (Ranked){cost, i});
}

static void clip_ear(Clipper *clipper, int i) {
    Mesh *mesh = clipper->filler->mesh;
    Corner *corner = &clipper->corners[i];
    mesh->faces[mesh->face_count++] = ear_at(clipper, i);
    corner->cost = NAN;
    clipper->corners[corner->before].after = corner->after;
    clipper->corners[corner->after].before = corner->before;
    offer_ear(clipper, corner->before);
    offer_ear(clipper, corner->after);
}

static Vec3 rim_normal(const Mesh *mesh, const int *rim, int size) {
    Vec3 normal = {0};
    for (int i = 2; i < size; i++)
        normal = vec3_add(normal, face_normal(mesh->points, (Face){{rim[0], rim[i - 1], rim[i]}}));
    return vec3_unit(normal);
}

// Cuts off convex corners, the smallest first, until MAX_EXACT_RIM are left or none is convex.
static bool clip_rim(const Filler *filler, int *rim, int *size, Error *err) {
    SCOPED_POOL(scratch);
    int count = *size;
    Clipper clipper = {filler, rim, POOL_RAW(scratch, Corner, count),
                       rim_normal(filler->mesh, rim, count),
                       (Heap){POOL_RAW(scratch, Ranked, 3 * count), 0}};
    if (!clipper.corners || !clipper.ears.entries)
        return out_of_memory(err);
    for (int i = 0; i < count; i++) {
        clipper.corners[i] = (Corner){.before = (i + count - 1) % count, .after = (i + 1) % count};
        offer_ear(&clipper, i);
    }
    for (int left = count; left > MAX_EXACT_RIM && clipper.ears.size > 0;) {
        Ranked ear = heap_pop(&clipper.ears);
        if (ear.key == clipper.corners[ear.index].cost) { // or it has changed since
            clip_ear(&clipper, ear.index);
            left--;
        }
    }
    *size = 0;
    for (int i = 0; i < count; i++)
        if (!isnan(clipper.corners[i].cost))
            rim[(*size)++] = rim[i];
    return true;
}

// The best patch between the stretch i to j of the rim and its diagonal.
typedef struct {
    double cost;
    int apex;
} Patch;

static void add_patch(Mesh *mesh, const int *rim, int size, const Patch *best, int i, int j) {
    if (j - i < 2)
        return;
    int apex = best[i * size + j].apex;
    mesh->faces[mesh->face_count++] = (Face){{rim[i], rim[apex], rim[j]}};
    add_patch(mesh, rim, size, best, i, apex);
    add_patch(mesh, rim, size, best, apex, j);
}

// Dynamic programming over stretches of the rim. Returns the cost of the whole patch.
static double find_best_patches(const Filler *filler, const int *rim, int size, Patch *best) {
    for (int span = 2; span < size; span++)
        for (int i = 0, j = span; j < size; i++, j++) {
            Patch patch = {INFINITY, NONE};
            for (int k = i + 1; k < j; k++) {
                double cost = best[i * size + k].cost + best[k * size + j].cost +
                              face_area(filler->mesh->points, (Face){{rim[i], rim[k], rim[j]}});
                if (cost < patch.cost * (1 - TIE))
                    patch = (Patch){cost, k};
            }
            if (span < size - 1)
                patch.cost += DIAGONAL_WEIGHT * diagonal_cost(filler, rim[i], rim[j]);
            best[i * size + j] = patch;
        }
    return best[size - 1].cost;
}

// The rim runs the way that the patch is wound.
static bool fill_hole(const Filler *filler, int *rim, int size, Error *err) {
    SCOPED_POOL(scratch);
    int exact = size < MAX_EXACT_RIM ? size : MAX_EXACT_RIM;
    Patch *best = POOL_NEW(scratch, Patch, exact * exact);
    if (!best)
        return out_of_memory(err);
    if (size > exact && !clip_rim(filler, rim, &size, err))
        return false;
    if (size <= exact && isfinite(find_best_patches(filler, rim, size, best)))
        add_patch(filler->mesh, rim, size, best, 0, size - 1);
    else
        mesh_add_fan(filler->mesh, rim, size);
    return true;
}

static void list_chords(Filler *filler, const int *twin, const int *onward) {
    for (int h = 0; h < 3 * filler->mesh->face_count; h++) {
        int tail = halfedge_tail(filler->mesh, h), head = halfedge_head(filler->mesh, h);
        if (twin[h] < h && onward[tail] != NONE && onward[head] != NONE)
            filler->chords[filler->chord_count++] = edge_key(tail, head);
    }
    qsort(filler->chords, filler->chord_count, sizeof *filler->chords, ascending);
}

bool mesh_fill_holes(Mesh *mesh, int *count, Pool *pool, Error *err) {
    SCOPED_POOL(scratch);
    int vertex_count = mesh->vertex_count, open = 0;
    const int *twin = halfedge_twins(mesh, scratch);
    int *onward = POOL_RAW(scratch, int, vertex_count), *rim = POOL_RAW(scratch, int, vertex_count);
    Filler filler = {mesh, POOL_RAW(scratch, uint64_t, 3 * mesh->face_count), 0};
    if (!twin || !onward || !rim || !filler.chords)
        return out_of_memory(err);
    for (int v = 0; v < vertex_count; v++)
        onward[v] = NONE;
    for (int h = 0; h < 3 * mesh->face_count; h++)
        if (twin[h] == NO_TWIN) {
            onward[halfedge_head(mesh, h)] = halfedge_tail(mesh, h);
            open++;
        }
    list_chords(&filler, twin, onward);
    if (!mesh_copy_with_room(mesh, mesh, open / 3, open, pool, err))
        return false;
    for (int start = 0; start < vertex_count; start++) {
        int size = 0;
        for (int v = start; onward[v] != NONE; size++) {
            rim[size] = v;
            v = onward[v];
            onward[rim[size]] = NONE;
        }
        if (size > 0 && !fill_hole(&filler, rim, size, err))
            return false;
        *count += size > 0;
    }
    return true;
}
