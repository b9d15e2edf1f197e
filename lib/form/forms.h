// What needs binary forms in doubles only, and so does not link MPFR.
#pragma once

#include "form/expansion.h"

// Fails, naming the band, unless the forms are those of real functions (Theorem 3.8(v)).
bool forms_check_real(const Expansion *forms, Error *err);

// The coefficients of an expansion of either kind, unscaled.
bool expansion_to_coef(const Expansion *shape, Coef *coef, Pool *pool, Error *err);

// The l Maxwell axes (Corollary 3.10) of 2l + 1 coefficients, from m = -l: unit vectors with
// z >= 0, by descending z. False if the band is zero. k axes that coincide have 16 / k good digits.
bool maxwell_axes(const double *band, int l, Vec3 *axes);
