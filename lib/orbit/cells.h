// Cells of the rotation group, of which one always holds the best rotation. In the Euler angles of
// Z(alpha) X(beta) Z(gamma), a cell is a patch of the sphere of (beta, gamma) times an interval of
// alpha. Cells that share a patch and follow one another in alpha are kept together, as an arc.
#pragma once

#include "orbit/arcs.h"
#include "orbit/bound.h"

typedef struct {
    double alpha, beta, gamma; // the centre of the first cell
    double half_gamma;
    double shear;   // alpha falls by this much per unit of gamma, which undoes gamma's own twist
    double value;   // of its highest cell, at the centre
    int count, top; // how many cells, and which is highest
} Arc;

typedef struct {
    Arc *items;
    size_t count, capacity;
} ArcList;

typedef struct {
    ArcList arcs;
    double tilt, twist; // how far any rotation in a cell is from its centre
    double max_drop;    // the best rotation is at most this far above the centre of its cell
    double rounding;    // of a value
    double attained;    // cells that cannot reach this correlation are dropped; raise it freely
    ArcKernel kernel;
    // Private.
    const Curvature *curvature;
    ArcProblem problem;
    ArcList candidates;
    double half_beta, first_half_beta, step;
    int max_samples, wave_count;
    double *waves, *values;
    Pool *pool;
} Cells;

// The lists grow in pool.
bool cells_init(Cells *cells, const Wigner *wigner, Pool *pool, Error *err);

// Starts on a pair with norm 1: covers the group, and keeps the cells that may beat `attained`.
bool cells_cover(Cells *cells, const Coef *a, const Coef *b, const Curvature *curvature,
                 double attained, Error *err);
// Splits every cell, and keeps the parts that may hold the best rotation.
bool cells_refine(Cells *cells, Error *err);

// The rotation that is `position` cells along an arc.
Quaternion cells_rotation(const Cells *cells, const Arc *arc, double position);
// No rotation of the arc is farther than this from its middle.
double cells_reach(const Cells *cells, const Arc *arc);
