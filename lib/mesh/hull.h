// The convex hull, by qhull.
#pragma once

#include "mesh/mesh.h"

typedef struct {
    double volume, area;
} Hull;

// Of the vertices. center is any point near them. Fails if they lie in one plane.
bool hull_measure(Hull *hull, const Mesh *mesh, Vec3 center, Error *err);
