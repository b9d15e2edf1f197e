// A front moves away from each rim, until it reaches the other. Its length is the girth of the
// handle, and the tube ends where that flares.
#include "mesh/tube.h"

#include "base/buffer.h"
#include "mesh/edges.h"
#include "mesh/heap.h"
#include "mesh/prune.h"
#include "mesh/sets.h"

// A tube ends where its girth is this many times that at the cut.
#define FLARE 1.9
// The largest tubes that are dropped, as shares of the area.
#define LARGEST_TUNNEL 0.3
#define LARGEST_BRIDGE 0.12
// As shares of the root of the area: the girth of a narrow tube, and the way between two cuts that
// give different shapes.
#define NARROW 0.4
#define FAR_APART 0.15
// A loop the other way round the handle is about as cheap up to so many times the cut's length. The
// first is the wider, since a ring that is slit opens out, and a hole that is filled only goes.
#define CLOSE_TO_CUT 5.0
#define CLOSE_TO_PLUG 1.75
// That loop is large from this share of the root of the area.
#define LARGE_LOOP 0.4
// The girth is taken at this many places along each length of the cut, at an offset that no vertex
// of a regular mesh has.
#define STEPS_PER_GIRTH 12
#define OFFSET 0.4731

// Once the fronts have visited the vertices EFFORT times over, each goes only SHORT_REACH girths.
enum { MAX_STEPS = 1024, EFFORT = 32, SHORT_REACH = 3, NONE = -1 };

typedef struct {
    const Mesh *mesh;
    const int *ring;
    int *first, *next; // lists of the halfedges that leave each vertex
    double *distance;  // infinite between searches
    Heap heap;
    int *reached, reached_count;
    size_t visits;
    double area, unit;
    bool *drop;
} Sweep;

typedef struct {
    double extent, step; // how far the front went, and between two girths
    bool met;            // it ended at the other rim
    int count;
    double girth[MAX_STEPS];
} Profile;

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

static void start_at_rim(Sweep *s, int rim) {
    for (int i = 0; i < s->reached_count; i++)
        s->distance[s->reached[i]] = INFINITY;
    s->reached_count = s->heap.size = 0;
    int h = rim;
    do {
        reach(s, halfedge_tail(s->mesh, h), 0);
        h = next_on_rim(s, h);
    } while (h != rim);
}

// `rims` has a set for the vertices of each rim.
static void advance(Profile *profile, Sweep *s, int *rims, int other_rim, double limit) {
    profile->met = false;
    profile->extent = 0;
    while (s->heap.size > 0 && !profile->met && profile->extent < limit) {
        Ranked at = heap_pop(&s->heap);
        if (at.key > s->distance[at.index])
            continue;
        s->visits++;
        profile->extent = at.key;
        profile->met = sets_find(rims, at.index) == other_rim;
        for (int h = s->first[at.index]; h != NONE; h = s->next[h]) {
            reach(s, halfedge_head(s->mesh, h), at.key + whole_length(s, h));
            int back = halfedge_previous(h);
            if (edge_is_open(s->ring, back))
                reach(s, halfedge_tail(s->mesh, back), at.key + whole_length(s, back));
        }
    }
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
        double t = (k + OFFSET) * profile->step;
        if (t >= d[far])
            break;
        int from = t < d[middle] ? a : middle, to = t < d[middle] ? middle : far;
        Vec3 one = vec3_add_scaled(p[a], (t - d[a]) / (d[far] - d[a]), vec3_sub(p[far], p[a]));
        Vec3 other =
            vec3_add_scaled(p[from], (t - d[from]) / (d[to] - d[from]), vec3_sub(p[to], p[from]));
        profile->girth[k] += vec3_distance(one, other);
    }
}

static void measure_girths(Profile *profile, const Sweep *s, double length) {
    profile->step = fmax(length / STEPS_PER_GIRTH, profile->extent / MAX_STEPS);
    profile->count = (int)fmin(profile->extent / profile->step, MAX_STEPS);
    for (int k = 0; k < profile->count; k++)
        profile->girth[k] = 0;
    for (int i = 0; i < s->reached_count; i++)
        for (int h = s->first[s->reached[i]]; h != NONE; h = s->next[h])
            add_girths(profile, s, h);
}

// One side of a cut.
typedef struct {
    double length, area; // infinite if the girth never flares
} Tube;

static Tube find_tube(const Profile *profile, double girth) {
    double area = 0;
    for (int k = 0; k < profile->count; k++) {
        if (profile->girth[k] > FLARE * girth)
            return (Tube){(k + OFFSET) * profile->step, area};
        area += profile->girth[k] * profile->step;
    }
    return (Tube){INFINITY, INFINITY};
}

static void list_tube(Buffer *faces, const Sweep *s, double tube_length) {
    for (int i = 0; i < s->reached_count; i++)
        for (int h = s->first[s->reached[i]]; h != NONE; h = s->next[h]) {
            const int *corner = s->mesh->faces[h / 3].corner, face = h / 3;
            if (h % 3 == 0 && s->distance[corner[0]] < tube_length &&
                s->distance[corner[1]] < tube_length && s->distance[corner[2]] < tube_length)
                buffer_add(faces, &face, sizeof face);
        }
}

// Marks the cut's tube to be dropped, if it has one. Returns whether the cut is doubtful.
static bool judge_cut(Sweep *s, int *rims, const HandleCut *cut, Buffer *faces) {
    Tube whole = {0};
    double way_round = INFINITY; // from one rim to the other
    buffer_truncate(faces, 0);
    for (int i = 0; i < 2; i++) {
        Profile profile;
        bool spent = s->visits > EFFORT * (size_t)s->mesh->vertex_count;
        start_at_rim(s, cut->halfedge[i]);
        advance(&profile, s, rims, sets_find(rims, halfedge_tail(s->mesh, cut->halfedge[1 - i])),
                spent ? SHORT_REACH * cut->length : INFINITY);
        measure_girths(&profile, s, cut->length);
        Tube tube = find_tube(&profile, cut->length);
        if (isfinite(tube.length))
            list_tube(faces, s, tube.length);
        whole = (Tube){whole.length + tube.length, whole.area + tube.area};
        way_round = profile.met ? profile.extent : way_round;
    }
    double size = sqrt(s->area);
    if (whole.area < (cut->round_solid ? LARGEST_BRIDGE : LARGEST_TUNNEL) * s->area &&
        whole.length > cut->length / 2 && whole.length < way_round) {
        for (size_t i = 0; i < faces->size / sizeof(int); i++)
            s->drop[((const int *)faces->data)[i]] = true;
        if (cut->length < NARROW * size)
            return cut->rival_distance > whole.length + cut->length / 2 + FAR_APART * size;
    }
    return cut->rival_distance > cut->length / 2 + FAR_APART * size ||
           (way_round > LARGE_LOOP * size &&
            way_round < (cut->round_solid ? CLOSE_TO_CUT : CLOSE_TO_PLUG) * cut->length);
}

// A tube may take with it all that held some other faces. Only the piece of most area stays.
static bool drop_loose_faces(const Sweep *s, Error *err) {
    SCOPED_POOL(scratch);
    const Mesh *mesh = s->mesh;
    int *pieces = sets_new(mesh->face_count, scratch), largest = 0;
    double *areas = POOL_NEW(scratch, double, mesh->face_count);
    if (!pieces || !areas)
        return out_of_memory(err);
    for (int h = 0; h < 3 * mesh->face_count; h++)
        if (!s->drop[h / 3] && !s->drop[s->ring[h] / 3])
            sets_join(pieces, h / 3, s->ring[h] / 3);
    for (int f = 0; f < mesh->face_count; f++) {
        int piece = sets_find(pieces, f);
        areas[piece] += s->drop[f] ? 0 : face_area(mesh->points, mesh->faces[f]);
        largest = areas[piece] > areas[largest] ? piece : largest;
    }
    for (int f = 0; f < mesh->face_count; f++)
        s->drop[f] = sets_find(pieces, f) != largest;
    return true;
}

static bool sweep_init(Sweep *s, const Mesh *mesh, Pool *pool, Error *err) {
    int halfedges = 3 * mesh->face_count;
    *s = (Sweep){mesh,
                 edge_rings(mesh, pool),
                 .first = POOL_RAW(pool, int, mesh->vertex_count),
                 .next = POOL_RAW(pool, int, halfedges),
                 .distance = POOL_RAW(pool, double, mesh->vertex_count),
                 .heap = {POOL_RAW(pool, Ranked, halfedges + 2 * mesh->vertex_count), 0},
                 .reached = POOL_RAW(pool, int, mesh->vertex_count),
                 .area = mesh_area(mesh),
                 .drop = POOL_NEW(pool, bool, mesh->face_count)};
    if (!s->ring || !s->first || !s->next || !s->distance || !s->heap.entries || !s->reached ||
        !s->drop)
        return out_of_memory(err);
    s->unit = exp2(floor(log2(s->area / mesh->face_count) / 2 + OFFSET) - 20);
    for (int v = 0; v < mesh->vertex_count; v++) {
        s->first[v] = NONE;
        s->distance[v] = INFINITY;
    }
    for (int h = 0; h < halfedges; h++) {
        s->next[h] = s->first[halfedge_tail(mesh, h)];
        s->first[halfedge_tail(mesh, h)] = h;
    }
    return true;
}

bool mesh_drop_tubes(Mesh *mesh, const HandleCut *cuts, int count, double *dropped, bool *doubtful,
                     Error *err) {
    SCOPED_POOL(scratch);
    SCOPED_BUFFER(faces);
    Sweep s;
    int *rims = sets_new(mesh->vertex_count, scratch);
    if (!rims)
        return out_of_memory(err);
    if (!sweep_init(&s, mesh, scratch, err))
        return false;
    for (int h = 0; h < 3 * mesh->face_count; h++)
        if (edge_is_open(s.ring, h))
            sets_join(rims, halfedge_tail(mesh, h), halfedge_head(mesh, h));
    for (int i = 0; i < count; i++)
        *doubtful |= judge_cut(&s, rims, &cuts[i], faces);
    if (!buffer_ok(faces, err) || !drop_loose_faces(&s, err))
        return false;
    if (mesh_drop_faces(mesh, s.drop) > 0)
        *dropped += s.area - mesh_area(mesh);
    return true;
}
