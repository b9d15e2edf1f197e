// The likely neighbours of a shape among many, from plain distances in a common pose.
#pragma once

#include "orbit/common_pose.h"
#include "orbit/neighbour.h"

typedef struct {
    OrbitShape mean;
    float *rows; // of each shape in the common pose, less the origin; as in squares.h
    Coef origin; // the mean's unit part
    size_t count;
} PosedShapes;

// There is a poser for each thread, and at least one shape.
bool posed_shapes_init(PosedShapes *posed, const OrbitShape *const *shapes, size_t count,
                       Poser *posers, int threads, Pool *pool, Error *err);

// A heap of estimated orbit distances. A shape may be in it more than once.
typedef struct {
    Neighbour *heap;
    size_t count;
} Shortlist;

// Lists the `length` nearest to each pose of each query. Queries share the passes over the shapes,
// so give a few dozen at once. No list depends on the other queries.
bool shortlists_make(Shortlist *lists, size_t length, const PosedShapes *posed,
                     const OrbitShape *const *queries, int query_count, Poser *poser, Pool *pool,
                     Error *err);
