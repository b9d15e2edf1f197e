// A Cholesky factor rounded to single precision, to precondition with. A solve is bound by memory,
// and this form of the factor has half the bytes and no divisions.
#pragma once

#include "linalg/cholesky.h"

// Each supernode is cut into panels of up to four columns. With L = U D and a unit diagonal in U,
// a panel holds the matrix M for which x -= M x is its step of the solve with U.
typedef struct {
    int size, count;     // of the matrix, and of the supernodes
    int *width, *height; // of each supernode
    int *rows;           // of one supernode after another, as the matrix numbers them
    float *panels;       // likewise
    float *pivots;       // 1 / D^2
    float *x, *gathered; // scratch
} RoughFactor;

// It does not need the exact factor afterwards.
bool rough_factor_init(Isa isa, RoughFactor *rough, const Cholesky *exact, Pool *pool, Error *err);
// To about 1e-7 times the root of the condition number. x may be right.
void rough_factor_solve(Isa isa, const RoughFactor *rough, const double *right, double *x);
