// The sets `measures` and `features`, which shinv-features(7) defines. Users compare tables that
// were made years apart, so neither a name nor a formula here may change.
#pragma once

#include "harm/coef.h"
#include "invariant/sets.h"
#include "mesh/measures.h"

#define FEATURE_PREFIX "shape_"
enum { FEATURE_DEGREE = 6 };

// In both sets the normalized value is that of the same shape at volume 1.
bool measures_evaluate(const Measures *measures, const InvariantSink *sink, Error *err);
// Fails below FEATURE_DEGREE.
bool features_evaluate(const Measures *measures, const Coef *radial, const Coef *coord,
                       const InvariantSink *sink, Error *err);
// Puts every member of one of the two sets, with values that mean nothing.
bool surface_set_list(InvariantSet set, const InvariantSink *sink, Error *err);
