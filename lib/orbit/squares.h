// Squared distances between vectors of floats, a tile at a time. sgemm would do as well, but
// loading OpenBLAS would add 5 ms to every run of a command that needs it for nothing else.
#pragma once

#include "base/isa.h"

#include <stdbool.h>

enum { TILE_ROWS = 6, TILE_COLUMNS = 16 };

typedef struct {
    float at[TILE_ROWS][TILE_COLUMNS];
} Tile;

// Each row is `length` terms and then its squared norm. The columns are interleaved, with -2 times
// their terms and then 1. So the tile gets the squared distances, less the columns' squared norms.
// *any_below says whether one of those is below its column's limit.
void tile_squares(Isa isa, Tile *tile, bool *any_below, const float *rows, const float *columns,
                  const float *limits, int length);
