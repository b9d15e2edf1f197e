// The plan for laying a flat metric out in the plane: directions, and a tree to sum positions
// along.
#pragma once

#include "sphere/metric.h"

#include <stdint.h>
#include <string.h>

enum { NO_ARRIVAL = -1 };

typedef struct {
    double x, y;
} Vec2;

typedef struct {
    Vec2 *heading; // a unit vector along each halfedge of the finite faces
    int *order;    // the finite vertices, each after its parent
    int *arrival;  // the halfedge from each vertex's parent; NO_ARRIVAL at the root
} LayoutTree;

bool layout_tree(LayoutTree *tree, const Metric *metric, Pool *pool, Error *err);

// An edge of the hull has a heading on its inner side only.
static inline Vec2 layout_heading(const LayoutTree *tree, const Metric *metric, int h) {
    if (metric_apex(metric, h) != metric->pole)
        return tree->heading[h];
    Vec2 back = tree->heading[metric->twin[h]];
    return (Vec2){-back.x, -back.y};
}

// The base-2 logarithm of a positive double, to within 0.09.
static inline double rough_log2(double value) {
    uint64_t bits;
    memcpy(&bits, &value, sizeof bits);
    return (double)(int64_t)bits * 0x1p-52 - 1023;
}
