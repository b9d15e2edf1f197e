// A surface from six sides.
#pragma once

#include "draw/page.h"
#include "draw/render.h"

// A number at each vertex, shown in colour.
typedef struct {
    const double *values;
    const char *caption;
    bool centered;   // zero is white even if all the values have one sign
    const double *p; // may be NULL; the region where it is below alpha is outlined
    double alpha;
} Overlay;

// overlay may be NULL.
bool mesh_figure(Canvas *canvas, const char *title, const char *details, const Mesh *mesh,
                 const Overlay *overlay, Error *err);

// Views from the front, the top and the right in a row, all at one scale.
typedef struct {
    View view;
    double scale, width, height;
} ViewRow;

// The height is what the shape needs, up to max_height for the surface itself.
ViewRow view_row_fit(View view, double width, double max_height);
// With captions and triads; `opposite` gives the other three sides.
void view_row_draw(Canvas *canvas, Point top_left, const ViewRow *row, bool opposite,
                   const Mesh *mesh, const Paint *paint);
