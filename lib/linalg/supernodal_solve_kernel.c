#include "linalg/supernodes.h"

#include <stddef.h>

// Eliminates `count` columns from column j on. Taking several at once saves passes over x.
KERNEL_INLINE void forward_columns(Supernode node, int j, int count, double *restrict x) {
    const double *restrict column = node.values + (ptrdiff_t)j * node.height;
    ptrdiff_t height = node.height;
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

KERNEL_INLINE void backward_columns(Supernode node, int j, int count, double *restrict x) {
    const double *restrict column = node.values + (ptrdiff_t)j * node.height;
    ptrdiff_t height = node.height;
    double a = 0, b = 0, c = 0, d = 0;
#pragma omp simd reduction(+ : a, b, c, d)
    for (int i = j + count; i < node.height; i++) {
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

KERNEL_INLINE void forward(Supernode node, double *restrict x) {
    int j = 0;
    for (; j + 4 <= node.width; j += 4)
        forward_columns(node, j, 4, x);
    if (node.width & 2)
        forward_columns(node, j, 2, x);
    if (node.width & 1)
        forward_columns(node, node.width - 1, 1, x);
}

KERNEL_INLINE void backward(Supernode node, double *restrict x) {
    int j = node.width & ~3;
    if (node.width & 1)
        backward_columns(node, node.width - 1, 1, x);
    if (node.width & 2)
        backward_columns(node, j, 2, x);
    while ((j -= 4) >= 0)
        backward_columns(node, j, 4, x);
}

KERNEL_INLINE void supernodal_solve_body(const Supernodes *nodes, double *restrict x,
                                         double *restrict scratch) {
    for (int s = 0; s < nodes->count; s++) {
        Supernode node = nodes->list[s];
        for (int i = 0; i < node.height; i++)
            scratch[i] = x[node.rows[i]];
        forward(node, scratch);
        for (int i = 0; i < node.height; i++)
            x[node.rows[i]] = scratch[i];
    }
    for (int s = nodes->count - 1; s >= 0; s--) {
        Supernode node = nodes->list[s];
        for (int i = 0; i < node.height; i++)
            scratch[i] = x[node.rows[i]];
        backward(node, scratch);
        for (int i = 0; i < node.width; i++)
            x[node.rows[i]] = scratch[i];
    }
}

DEFINE_KERNEL(supernodal_solve, (const Supernodes *nodes, double *x, double *scratch),
              (nodes, x, scratch))
