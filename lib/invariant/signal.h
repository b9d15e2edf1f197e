// The invariants of a signal on a shape. Their names start with "signal_" and its name.
#pragma once

#include "invariant/sets.h"

// The given mean and standard deviation, and the norm of each band from 1.
bool signal_sizes(const char *name, const Coef *signal, double mean, double spread,
                  const InvariantSink *sink, Error *err);
// Those that, with the shape's complete set, determine its coefficients. They are linear in it.
bool signal_joint(const char *name, const Coef *signal, const Expansion *shape,
                  InvariantOptions options, const InvariantSink *sink, Error *err);
