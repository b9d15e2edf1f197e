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
