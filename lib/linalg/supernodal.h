// Solving with a supernodal factor. CHOLMOD's own solve calls BLAS four times for each supernode,
// and most supernodes of a mesh are too small to repay that.
#pragma once

#include "base/isa.h"

// Supernode s is a dense block by columns: the columns from first_column[s], and the rows listed
// from rows[first_row[s]], which begin with those columns.
typedef struct {
    int count;
    const int *first_column, *first_row, *first_value, *rows;
    const double *values;
} Supernodes;

// Replaces x by the solution of L L^T y = x. scratch is as long as x.
void supernodal_solve(Isa isa, const Supernodes *nodes, double *x, double *scratch);
