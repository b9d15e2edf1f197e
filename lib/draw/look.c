#include "draw/look.h"

int look_pixels(const Look *look, double length) {
    return (int)fmax(1, round(length * look->zoom));
}

ColorScale look_color_scale(const Look *look, const double *values, long count, bool centered) {
    if (!look->has_range)
        return color_scale_of(values, count, centered);
    bool diverges = centered || (look->low < 0 && look->high > 0);
    return color_scale_between(diverges ? RAMP_DIVERGING : RAMP_SEQUENTIAL, look->low, look->high,
                               values, count);
}

Mat3 look_body_axes(const Look *look) {
    double sign = look->lps ? -1 : 1;
    return (Mat3){{{sign, 0, 0}, {0, sign, 0}, {0, 0, 1}}};
}
