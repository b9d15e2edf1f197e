// The 3 by 3 matrices that coefficients give.
#pragma once

#include "harm/coef.h"
#include "linalg/mat3.h"

// Band 1 of a vector function, as the M of Proposition 4.6.
Mat3 coef_band_one(const Coef *coef);
// Band 2 of a scalar function, as a traceless symmetric matrix with the band's norm.
Mat3 coef_quadrupole(const Coef *coef);

// Entry (i, j) is the inner product of bands first to last of p[i] and q[j].
Mat3 coef_products(const Coef p[3], const Coef q[3], int first, int last);
// Entry (i, j) is the inner product of bands first to last of channel i of p and channel j of q.
Mat3 coef_channel_products(const Coef *p, const Coef *q, int first, int last);
