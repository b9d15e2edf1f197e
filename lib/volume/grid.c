#include "volume/grid.h"

#define MAX_SIZE 1e30
#define MAX_ELONGATION 1e3

bool grid_is_valid(const Grid *grid) {
    double least = INFINITY, most = 0, box = 1;
    for (int k = 0; k < 3; k++) {
        double size = vec3_norm(mat3_column(grid->axes, k));
        least = fmin(least, size);
        most = fmax(most, size);
        box *= size;
    }
    return least > 1 / MAX_SIZE && most < MAX_SIZE && most <= MAX_ELONGATION * least &&
           MAX_ELONGATION * fabs(mat3_det(grid->axes)) >= box &&
           vec3_norm(grid->origin) < least * 0x1p32; // farther off, doubles would merge vertices
}

void grid_proportions(const Grid *grid, double spacing[3]) {
    double lengths[3];
    for (int k = 0; k < 3; k++)
        lengths[k] = vec3_norm(mat3_column(grid->axes, k));
    double mean = cbrt(lengths[0]) * cbrt(lengths[1]) * cbrt(lengths[2]);
    for (int k = 0; k < 3; k++)
        spacing[k] = exp2(round(64 * log2(lengths[k] / mean)) / 64);
}

double grid_slice_ratio(const Grid *grid) {
    double side[3];
    grid_proportions(grid, side);
    return pow(fmax(side[0], fmax(side[1], side[2])), 1.5);
}
