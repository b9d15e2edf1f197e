// A shape's coefficients: the surface that they rebuild, their spectrum and their Maxwell axes.
#pragma once

#include "draw/canvas.h"
#include "harm/coef.h"

// `shown` is rebuilt. `other` is the other model, or NULL. Without a radial model, the axes are
// those of the rebuilt surface's distance from its centre.
bool coef_figure(Canvas *canvas, const char *title, const char *map_kind, const Coef *shown,
                 const Coef *other, Error *err);
