// The whole sphere in Mollweide's equal-area projection, seen from outside, with +z up and +x in
// the middle.
#pragma once

#include "draw/render.h"

// The points of `sphere` are unit vectors. The box is twice as wide as high.
void flat_draw(Canvas *canvas, Rect box, const Mesh *sphere, const Paint *paint);
