// Arcs of the rotation group, of which one always holds the best rotation. In the Euler angles of
// Z(alpha) X(beta) Z(gamma), an arc is a patch of the sphere of (beta, gamma) times an interval of
// alpha. It is sampled along its centre line, and cut back to the cells around the high samples.
#pragma once

#include "orbit/arcs.h"
#include "orbit/bound.h"

typedef struct {
    double alpha, beta, gamma; // the middle
    double half_alpha, half_gamma;
    double shear; // alpha falls by this much per unit of gamma, which undoes gamma's own twist
    double value; // an upper bound for its highest sample
    double top;   // the alpha where the samples peak
} Arc;

typedef struct {
    Arc *items;
    size_t count, capacity;
} ArcList;

typedef struct {
    ArcList arcs;
    double tilt, twist; // how far any rotation in an arc is from its centre line
    double step;        // between samples
    double max_drop;    // the best rotation is at most this far above the value of its arc
    double rounding;    // of a value in doubles
    double slack;       // what floats and the bands left out may change; values include it
    double tolerance;   // the highest value is at most this far above the truth
    double attained;    // arcs that cannot reach this correlation are dropped; raise it freely
    Isa isa;
    // Private.
    const Curvature *curvature;
    ArcProblem problem;
    ArcKernel kernel;
    bool needs_doubles; // floats have failed this pair
    bool interpolates;  // max_drop holds against the line between two samples, not the nearer one
    double *tails;      // by l: the most that the bands above it add to the correlation
    ArcList candidates;
    double half_beta, first_half_beta;
    double *values;
    Pool *pool;
} Cells;

// The lists grow in pool.
bool cells_init(Cells *cells, Model model, const Wigner *wigner, Pool *pool, Error *err);

// Starts on the unit part of a and on b_turned, which is that of b in any pose: covers the group,
// and keeps the arcs that may beat `attained`.
bool cells_cover(Cells *cells, const OrbitShape *a, const OrbitShape *b, const Coef *b_turned,
                 const Curvature *curvature, double attained, Error *err);
// Splits every arc, and keeps the parts that may hold the best rotation.
bool cells_refine(Cells *cells, Error *err);

// A rotation on the centre line of an arc.
Quaternion cells_rotation(const Arc *arc, double alpha);
// No rotation of the arc is farther than this from its middle.
double cells_reach(const Cells *cells, const Arc *arc);
