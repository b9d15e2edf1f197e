#include "harm/model.h"

const SphereFunction MODELS[MODEL_COUNT] = {
    {"radial", "radial_form", "radial", 1, {"radial"}, .first_band = 0, .mirror_sign = 1},
    // Band 0 is quadrature error (C_0 = 0), and no norm or distance counts it.
    {"coord",
     "coord_form",
     "coordinate",
     3,
     {"x", "y", "z"},
     .first_band = 1,
     .is_vector = true,
     .mirror_sign = -1},
};

const SphereFunction SIGNAL_FUNCTION = {"signal",   "signal_form",   "signal",        1,
                                        {"signal"}, .first_band = 0, .mirror_sign = 1};
