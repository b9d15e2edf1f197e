// How far a rebuilt surface and the true one stray from each other.
#pragma once

#include "harm/coef.h"
#include "mesh/mesh.h"

// Root-mean-square distances by area, over the true surface's radius of gyration.
typedef struct {
    double from_true;    // to the rebuilt surface: large where part of the shape is missed
    double from_rebuilt; // to the true surface: large where a web joins two branches
} Stray;

// coef is expanded about center.
bool stray_measure(Stray *stray, const Mesh *surface, const Coef *coef, Vec3 center, Error *err);
