// Reading binary forms back as coefficients, in doubles.
#pragma once

#include "form/expansion.h"

// Fails, naming the band, unless the forms are those of real functions (Theorem 3.8(v)).
bool forms_check_real(const Expansion *forms, Error *err);

// The coefficients of an expansion of either kind, unscaled.
bool expansion_to_coef(const Expansion *shape, Coef *coef, Pool *pool, Error *err);
