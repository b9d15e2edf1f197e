// The paper's Y_lm: mean square 1, no Condon-Shortley sign, and m < 0 for the sine.
#pragma once

#include "harm/coef.h"

// Every Y_lm up to degree at one unit vector, by harmonic_index. This is the plain version.
void basis_evaluate(int degree, Vec3 u, double *y);

// The expansion at many unit vectors: values[point * channels + channel].
bool basis_synthesize(const Coef *coef, const Vec3 *sphere, int count, double *values, Error *err);
