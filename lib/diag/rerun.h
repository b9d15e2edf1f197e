// Diagnostic (v) and its kin: the pipeline run again, on a copy or on a finer mesh.
#pragma once

#include "harm/fit.h"
#include "harm/quadrature.h"

// The options that a shape went through.
typedef struct {
    double edge; // 0 if the mesh was not refined
    bool equal_area;
    int sample_degree; // of the equal-area samples
    Quadrature rule;
    int degree;
} Recipe;

// Samples and fits a centred map.
bool recipe_fit(Fit *fit, const SphereMap *map, Recipe recipe, Pool *pool, Error *err);

// Maps and fits a mesh that has passed the preflight.
bool rerun_mesh(Fit *fit, const Mesh *mesh, Recipe recipe, Pool *pool, Error *err);

// Moves and renumbers the mesh at random, and maps it afresh from another pole. Another program's
// map cannot be made again, so it is carried along, moved by a Moebius map and centred.
bool rerun_copy(Fit *fit, const SphereMap *map, Recipe recipe, Pool *pool, Error *err);

// Maps the same surface with edges about half as long. The distance from the result, times *factor,
// estimates that from the limit of ever finer meshes.
bool rerun_finer(Fit *fit, double *factor, const SphereMap *map, Recipe recipe, Pool *pool,
                 Error *err);

// What diagnostics are relative to: the norm of bands 1 to L, but no less than rounding leaves of
// those of a sphere.
double shape_norm(const Coef *coef);

// The orbit distance of two nearby expansions of one model and degree, over the shape_norm of a.
bool relative_distance(double *distance, const Coef *a, const Coef *b, Error *err);
