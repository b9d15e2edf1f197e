// How far a shape is from where the sign of a pseudo-invariant is lost.
#pragma once

#include "harm/coef.h"

// |value| / |gradient|, in the units of the coefficients; 0 if the value is zero to rounding.
// They need the radial model to degree 2 and 3.
double margin_eps(const Coef *radial);
double margin_R(const Coef *radial);
