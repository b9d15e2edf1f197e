// Sparse symmetric matrices of 2 by 2 blocks, for two unknowns at each vertex of a mesh.
#pragma once

typedef struct {
    double at[2][2]; // row, column
} Mat2;

// The upper triangle by columns of blocks. Each column starts with its whole diagonal block, and
// the other rows come in any order, each once.
typedef struct {
    int size;   // in blocks
    int *start; // of each column in row and value, and then their length
    int *row;
    Mat2 *value;
} BlockMatrix;

// x and product hold two numbers for each block of the size.
void blocks_multiply(const BlockMatrix *matrix, const double *x, double *product);
