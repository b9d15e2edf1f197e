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

ColorScale look_signal_scale(const Look *look, const double *values, long count) {
    const double ripple = 0.2;
    double low = INFINITY, high = -INFINITY;
    for (long i = 0; i < count; i++) {
        low = fmin(low, values[i]);
        high = fmax(high, values[i]);
    }
    if (look->has_range || !(low < 0 && -low < ripple * high && isfinite(high)))
        return look_color_scale(look, values, count, false);
    return color_scale_between(RAMP_SEQUENTIAL, low, high, values, count);
}

Mat3 look_body_axes(const Look *look) {
    double sign = look->lps ? -1 : 1;
    return (Mat3){{{sign, 0, 0}, {0, sign, 0}, {0, 0, 1}}};
}
