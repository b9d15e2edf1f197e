// From a flat metric to points on the sphere.
#pragma once

#include "sphere/map.h"
#include "sphere/metric.h"

// Lays the measured metric out in the plane and projects it, filling map->sphere and
// map->log_scale. About half of the vertex weights lands on each hemisphere, so the map is close to
// centred and doubles resolve what the centred map will show.
bool layout_on_sphere(const Metric *metric, const double *weights, SphereMap *map, Error *err);

typedef struct {
    double x, y;
} Vec2;

// The plan for a layout: directions, and a tree to sum positions along.
typedef struct {
    Vec2 *heading; // a unit vector along each halfedge of the finite faces
    int *order;    // the finite vertices, each after its parent
    int *arrival;  // the halfedge from each vertex's parent; -1 at the root
} LayoutTree;

bool layout_tree(LayoutTree *tree, const Metric *metric, Pool *pool, Error *err);

// An edge of the hull has a heading on its inner side only.
static inline Vec2 layout_heading(const LayoutTree *tree, const Metric *metric, int h) {
    if (metric_apex(metric, h) != metric->pole)
        return tree->heading[h];
    Vec2 back = tree->heading[metric->twin[h]];
    return (Vec2){-back.x, -back.y};
}
