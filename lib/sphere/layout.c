#include "sphere/layout.h"

#include "linalg/array.h"

#include <stdint.h>
#include <string.h>

enum { NONE = -1 };
// In a large mesh, each face of the queue is far in memory from the one before.
enum { LOOK_AHEAD = 8 };

// The base-2 logarithm of a positive double, to within 0.09.
static double rough_log2(double value) {
    uint64_t bits;
    memcpy(&bits, &value, sizeof bits);
    return (double)(int64_t)bits * 0x1p-52 - 1023;
}

// Turns left by the angle with this cotangent, or right if sign is -1.
static Vec2 turn(Vec2 v, double cotangent, double sign) {
    Vec2 turned = {v.x * cotangent - sign * v.y, v.y * cotangent + sign * v.x};
    double unit = 1 / sqrt(turned.x * turned.x + turned.y * turned.y);
    return (Vec2){turned.x * unit, turned.y * unit};
}

// Directions have no scale, so any order of faces serves for them.
static bool find_headings(LayoutTree *tree, const Metric *metric, Error *err) {
    SCOPED_POOL(scratch);
    int *queue = POOL_RAW(scratch, int, metric->face_count + 1), queued = 0, finite = 0;
    bool *seen = POOL_RAW(scratch, bool, metric->face_count);
    if (!queue || !seen)
        return out_of_memory(err);
    for (int f = 0; f < metric->face_count; f++) {
        seen[f] = !metric_face_is_finite(metric, f);
        if (seen[f])
            continue;
        finite++;
        if (queued == 0) {
            seen[f] = true;
            tree->heading[3 * f] = (Vec2){1, 0};
            queue[queued++] = 3 * f;
        }
    }
    for (int i = 0; i < queued; i++) {
        if (i + LOOK_AHEAD < queued) {
            __builtin_prefetch(&metric->cotangent[queue[i + LOOK_AHEAD]]);
            __builtin_prefetch(&metric->twin[queue[i + LOOK_AHEAD]]);
            __builtin_prefetch(&tree->heading[queue[i + LOOK_AHEAD]]);
        }
        int sides[3] = {queue[i], halfedge_next(queue[i]), halfedge_previous(queue[i])};
        Vec2 back = {-tree->heading[sides[0]].x, -tree->heading[sides[0]].y};
        tree->heading[sides[1]] = turn(back, metric->cotangent[sides[2]], -1);
        tree->heading[sides[2]] = turn(back, metric->cotangent[sides[1]], 1);
        for (int k = 0; k < 3; k++) {
            int across = metric->twin[sides[k]];
            if (seen[across / 3])
                continue;
            seen[across / 3] = true;
            Vec2 along = tree->heading[sides[k]];
            tree->heading[across] = (Vec2){-along.x, -along.y};
            queue[queued++] = across;
        }
    }
    return (finite > 0 && queued == finite) || FAIL(err, "the plane picture falls apart");
}

// Prim's algorithm, with lengths sorted only into octaves.
typedef struct {
    int *top, *below; // a stack of halfedges for each octave
    int *best;        // for each vertex, the lowest octave that reaches it; NONE once it is in
    int lowest, count;
    double offset;
} Frontier;

static void extend_frontier(Frontier *frontier, const Metric *metric, int first) {
    int h = first, vertex = metric->tail[first];
    frontier->best[vertex] = NONE;
    do {
        int back = metric->twin[h], head = metric->tail[back];
        double size = rough_log2(metric->length[h]) +
                      (metric->u[vertex] + metric->u[head]) * (0.5 / M_LN2) + frontier->offset;
        int octave = size < 0 ? 0 : size < frontier->count - 1 ? (int)size : frontier->count - 1;
        if (octave < frontier->best[head]) {
            frontier->best[head] = octave;
            frontier->below[h] = frontier->top[octave];
            frontier->top[octave] = h;
            frontier->lowest = octave < frontier->lowest ? octave : frontier->lowest;
        }
        h = halfedge_next(back);
    } while (h != first);
}

// Positions are summed along a tree of short edges, which the rounding of long ones never reaches.
static bool grow_tree(LayoutTree *tree, const Metric *metric, Error *err) {
    SCOPED_POOL(scratch);
    int first = 0, reached = 0;
    while (metric->tail[first] == metric->pole)
        first++;
    double reach = fmin(array_peak(metric->u, metric->vertex_count) / M_LN2, 1e6) + 64;
    Frontier frontier = {.count = 2 * (int)reach,
                         .offset = reach - rough_log2(metric->length[first])};
    frontier.top = POOL_RAW(scratch, int, frontier.count);
    frontier.below = POOL_RAW(scratch, int, 3 * metric->face_count);
    frontier.best = POOL_RAW(scratch, int, metric->vertex_count);
    if (!frontier.top || !frontier.below || !frontier.best)
        return out_of_memory(err);
    memset(frontier.top, NONE, (size_t)frontier.count * sizeof(int));
    for (int v = 0; v < metric->vertex_count; v++)
        frontier.best[v] = v == metric->pole ? NONE : frontier.count;
    tree->order[reached++] = metric->tail[first];
    tree->arrival[metric->tail[first]] = NONE;
    extend_frontier(&frontier, metric, first);
    while (frontier.lowest < frontier.count) {
        int h = frontier.top[frontier.lowest];
        if (h == NONE) {
            frontier.lowest++;
            continue;
        }
        frontier.top[frontier.lowest] = frontier.below[h];
        int vertex = metric_head(metric, h);
        if (frontier.best[vertex] == NONE)
            continue;
        tree->order[reached++] = vertex;
        tree->arrival[vertex] = h;
        extend_frontier(&frontier, metric, metric->twin[h]);
    }
    return reached == metric->vertex_count - 1 || FAIL(err, "the plane picture falls apart");
}

bool layout_tree(LayoutTree *tree, const Metric *metric, Pool *pool, Error *err) {
    *tree = (LayoutTree){POOL_RAW(pool, Vec2, 3 * metric->face_count),
                         POOL_RAW(pool, int, metric->vertex_count),
                         POOL_RAW(pool, int, metric->vertex_count)};
    if (!tree->heading || !tree->order || !tree->arrival)
        return out_of_memory(err);
    return find_headings(tree, metric, err) && grow_tree(tree, metric, err);
}

// The point exp(magnitude) * at. The plane picture of a long tail can outgrow a double.
typedef struct {
    Vec2 at;
    double magnitude;
} FarPoint;

typedef struct {
    const Metric *metric;
    LayoutTree tree;
    FarPoint *place;
} Layout;

// The vertex of the tree that halves the surface.
static int find_middle(const Layout *layout, double *carried) {
    const Metric *metric = layout->metric;
    for (int i = metric->vertex_count - 2; i > 0; i--) {
        int vertex = layout->tree.order[i];
        if (carried[vertex] > 0.5)
            return vertex;
        carried[metric->tail[layout->tree.arrival[vertex]]] += carried[vertex];
    }
    return layout->tree.order[0];
}

static void walk(Layout *layout, int h) {
    const Metric *metric = layout->metric;
    int from = metric->tail[h], to = metric_head(metric, h);
    Vec2 heading = layout_heading(&layout->tree, metric, h);
    FarPoint place = layout->place[from];
    double stretch = (metric->u[from] + metric->u[to]) / 2;
    if (stretch > place.magnitude + 50) {
        double shrink = exp(place.magnitude - stretch);
        place = (FarPoint){{place.at.x * shrink, place.at.y * shrink}, stretch};
    }
    double length = metric->length[h] * exp(stretch - place.magnitude);
    place.at = (Vec2){place.at.x + length * heading.x, place.at.y + length * heading.y};
    layout->place[to] = place;
}

static void sum_positions(Layout *layout, int origin) {
    const Metric *metric = layout->metric;
    layout->place[origin] = (FarPoint){{0, 0}, metric->u[origin]};
    for (int vertex = origin; layout->tree.arrival[vertex] != NONE;) { // back to the root
        int h = layout->tree.arrival[vertex];
        layout->tree.arrival[vertex] = NONE;
        walk(layout, metric->twin[h]);
        vertex = metric->tail[h];
    }
    for (int i = 0; i < metric->vertex_count - 1; i++)
        if (layout->tree.arrival[layout->tree.order[i]] != NONE)
            walk(layout, layout->tree.arrival[layout->tree.order[i]]);
}

// The log of the radius that holds half of the weight, roughly.
static double median_radius(const Layout *layout, const double *weights, int origin,
                            double *radii) {
    const Metric *metric = layout->metric;
    double low = INFINITY, high = -INFINITY;
    for (int v = 0; v < metric->vertex_count; v++) {
        FarPoint place = layout->place[v];
        if (v == metric->pole || v == origin) {
            radii[v] = v == origin ? -INFINITY : INFINITY;
            continue;
        }
        double square = place.at.x * place.at.x + place.at.y * place.at.y;
        radii[v] = place.magnitude + rough_log2(square) * (M_LN2 / 2);
        low = radii[v] < low ? radii[v] : low;
        high = radii[v] > high ? radii[v] : high;
    }
    while (high - low > 0.5) {
        double middle = (low + high) / 2, inside = 0;
        for (int v = 0; v < metric->vertex_count; v++)
            inside += (radii[v] < middle) * weights[v]; // a branch would be mispredicted
        if (inside < 0.5)
            low = middle;
        else
            high = middle;
    }
    return (low + high) / 2;
}

// Stereographic projection, with the circle of radius exp(log_radius) for the equator.
static void project(const Layout *layout, double log_radius, SphereMap *map) {
    const Metric *metric = layout->metric;
    double magnitude = NAN, shrink = 1;
    for (int v = 0; v < metric->vertex_count; v++) {
        FarPoint place = layout->place[v];
        if (v == metric->pole) {
            map->sphere[v] = (Vec3){0, 0, -1};
            map->log_scale[v] = M_LN2 + log_radius;
            continue;
        }
        double log_shrink = fmin(log_radius - place.magnitude, 300);
        if (place.magnitude != magnitude) // it seldom changes
            shrink = exp(log_shrink);
        magnitude = place.magnitude;
        // The point is at / shrink, in homogeneous coordinates.
        double square = place.at.x * place.at.x + place.at.y * place.at.y;
        double total = square + shrink * shrink, factor = 2 * shrink / total;
        map->sphere[v] = (Vec3){place.at.x * factor, place.at.y * factor, shrink * factor - 1};
        map->log_scale[v] = metric->u[v] - log_radius + 2 * log_shrink - log(total / 2);
    }
}

bool layout_on_sphere(const Metric *metric, const double *weights, SphereMap *map, Error *err) {
    SCOPED_POOL(scratch);
    int count = metric->vertex_count;
    Layout layout = {metric, .place = POOL_NEW(scratch, FarPoint, count)};
    double *values = POOL_COPY(scratch, double, weights, count);
    if (!layout.place || !values)
        return out_of_memory(err);
    if (!layout_tree(&layout.tree, metric, scratch, err))
        return false;
    int origin = find_middle(&layout, values);
    sum_positions(&layout, origin);
    project(&layout, median_radius(&layout, weights, origin, values), map);
    return true;
}
