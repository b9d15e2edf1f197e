// How densely samples lie on a surface.
#pragma once

#include "draw/view.h"
#include "harm/quadrature.h"

// Around each sample, log(share of the samples' weight / share of the area), over neighbourhoods of
// about a thousandth of the surface. It is 0 for an equal-area map, and NaN off the surface.
// view is any that bounds the mesh.
bool sample_log_density(const Mesh *mesh, View view, const Samples *samples, double *log_ratio,
                        Error *err);
