// The signed singular value decomposition of a 3 by 3 matrix, and Kabsch's rotation.
#pragma once

#include "linalg/mat3.h"

// m = left diag(values) right^T. Both factors are rotations, values[0] >= values[1] >= |values[2]|,
// and values[2] has the sign of det m (Proposition 4.6).
typedef struct {
    Mat3 left, right;
    double values[3];
} Svd3;

Svd3 svd3_signed(Mat3 m);

// A rotation R that maximizes tr(R^T m). The maximum is the sum of the signed singular values.
Mat3 svd3_kabsch(Mat3 m);
