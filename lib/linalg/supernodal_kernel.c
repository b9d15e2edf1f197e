#include "linalg/cholesky.h"

#include <stddef.h>

typedef struct {
    int width, height;
    const int *rows;
    const double *values;
} Block;

KERNEL_INLINE Block block_of(const Supernodes *nodes, int s) {
    return (Block){nodes->first_column[s + 1] - nodes->first_column[s],
                   nodes->first_row[s + 1] - nodes->first_row[s], nodes->rows + nodes->first_row[s],
                   nodes->values + nodes->first_value[s]};
}

// Eliminates `count` columns from column j on. Taking several at once saves passes over x.
KERNEL_INLINE void forward_columns(Block block, int j, int count, double *restrict x) {
    const double *restrict column = block.values + (ptrdiff_t)j * block.height;
    ptrdiff_t height = block.height;
    double solved[4];
    for (int k = 0; k < count; k++) {
        double sum = x[j + k];
        for (int earlier = 0; earlier < k; earlier++)
            sum -= column[earlier * height + j + k] * solved[earlier];
        x[j + k] = solved[k] = sum * (1 / column[k * height + j + k]);
    }
    for (int i = j + count; i < height; i++) {
        double sum = x[i];
        for (int k = 0; k < count; k++)
            sum -= column[k * height + i] * solved[k];
        x[i] = sum;
    }
}

KERNEL_INLINE void backward_columns(Block block, int j, int count, double *restrict x) {
    const double *restrict column = block.values + (ptrdiff_t)j * block.height;
    ptrdiff_t height = block.height;
    double a = 0, b = 0, c = 0, d = 0;
#pragma omp simd reduction(+ : a, b, c, d)
    for (int i = j + count; i < block.height; i++) {
        a += column[i] * x[i];
        b += count > 1 ? column[height + i] * x[i] : 0;
        c += count > 2 ? column[2 * height + i] * x[i] : 0;
        d += count > 3 ? column[3 * height + i] * x[i] : 0;
    }
    double sums[4] = {a, b, c, d};
    for (int k = count - 1; k >= 0; k--) {
        for (int later = count - 1; later > k; later--)
            sums[k] += column[k * height + j + later] * x[j + later];
        x[j + k] = (x[j + k] - sums[k]) * (1 / column[k * height + j + k]);
    }
}

KERNEL_INLINE void forward(Block block, double *restrict x) {
    int j = 0;
    for (; j + 4 <= block.width; j += 4)
        forward_columns(block, j, 4, x);
    if (block.width & 2)
        forward_columns(block, j, 2, x);
    if (block.width & 1)
        forward_columns(block, block.width - 1, 1, x);
}

KERNEL_INLINE void backward(Block block, double *restrict x) {
    int j = block.width & ~3;
    if (block.width & 1)
        backward_columns(block, block.width - 1, 1, x);
    if (block.width & 2)
        backward_columns(block, j, 2, x);
    while ((j -= 4) >= 0)
        backward_columns(block, j, 4, x);
}

KERNEL_INLINE void supernodal_solve_body(const Supernodes *nodes, double *restrict x,
                                         double *restrict scratch) {
    for (int s = 0; s < nodes->count; s++) {
        Block block = block_of(nodes, s);
        for (int i = 0; i < block.height; i++)
            scratch[i] = x[block.rows[i]];
        forward(block, scratch);
        for (int i = 0; i < block.height; i++)
            x[block.rows[i]] = scratch[i];
    }
    for (int s = nodes->count - 1; s >= 0; s--) {
        Block block = block_of(nodes, s);
        for (int i = 0; i < block.height; i++)
            scratch[i] = x[block.rows[i]];
        backward(block, scratch);
        for (int i = 0; i < block.width; i++)
            x[block.rows[i]] = scratch[i];
    }
}

DEFINE_KERNEL(supernodal_solve, (const Supernodes *nodes, double *x, double *scratch),
              (nodes, x, scratch))
