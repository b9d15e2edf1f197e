// Permutation tests of a linear model with many responses, after Freedman and Lane (1983): what
// the nuisance terms leave is shuffled among the subjects or, for pairs, has its signs flipped.
#pragma once

#include "stats/resample.h"

// f is the tested over the residual mean square, which of all columns at once is Goodall's F. It is
// huge but finite if there is no residual.
bool permutation_test(Findings *findings, const Design *design, const Responses *responses,
                      Shuffling shuffling, Pool *pool, Error *err);
