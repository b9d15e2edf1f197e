// The algebra of generic/, compiled once for doubles and once for MPFR. Private to this folder.
#pragma once

#include "form/binform.h"
#include "form/invariants.h"

#include <float.h>

typedef struct {
    int bits;    // to compute with
    int printed; // the precision that was asked for
} Precision;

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
    bool (*list_forms)(FormEntry *out, const Expansion *shape, Precision precision, Pool *pool,
                       Error *err);
    bool (*list_coefficients)(Number *out, const Expansion *shape, Precision precision, Pool *pool,
                              Error *err);
    // Starts from the axes that out already has.
    bool (*list_axes)(BandAxes *out, const Expansion *shape, Precision precision, Pool *pool,
                      Error *err);
} Algebra;

extern const Algebra ALGEBRA_DOUBLE, ALGEBRA_MPFR;

// A band below this share of a shape's size is within the error of a mesh.
static const double FAINT = 3e-4;

// Guard bits make every printed digit right, unless the result cancels by more.
enum { GUARD_BITS = 64, RESCUE_BITS = 192 };

static inline Precision working_precision(int precision) {
    return (Precision){precision == DOUBLE_PRECISION ? DBL_MANT_DIG : precision + GUARD_BITS,
                       precision};
}

static inline const Algebra *algebra_for(Precision precision) {
    return precision.bits == DBL_MANT_DIG ? &ALGEBRA_DOUBLE : &ALGEBRA_MPFR;
}

// Of the coefficients. Unless more digits are asked for, they are doubles a few roundings off.
static inline int trusted_bits(int precision) {
    return precision == DOUBLE_PRECISION ? DBL_MANT_DIG - 4 : precision;
}
