// Views of one surface side by side, all at one scale, with captions and triads.
#pragma once

#include "draw/render.h"

enum { MOST_ACROSS = 3 };

typedef struct {
    Views views;
    int across;
    double scale, column_widths[MOST_ACROSS], row_height;
    double width, height;
    bool divided; // by lines between the columns
} ViewGrid;

// The height is what the shape needs, up to max_height for the surface in each row. Fewer views
// than fill a row take only the width that they need.
ViewGrid view_grid_fit(const Views *views, double width, double max_height);
void view_grid_draw(Canvas *canvas, Point top_left, const ViewGrid *grid, const Mesh *mesh,
                    const Paint *paint);
