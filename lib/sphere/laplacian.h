// The cotangent Laplacian of a measured metric, with some vertices held fixed.
#pragma once

#include "linalg/cholesky.h"
#include "sphere/metric.h"

// The rows and columns of the fixed vertices are those of the identity.
bool laplacian_matrix(SparseMatrix *matrix, const Metric *metric, const bool *fixed, Pool *pool,
                      Error *err);
bool laplacian_factor(Cholesky *factor, const Metric *metric, const bool *fixed, Pool *pool,
                      Error *err);

// The product with the whole Laplacian, fixed vertices and all.
void laplacian_apply(const Metric *metric, const double *x, double *product);
