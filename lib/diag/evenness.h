// How evenly samples cover a surface, judged on patches of about a hundredth of it.
#pragma once

#include "harm/quadrature.h"
#include "mesh/mesh.h"

typedef struct {
    double unevenness; // the share of the weight that would have to move to another patch
    double coverage;   // as for a map
} Evenness;

bool samples_evenness(Evenness *evenness, const Samples *samples, const Mesh *mesh, Error *err);
