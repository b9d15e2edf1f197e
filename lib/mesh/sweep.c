#include "mesh/sweep.h"

#include "mesh/edges.h"
#include "mesh/sets.h"

#include <limits.h>

// The girth is taken at this many places along each length of the rim, at an offset that no vertex
// of a regular mesh has.
#define STEPS_PER_GIRTH 12
#define OFFSET 0.4731

// Once the fronts have spent their effort, each goes only SHORT_REACH girths, and stops where it
// has SHORT_SPREAD times the vertices of its rim, far beyond the end of a tube. The effort is so
// many visits to each vertex, and fewer in a large mesh, where most of them miss the cache.
enum {
    EFFORT = 32,
    LEAST_EFFORT = 4,
    SPARE_VISITS = 1 << 19,
    SHORT_REACH = 3,
    SHORT_SPREAD = 10,
    NONE = -1
};

bool sweep_init(Sweep *sweep, const Mesh *mesh, Pool *pool, Error *err) {
    int halfedges = 3 * mesh->face_count;
    *sweep = (Sweep){mesh,
                     edge_rings(mesh, pool),
                     .rims = sets_new(mesh->vertex_count, pool),
                     .first = POOL_RAW(pool, int, mesh->vertex_count),
                     .next = POOL_RAW(pool, int, halfedges),
                     .distance = POOL_RAW(pool, double, mesh->vertex_count),
                     .heap = {POOL_RAW(pool, Ranked, halfedges + 2 * mesh->vertex_count), 0},
                     .reached = POOL_RAW(pool, int, mesh->vertex_count),
                     .area = mesh_area(mesh)};
    if (!sweep->ring || !sweep->first || !sweep->next || !sweep->distance || !sweep->heap.entries ||
        !sweep->reached || !sweep->rims)
        return out_of_memory(err);
    sweep->unit = exp2(floor(log2(sweep->area / mesh->face_count) / 2 + OFFSET) - 20);
    for (int v = 0; v < mesh->vertex_count; v++) {
        sweep->first[v] = NONE;
        sweep->distance[v] = INFINITY;
    }
    for (int h = 0; h < halfedges; h++) {
        sweep->next[h] = sweep->first[halfedge_tail(mesh, h)];
        sweep->first[halfedge_tail(mesh, h)] = h;
        if (edge_is_open(sweep->ring, h))
            sets_join(sweep->rims, halfedge_tail(mesh, h), halfedge_head(mesh, h));
    }
    return true;
}

static void reach(Sweep *sweep, int vertex, double distance) {
    if (distance >= sweep->distance[vertex])
        return;
    if (isinf(sweep->distance[vertex]))
        sweep->reached[sweep->reached_count++] = vertex;
    sweep->distance[vertex] = distance;
    heap_push(&sweep->heap, (Ranked){distance, vertex});
}

// Whole units add exactly, so the pose's rounding chooses nothing.
static double whole_length(const Sweep *sweep, int h) {
    return sweep->unit * fmax(1, rint(halfedge_length(sweep->mesh, h) / sweep->unit));
}

static int next_on_rim(const Sweep *sweep, int h) {
    h = halfedge_next(h);
    while (!edge_is_open(sweep->ring, h))
        h = halfedge_next(sweep->ring[h]);
    return h;
}

static void start_at_rim(Profile *profile, Sweep *sweep, int rim) {
    for (int i = 0; i < sweep->reached_count; i++)
        sweep->distance[sweep->reached[i]] = INFINITY;
    sweep->reached_count = sweep->heap.size = 0;
    Vec3 sum = {0};
    profile->rim_length = 0;
    int h = rim;
    do {
        double length = halfedge_length(sweep->mesh, h);
        profile->rim_length += length;
        sum = vec3_add_scaled(sum, length / 2, sweep->mesh->points[halfedge_tail(sweep->mesh, h)]);
        sum = vec3_add_scaled(sum, length / 2, sweep->mesh->points[halfedge_head(sweep->mesh, h)]);
        reach(sweep, halfedge_tail(sweep->mesh, h), 0);
        h = next_on_rim(sweep, h);
    } while (h != rim);
    profile->rim_center = vec3_scale(sum, 1 / profile->rim_length);
}

static void advance(Profile *profile, Sweep *sweep, int other_rim, bool spent) {
    double limit = spent ? SHORT_REACH * profile->rim_length : INFINITY;
    int widest = spent ? SHORT_SPREAD * sweep->heap.size : INT_MAX;
    profile->met = false;
    profile->extent = 0;
    while (sweep->heap.size > 0 && sweep->heap.size < widest && !profile->met &&
           profile->extent < limit) {
        Ranked at = heap_pop(&sweep->heap);
        if (at.key > sweep->distance[at.index])
            continue;
        sweep->visits++;
        profile->extent = at.key;
        profile->met = sets_find(sweep->rims, at.index) == other_rim;
        for (int h = sweep->first[at.index]; h != NONE; h = sweep->next[h]) {
            reach(sweep, halfedge_head(sweep->mesh, h), at.key + whole_length(sweep, h));
            int back = halfedge_previous(h);
            if (edge_is_open(sweep->ring, back))
                reach(sweep, halfedge_tail(sweep->mesh, back), at.key + whole_length(sweep, back));
        }
    }
}

double profile_distance(const Profile *profile, int k) {
    return (k + OFFSET) * profile->step;
}

// Adds the pieces of fronts that cross the face of h, if h leaves its nearest vertex.
static void add_girths(Profile *profile, const Sweep *sweep, int h) {
    int a = halfedge_tail(sweep->mesh, h), b = halfedge_head(sweep->mesh, h),
        c = halfedge_apex(sweep->mesh, h);
    const double *d = sweep->distance;
    const Vec3 *p = sweep->mesh->points;
    if (d[b] <= d[a] || d[c] < d[a] || isinf(d[b] + d[c]))
        return;
    int middle = d[b] < d[c] ? b : c, far = d[b] < d[c] ? c : b;
    for (int k = (int)fmin(ceil(d[a] / profile->step - OFFSET), MAX_STEPS); k < profile->count;
         k++) {
        double t = profile_distance(profile, k);
        if (t >= d[far])
            break;
        int from = t < d[middle] ? a : middle, to = t < d[middle] ? middle : far;
        Vec3 one = vec3_add_scaled(p[a], (t - d[a]) / (d[far] - d[a]), vec3_sub(p[far], p[a]));
        Vec3 other =
            vec3_add_scaled(p[from], (t - d[from]) / (d[to] - d[from]), vec3_sub(p[to], p[from]));
        profile->girth[k] += vec3_distance(one, other);
    }
}

static void add_volume(Profile *profile, const Sweep *sweep, Face face) {
    const double *d = sweep->distance;
    double k = (d[face.corner[0]] + d[face.corner[1]] + d[face.corner[2]]) / 3 / profile->step;
    Vec3 arm = vec3_sub(sweep->mesh->points[face.corner[0]], profile->rim_center);
    if (k < profile->count)
        profile->volume[(int)k] += vec3_dot(arm, face_normal(sweep->mesh->points, face)) / 6;
}

static void measure_profile(Profile *profile, const Sweep *sweep) {
    profile->step = fmax(profile->rim_length / STEPS_PER_GIRTH, profile->extent / MAX_STEPS);
    profile->count = (int)fmin(profile->extent / profile->step, MAX_STEPS);
    for (int k = 0; k < profile->count; k++)
        profile->girth[k] = profile->volume[k] = 0;
    for (int i = 0; i < sweep->reached_count; i++)
        for (int h = sweep->first[sweep->reached[i]]; h != NONE; h = sweep->next[h]) {
            add_girths(profile, sweep, h);
            if (h % 3 == 0)
                add_volume(profile, sweep, sweep->mesh->faces[h / 3]);
        }
}

void sweep_from_rim(Profile *profile, Sweep *sweep, int rim, int other_rim) {
    size_t count = (size_t)sweep->mesh->vertex_count;
    bool spent =
        sweep->visits > EFFORT * count || sweep->visits > LEAST_EFFORT * count + SPARE_VISITS;
    int goal =
        other_rim == NO_RIM ? NONE : sets_find(sweep->rims, halfedge_tail(sweep->mesh, other_rim));
    start_at_rim(profile, sweep, rim);
    advance(profile, sweep, goal, spent);
    measure_profile(profile, sweep);
}

void sweep_list_faces(Buffer *faces, const Sweep *sweep, double distance) {
    for (int i = 0; i < sweep->reached_count; i++)
        for (int h = sweep->first[sweep->reached[i]]; h != NONE; h = sweep->next[h]) {
            const int *corner = sweep->mesh->faces[h / 3].corner, face = h / 3;
            if (h % 3 == 0 && sweep->distance[corner[0]] < distance &&
                sweep->distance[corner[1]] < distance && sweep->distance[corner[2]] < distance)
                buffer_add(faces, &face, sizeof face);
        }
}
