// Samples of a mapped surface, from which its coefficients are fitted.
#pragma once

#include "sphere/map.h"

// A surface as a function on the sphere, known at the nodes of a quadrature rule.
typedef struct {
    int count;
    Vec3 *sphere;      // the nodes
    Vec3 *points;      // the surface there
    double *weights;   // of the round probability measure
    FacePoint *places; // of the points on their mesh; NULL for samples that were read from a stream
} Samples;

typedef enum { QUADRATURE_FACE, QUADRATURE_VERTEX } Quadrature;

// The vertex rule is that of Section 8.2, and shares the map's arrays. The face rule takes three
// points of each face, or of each of its parts if it is large for the degree. Both fail if the map
// does not cover the sphere once.
bool quadrature_samples(Samples *samples, const SphereMap *map, Quadrature rule, int degree,
                        Pool *pool, Error *err);

typedef struct {
    int degree; // the highest that will be fitted
    // On the sphere. A shorter face gets one sample at most, if the degree allows.
    double small_face;
} Density;

// The face rule, with fewer samples where small faces crowd.
bool face_samples(Samples *samples, const SphereMap *map, Density density, Pool *pool, Error *err);

// Of the canonical equal-area map: the face rule's nodes and weights, each with the point of the
// surface to which sphere/flow.h carries its own. The map must be centred and have no folds.
bool equal_area_samples(Samples *samples, const SphereMap *map, Density density, Pool *pool,
                        Error *err);
