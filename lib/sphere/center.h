// The conformal barycentre (Lemma 2.1, Remark 2.2).
#pragma once

#include "sphere/map.h"

typedef struct {
    double max_weight; // the largest share of the area at one vertex
    double residual;   // |sum of w u|
    // 1 / the least eigenvalue of 1 - sum of w u u^T, which scales an error in that sum to one in
    // the barycentre. 1.5 on a round sphere.
    double condition;
} Centering;

// Composes the map with the Moebius map that centres it, to rounding, and keeps log_scale in step.
// weights are those of mesh_vertex_weights.
bool map_center(SphereMap *map, const double *weights, Centering *centering, Error *err);

// The same, finding the weights itself.
bool map_center_by_area(SphereMap *map, Centering *centering, Error *err);
// Of the map as it is.
bool map_measure_centering(const SphereMap *map, Centering *centering, Error *err);
// The hyperbolic translation of equation (1), which sends x to 0. If stretch is not NULL, it is
// multiplied at each vertex by the scale of the translation; log_scale is left alone.
void map_translate(SphereMap *map, Vec3 x, double *stretch);

// Loose enough for a user's stage that prints six digits.
#define CENTERED_RESIDUAL 1e-6

// Fails unless the map is centred.
bool map_require_centered(const SphereMap *map, Error *err);
