// A matrix of distances as a heat map.
#pragma once

#include "draw/canvas.h"

typedef struct {
    int rows, columns;
    const char *const *row_names, *const *column_names;
    const double *values; // by rows; NaN where there is none
} NamedMatrix;

// The page grows so that a few hundred shapes all keep their labels; beyond that, labels thin out.
bool heat_map(Canvas *canvas, const NamedMatrix *matrix, Error *err);
