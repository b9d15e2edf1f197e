#include "orbit/squares.h"

KERNEL_INLINE void tile_squares_body(Tile *tile, bool *any_below, const float *rows,
                                     const float *columns, const float *limits, int length) {
    Tile sums = {0};
    for (int k = 0; k <= length; k++, columns += TILE_COLUMNS) {
#pragma GCC unroll 6
        for (int i = 0; i < TILE_ROWS; i++) {
            float term = rows[i * (length + 1) + k];
#pragma omp simd simdlen(TILE_COLUMNS)
            for (int j = 0; j < TILE_COLUMNS; j++)
                sums.at[i][j] += term * columns[j];
        }
    }
    int below = 0;
    for (int i = 0; i < TILE_ROWS; i++) {
#pragma omp simd reduction(| : below)
        for (int j = 0; j < TILE_COLUMNS; j++)
            below |= sums.at[i][j] < limits[j];
    }
    *tile = sums;
    *any_below = below;
}

DEFINE_KERNEL(tile_squares,
              (Tile * tile, bool *any_below, const float *rows, const float *columns,
               const float *limits, int length),
              (tile, any_below, rows, columns, limits, length))
