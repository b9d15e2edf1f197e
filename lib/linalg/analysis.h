// Where a Cholesky factor has entries, by CHOLMOD.
#pragma once

#include "linalg/supernodes.h"

// An order of the rows that leaves few: the approximate minimum degree. It reads no values.
bool order_by_degree(int *order, const SparseMatrix *matrix, Error *err);
// Lists the supernodes for the lower triangle of a matrix in that order, with room for their
// values.
bool find_supernodes(Supernodes *nodes, const SparseMatrix *lower, Pool *pool, Error *err);
