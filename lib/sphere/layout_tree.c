#include "sphere/layout_tree.h"

#include "linalg/array.h"

enum { NONE = -1 };
// In a large mesh, each face of the queue is far in memory from the one before.
enum { LOOK_AHEAD = 8 };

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
    tree->arrival[metric->tail[first]] = NO_ARRIVAL;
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
