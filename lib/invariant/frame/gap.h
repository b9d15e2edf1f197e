// How far a shape is from where its frame is lost (Remark 6.3).
#pragma once

#include "harm/coef.h"

// Of Q, where f_2 = x^T Q x; descending. Needs the radial model to degree 2.
void quadrupole_eigenvalues(const Coef *radial, double values[3]);

// The least gap between the eigenvalues of Q (scalar, degree 2 or more) or the singular values of M
// (vector, degree 1 or more), over the largest in size. 0 if they all vanish.
double frame_gap(const Coef *coef);
