// Newton's method for the nearest local minimum of |a - (Q, R) b|.
#pragma once

#include "orbit/shape.h"

typedef struct {
    Quaternion sphere;
    Mat3 ambient;
    double residual;  // summed term by term, so it keeps its digits when it is small
    double stiffness; // the correlation's least downward curvature; 0 unless the method converged
    // The two least singular values of Kabsch's matrix, summed: at 0 its rotation jumps.
    double kabsch_gap;
} Peak;

// a and b have norm 1 and no band 0. All arguments have one model and degree.
Peak polish_pose(const Wigner *wigner, const Coef *a, const Coef *b, Quaternion start,
                 Coef scratch[ORBIT_SCRATCH]);
// The same with space held still.
Peak polish_sphere(const Wigner *wigner, const Coef *a, const Coef *b, Quaternion start,
                   Coef scratch[ORBIT_SCRATCH]);
