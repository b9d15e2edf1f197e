// Boxes with sides along the axes.
#pragma once

#include "linalg/vec3.h"

#include <stdbool.h>

typedef struct {
    double low[3], high[3];
} Box;

#define EMPTY_BOX ((Box){{INFINITY, INFINITY, INFINITY}, {-INFINITY, -INFINITY, -INFINITY}})

static inline Box box_union(Box a, Box b) {
#pragma GCC unroll 3
    for (int axis = 0; axis < 3; axis++) {
        a.low[axis] = a.low[axis] < b.low[axis] ? a.low[axis] : b.low[axis];
        a.high[axis] = a.high[axis] > b.high[axis] ? a.high[axis] : b.high[axis];
    }
    return a;
}

static inline Box box_with_point(Box box, Vec3 p) {
    return box_union(box, (Box){{p.x, p.y, p.z}, {p.x, p.y, p.z}});
}

static inline Box box_around(const Vec3 *points, int count) {
    Box box = EMPTY_BOX;
    for (int i = 0; i < count; i++)
        box = box_with_point(box, points[i]);
    return box;
}

static inline int box_longest_axis(Box box) {
    int longest = 0;
    for (int axis = 1; axis < 3; axis++)
        if (box.high[axis] - box.low[axis] > box.high[longest] - box.low[longest])
            longest = axis;
    return longest;
}

static inline bool box_contains(Box outer, Box inner) {
    for (int axis = 0; axis < 3; axis++)
        if (inner.low[axis] < outer.low[axis] || inner.high[axis] > outer.high[axis])
            return false;
    return true;
}

static inline bool boxes_meet(const Box *a, const Box *b) {
    for (int axis = 0; axis < 3; axis++)
        if (a->high[axis] < b->low[axis] || b->high[axis] < a->low[axis])
            return false;
    return true;
}
