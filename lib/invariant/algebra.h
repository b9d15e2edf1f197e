// The algebra of this folder's generic headers, compiled once for doubles and once for MPFR.
#pragma once

#include "form/precision.h"
#include "invariant/chirality/axes.h"
#include "invariant/sets.h"

typedef struct {
    const Expansion *shape;
    InvariantSet set;
    const InvariantOptions *options;
    const InvariantSink *sink;
} SetRequest;

typedef struct {
    // Puts nothing if it sets *doubtful, which means that doubles are not enough for this shape.
    bool (*evaluate_set)(const SetRequest *request, Precision precision, bool *doubtful,
                         Error *err);
    // Starts from the axes that out already has.
    bool (*list_axes)(BandAxes *out, const Expansion *shape, Precision precision, Pool *pool,
                      Error *err);
} Algebra;

extern const Algebra ALGEBRA_DOUBLE, ALGEBRA_MPFR;

// A band below this share of a shape's size is within the error of a mesh.
static const double FAINT = 3e-4;

static inline const Algebra *algebra_for(Precision precision) {
    return precision.bits == DBL_MANT_DIG ? &ALGEBRA_DOUBLE : &ALGEBRA_MPFR;
}
