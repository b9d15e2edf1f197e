// The tables of sh-orbitdist, as heat maps.
#pragma once

#include "draw/canvas.h"
#include "io/table/sheet.h"

// With the columns a, b and distance.
bool plot_pairs(Canvas *canvas, const Sheet *sheet, Error *err);
// With the column name, and one for each shape.
bool plot_matrix(Canvas *canvas, const Sheet *sheet, Error *err);
