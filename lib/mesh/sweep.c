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

bool sweep_init(Sweep *s, const Mesh *mesh, Pool *pool, Error *err) {
    int halfedges = 3 * mesh->face_count;
    *s = (Sweep){mesh,
                 edge_rings(mesh, pool),
                 .rims = sets_new(mesh->vertex_count, pool),
                 .first = POOL_RAW(pool, int, mesh->vertex_count),
                 .next = POOL_RAW(pool, int, halfedges),
                 .distance = POOL_RAW(pool, double, mesh->vertex_count),
                 .heap = {POOL_RAW(pool, Ranked, halfedges + 2 * mesh->vertex_count), 0},
                 .reached = POOL_RAW(pool, int, mesh->vertex_count),
                 .area = mesh_area(mesh)};
    if (!s->ring || !s->first || !s->next || !s->distance || !s->heap.entries || !s->reached ||
        !s->rims)
        return out_of_memory(err);
    s->unit = exp2(floor(log2(s->area / mesh->face_count) / 2 + OFFSET) - 20);
    for (int v = 0; v < mesh->vertex_count; v++) {
        s->first[v] = NONE;
        s->distance[v] = INFINITY;
    }
    for (int h = 0; h < halfedges; h++) {
        s->next[h] = s->first[halfedge_tail(mesh, h)];
        s->first[halfedge_tail(mesh, h)] = h;
        if (edge_is_open(s->ring, h))
            sets_join(s->rims, halfedge_tail(mesh, h), halfedge_head(mesh, h));
    }
    return true;
}

static void reach(Sweep *s, int vertex, double distance) {
    if (distance >= s->distance[vertex])
        return;
    if (isinf(s->distance[vertex]))
        s->reached[s->reached_count++] = vertex;
    s->distance[vertex] = distance;
    heap_push(&s->heap, (Ranked){distance, vertex});
}

// Whole units add exactly, so the pose's rounding chooses nothing.
static double whole_length(const Sweep *s, int h) {
    return s->unit * fmax(1, rint(halfedge_length(s->mesh, h) / s->unit));
}

static int next_on_rim(const Sweep *s, int h) {
    h = halfedge_next(h);
    while (!edge_is_open(s->ring, h))
        h = halfedge_next(s->ring[h]);
    return h;
}

static void start_at_rim(Profile *profile, Sweep *s, int rim) {
    for (int i = 0; i < s->reached_count; i++)
        s->distance[s->reached[i]] = INFINITY;
    s->reached_count = s->heap.size = 0;
    Vec3 sum = {0};
    profile->rim_length = 0;
    int h = rim;
    do {
        double length = halfedge_length(s->mesh, h);
        profile->rim_length += length;
        sum = vec3_add_scaled(sum, length / 2, s->mesh->points[halfedge_tail(s->mesh, h)]);
        sum = vec3_add_scaled(sum, length / 2, s->mesh->points[halfedge_head(s->mesh, h)]);
        reach(s, halfedge_tail(s->mesh, h), 0);
        h = next_on_rim(s, h);
    } while (h != rim);
    profile->rim_center = vec3_scale(sum, 1 / profile->rim_length);
}

static void advance(Profile *profile, Sweep *s, int other_rim, bool spent) {
    double limit = spent ? SHORT_REACH * profile->rim_length : INFINITY;
    int widest = spent ? SHORT_SPREAD * s->heap.size : INT_MAX;
    profile->met = false;
    profile->extent = 0;
    while (s->heap.size > 0 && s->heap.size < widest && !profile->met && profile->extent < limit) {
        Ranked at = heap_pop(&s->heap);
        if (at.key > s->distance[at.index])
            continue;
        s->visits++;
        profile->extent = at.key;
        profile->met = sets_find(s->rims, at.index) == other_rim;
        for (int h = s->first[at.index]; h != NONE; h = s->next[h]) {
            reach(s, halfedge_head(s->mesh, h), at.key + whole_length(s, h));
            int back = halfedge_previous(h);
            if (edge_is_open(s->ring, back))
                reach(s, halfedge_tail(s->mesh, back), at.key + whole_length(s, back));
        }
    }
}

double profile_distance(const Profile *profile, int k) {
    return (k + OFFSET) * profile->step;
}

// Adds the pieces of fronts that cross the face of h, if h leaves its nearest vertex.
static void add_girths(Profile *profile, const Sweep *s, int h) {
    int a = halfedge_tail(s->mesh, h), b = halfedge_head(s->mesh, h), c = halfedge_apex(s->mesh, h);
    const double *d = s->distance;
    const Vec3 *p = s->mesh->points;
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

static void add_volume(Profile *profile, const Sweep *s, Face face) {
    const double *d = s->distance;
    double k = (d[face.corner[0]] + d[face.corner[1]] + d[face.corner[2]]) / 3 / profile->step;
    Vec3 arm = vec3_sub(s->mesh->points[face.corner[0]], profile->rim_center);
    if (k < profile->count)
        profile->volume[(int)k] += vec3_dot(arm, face_normal(s->mesh->points, face)) / 6;
}

static void measure_profile(Profile *profile, const Sweep *s) {
    profile->step = fmax(profile->rim_length / STEPS_PER_GIRTH, profile->extent / MAX_STEPS);
    profile->count = (int)fmin(profile->extent / profile->step, MAX_STEPS);
    for (int k = 0; k < profile->count; k++)
        profile->girth[k] = profile->volume[k] = 0;
    for (int i = 0; i < s->reached_count; i++)
        for (int h = s->first[s->reached[i]]; h != NONE; h = s->next[h]) {
            add_girths(profile, s, h);
            if (h % 3 == 0)
                add_volume(profile, s, s->mesh->faces[h / 3]);
        }
}

void sweep_from_rim(Profile *profile, Sweep *s, int rim, int other_rim) {
    size_t count = (size_t)s->mesh->vertex_count;
    bool spent = s->visits > EFFORT * count || s->visits > LEAST_EFFORT * count + SPARE_VISITS;
    int goal = other_rim == NO_RIM ? NONE : sets_find(s->rims, halfedge_tail(s->mesh, other_rim));
    start_at_rim(profile, s, rim);
    advance(profile, s, goal, spent);
    measure_profile(profile, s);
}

void sweep_list_faces(Buffer *faces, const Sweep *s, double distance) {
    for (int i = 0; i < s->reached_count; i++)
        for (int h = s->first[s->reached[i]]; h != NONE; h = s->next[h]) {
            const int *corner = s->mesh->faces[h / 3].corner, face = h / 3;
            if (h % 3 == 0 && s->distance[corner[0]] < distance &&
                s->distance[corner[1]] < distance && s->distance[corner[2]] < distance)
                buffer_add(faces, &face, sizeof face);
        }
}
