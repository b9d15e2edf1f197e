// Which model stands for a record's surface.
#pragma once

#include "stream/coefficients.h"

// `wanted` is a Model, or -1 for the coordinate model if there is one: it alone can show a surface
// that is not a graph over the sphere.
static inline Model record_surface_model(const Record *record, int wanted) {
    if (wanted >= 0)
        return (Model)wanted;
    return record_has_coef(record, MODEL_COORD) ? MODEL_COORD : MODEL_RADIAL;
}
