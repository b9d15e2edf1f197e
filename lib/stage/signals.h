// The part of stage_coef that expands signals.
#pragma once

#include "harm/fit.h"
#include "stream/signals.h"

// A larger share of the area without values gets a warning. A medial wall has about a tenth.
#define MUCH_MISSING 0.25

// Expands the signals in a list such as "a,b" by the same fit as the shape, with their missing
// values filled in. It leaves their summaries in the record, and the diagnostic signal_missing.
bool expand_signals(Signals *signals, Record *record, const char *list, const Fit *fit,
                    Samples samples, Pool *pool, Error *err);
