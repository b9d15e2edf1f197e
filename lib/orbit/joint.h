// A shape and a signal as one function on the sphere, so that one search turns both. The signal is
// its last channel, which turns with the sphere alone.
#pragma once

#include "harm/coef.h"

static inline bool model_has_signal(Model model) {
    return model->channels > (model->is_vector ? 3 : 1);
}

// The model of shapes of that one with a signal.
Model joint_model(Model shape);
// At the shape's degree. A unit of the signal counts as `weight` units of the shape.
bool joint_init(Coef *joint, const Coef *shape, const Coef *signal, double weight, Pool *pool,
                Error *err);
// The bands of its signal, from 0.
double *joint_signal(const Coef *joint);
// coef_mirror for a shape with or without a signal.
void joint_mirror(Coef *coef);
