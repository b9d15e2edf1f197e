// The orbit distance (equation (29)), by branch and bound over the whole rotation group.
#pragma once

#include "orbit/shape.h"

// Tables and scratch for one model and degree. Make one for each thread, and use it for many pairs.
typedef struct OrbitSearch OrbitSearch;

// It lives in pool, and may grow there: no other thread may use that pool. NULL on failure.
OrbitSearch *orbit_search_new(Model model, int degree, Pool *pool, Error *err);

typedef struct {
    double distance;      // from a to b after coef_rotate(b, sphere, ambient)
    double lower;         // proven: no rotation brings b closer
    double correlation;   // the inner product of a with the rotated b
    Mat3 sphere, ambient; // ambient is the identity for a scalar function
    bool capped;          // the work ran out before lower came as close as the effort asks
} OrbitMatch;

// Both find the best rotation. ORBIT_CERTIFY works on until distance - lower is at most
// ORBIT_CERTIFIED_GAP times the smaller norm of bands 1 to L, or until a cap on the work.
typedef enum { ORBIT_FIND, ORBIT_CERTIFY } OrbitEffort;
#define ORBIT_CERTIFIED_GAP 1e-4

// a and b have the search's model and at least its degree; higher bands are ignored. The result
// does not depend on what the search was used for before.
bool orbit_distance(OrbitMatch *match, OrbitSearch *search, const Coef *a, const Coef *b,
                    OrbitEffort effort, Error *err);

// The local minimum that Newton's method reaches from the sphere rotation start.
OrbitMatch orbit_polish(OrbitSearch *search, const Coef *a, const Coef *b, Mat3 start);

// ORBIT_FIND for a single pair, at the lower of the two degrees.
bool orbit_match(OrbitMatch *match, const Coef *a, const Coef *b, Error *err);

// The chirality index: the distance from the mirror image over the norm of bands 1 to L. It is 0
// for a sphere, whose bands are mere rounding.
bool orbit_chirality(double *chirality, const Coef *coef, Error *err);

// For shapes that are in many pairs: the work on each is done once, and any thread may read it.
bool orbit_prepare(OrbitShape *shape, OrbitSearch *search, const Coef *coef, Pool *pool,
                   Error *err);

// orbit_distance of prepared shapes. If they are farther apart than ceiling, it may stop as soon as
// that is proven, and then gives an infinite distance.
bool orbit_compare(OrbitMatch *match, OrbitSearch *search, const OrbitShape *a, const OrbitShape *b,
                   OrbitEffort effort, double ceiling, Error *err);

// A lower bound on the distance from the spectra alone, which costs next to nothing.
double orbit_spectral_bound(const OrbitShape *a, const OrbitShape *b);
