// What is compared at each vertex of a cohort's mean shape.
#pragma once

#include "mesh/mesh.h"
#include "stats/cohort.h"

// How far out a shape lies along the mean's normal; or the logarithm of the area around the vertex
// over that on the mean.
typedef enum { VERTEX_DISPLACEMENT, VERTEX_LOG_AREA } VertexMeasure;

static inline const char *vertex_measure_name(VertexMeasure measure) {
    return measure == VERTEX_LOG_AREA ? "log_area" : "displacement";
}

// Makes the mean shape over an icosphere of that level, in pool. values has a row for each shape,
// with an entry for each vertex: the measure or, unless that is NULL, the shape's row of `signals`.
bool measure_vertices(double *values, Mesh *mean, const Cohort *cohort, const Cohort *signals,
                      VertexMeasure measure, int level, Pool *pool, Error *err);
