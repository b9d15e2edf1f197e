// Threshold-free cluster enhancement (Smith and Nichols 2009) on a surface. A vertex gets the
// integral, over the heights h up to its own, of h^2 times the area of its cluster above h.
#pragma once

#include "mesh/mesh.h"

// For one thread.
typedef struct {
    int count;
    int *starts, *neighbours; // those of vertex v are from starts[v] to before starts[v + 1]
    double *weights;          // each vertex's share of the area
    struct Peak *order;       // and as many again, for sorting
    struct Cluster *clusters;
    int *sets;
} Tfce;

// Of a closed surface.
bool tfce_init(Tfce *tfce, const Mesh *surface, Pool *pool, Error *err);

// The heights are the square roots of |f|, and a cluster has one sign of f. The integral is exact,
// with no step to choose.
void tfce_enhance(Tfce *tfce, const double *f, double *enhanced);
