// An intrinsic triangulation: connectivity and edge lengths, and no coordinates. Halfedges are
// numbered as in mesh/halfedge.h; flips can make loops and double edges.
#pragma once

#include "base/isa.h"
#include "mesh/halfedge.h"

enum { NO_POLE = -1 };

typedef struct {
    int vertex_count, face_count;
    int *tail, *twin;
    // The edge from i to j is length * exp((u[i] + u[j]) / 2) long. Ptolemy's relation holds for
    // either, so only u has the huge range of a crowded map, and it is a logarithm.
    double *length, *u;
    // The vertex at infinity. Its neighbours are the convex hull of the plane picture, and are
    // pinned: u makes the edge to the pole 1 long.
    int pole;
    // Opposite each halfedge, as of the last metric_measure. Both are 0 in the faces at the pole.
    double *angle, *cotangent;
} Metric;

static inline int metric_head(const Metric *metric, int h) {
    return metric->tail[halfedge_next(h)];
}

static inline int metric_apex(const Metric *metric, int h) {
    return metric->tail[halfedge_previous(h)];
}

static inline bool metric_face_is_finite(const Metric *metric, int face) {
    const int *corner = metric->tail + 3 * face;
    return corner[0] != metric->pole && corner[1] != metric->pole && corner[2] != metric->pole;
}

// The lengths of a closed, consistently wound mesh, measured, with u = 0 and no pole.
bool metric_from_mesh(Metric *metric, const Mesh *mesh, Pool *pool, Error *err);

// Updates the angles and cotangents of `count` faces.
void metric_measure(Metric *metric, int first_face, int count);
// Its vector kernel. A face that breaks the triangle inequality gets the angles 0, 0 and pi, and
// large cotangents.
void measure_faces(Isa isa, Metric *metric, int first_face, int count);
// The sum of the measured angles at each vertex.
void metric_angle_sums(const Metric *metric, double *sums);
