// The action of rotations on coefficients (cor:orbit).
#pragma once

#include "harm/coef.h"
#include "linalg/mat3.h"

// Replaces the expansion X(u) by ambient X(sphere^T u): band C_l becomes R C_l D_l(Q)^T, with
// Q = sphere and R = ambient. The radial model ignores ambient. Exact to rounding at any degree.
bool coef_rotate(Coef *coef, Mat3 sphere, Mat3 ambient, Error *err);
