#include "linalg/blocks.h"

// A column adds only to rows above it, which earlier columns have set.
void blocks_multiply(const BlockMatrix *matrix, const double *x, double *product) {
    for (int column = 0; column < matrix->size; column++) {
        int first = matrix->start[column];
        const Mat2 *diagonal = &matrix->value[first];
        double u = x[2 * column], v = x[2 * column + 1];
        double sum_u = diagonal->at[0][0] * u + diagonal->at[0][1] * v;
        double sum_v = diagonal->at[1][0] * u + diagonal->at[1][1] * v;
        for (int i = first + 1; i < matrix->start[column + 1]; i++) {
            Mat2 block = matrix->value[i];
            int row = 2 * matrix->row[i];
            product[row] += block.at[0][0] * u + block.at[0][1] * v;
            product[row + 1] += block.at[1][0] * u + block.at[1][1] * v;
            sum_u += block.at[0][0] * x[row] + block.at[1][0] * x[row + 1];
            sum_v += block.at[0][1] * x[row] + block.at[1][1] * x[row + 1];
        }
        product[2 * column] = sum_u;
        product[2 * column + 1] = sum_v;
    }
}
