// The wild cluster bootstrap (Cameron, Gelbach and Miller 2008): what the nuisance terms leave of
// each subject's rows has its sign flipped together. Subjects may differ in spread, and the rows of
// one may be correlated in any way.
#pragma once

#include "stats/resample.h"

// The design has its subjects. f is the squared effects of the tested terms over their sandwich
// variances, each summed, so it does not depend on how those terms are coded.
bool wild_test(Findings *findings, const Design *design, const Responses *responses,
               Shuffling shuffling, Pool *pool, Error *err);
