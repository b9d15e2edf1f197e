// Maxwell axes in doubles (Corollary 3.10). form/binform.h has them to any precision.
#pragma once

#include "linalg/vec3.h"

#include <stdbool.h>

// The l unit axes of a band of 2l + 1 coefficients, from m = -l, with z >= 0 and by descending z.
// False if the band is zero, when it has none. k axes that coincide have 16 / k good digits.
bool maxwell_axes(const double *band, int l, Vec3 *axes);
