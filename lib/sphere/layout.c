#include "sphere/layout.h"

#include "sphere/layout_tree.h"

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
    for (int vertex = origin; layout->tree.arrival[vertex] != NO_ARRIVAL;) { // back to the root
        int h = layout->tree.arrival[vertex];
        layout->tree.arrival[vertex] = NO_ARRIVAL;
        walk(layout, metric->twin[h]);
        vertex = metric->tail[h];
    }
    for (int i = 0; i < metric->vertex_count - 1; i++)
        if (layout->tree.arrival[layout->tree.order[i]] != NO_ARRIVAL)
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
