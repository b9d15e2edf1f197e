// Shaded orthographic views of a mesh, by a depth buffer, so the cost on the page is that of an
// image however many faces there are.
#pragma once

#include "draw/view.h"

// Points on the surface, each of which spreads a value over its surroundings.
typedef struct {
    int count;
    const Vec3 *points;
    const double *radii;
} Spots;

// A value is interpolated over the surface, and then turned into a colour. All zero is plain clay.
typedef struct Paint {
    Vec3 *values; // one for each vertex, or for each spot if there are spots
    const Spots *spots;
    Color (*color)(const struct Paint *paint, Vec3 value);
    ColorScale scale;
    double outline_width; // in pixels, of the curve on which value.y changes sign; 0 for none
    bool on_sphere; // it is lit as the sphere about the origin, since thin faces there tilt steeply
} Paint;

// By the numbers, as value.x, on that scale.
bool paint_numbers(Paint *paint, const double *numbers, long count, ColorScale scale, Pool *pool,
                   Error *err);

// view.center goes to the middle of the image, and a unit of length takes `scale` pixels. The back
// of a face is dark red, so holes and folds show. False if memory runs out.
bool render_image(Image *image, const Mesh *mesh, const Paint *paint, View view, double scale);
// The same in a box of the page, with the scale in its units.
void render_view(Canvas *canvas, Rect box, const Mesh *mesh, const Paint *paint, View view,
                 double scale);
