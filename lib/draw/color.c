#include "draw/color.h"

#include <math.h>

enum { RAMP_STOPS = 9 };

static const unsigned ramps[][RAMP_STOPS] = {
    [RAMP_SEQUENTIAL] = {0x440154, 0x472d7b, 0x3b528b, 0x2c728e, 0x21918c, 0x28ae80, 0x5ec962,
                         0xaddc30, 0xfde725},
    [RAMP_DIVERGING] = {0x1c54a0, 0x4384c4, 0x86b4dc, 0xc5dcee, 0xf6f5f2, 0xf8d2b8, 0xeea078,
                        0xd4603e, 0xa61c24},
};

Color color_mix(Color a, Color b, double share) {
    return (Color){a.red + share * (b.red - a.red), a.green + share * (b.green - a.green),
                   a.blue + share * (b.blue - a.blue)};
}

static unsigned channel_byte(double level) {
    return level >= 1 ? 255 : level > 0 ? (unsigned)(255 * level + 0.5) : 0;
}

unsigned color_hex(Color color) {
    return channel_byte(color.red) << 16 | channel_byte(color.green) << 8 |
           channel_byte(color.blue);
}

Color color_of_series(int index) {
    static const unsigned palette[SERIES_COLORS] = {0x0072b2, 0xe69f00, 0x009e73, 0xcc79a7,
                                                    0x000000, 0x56b4e9, 0xd55e00};
    return RGB(palette[index % SERIES_COLORS]);
}

Color color_of_part(int index) {
    static const unsigned hues[] = {0x0072b2, 0xe69f00, 0x009e73, 0xcc79a7, 0x8c8c8c, 0xd55e00};
    enum { HUES = sizeof hues / sizeof *hues };
    int shade = index % PART_COLORS / HUES;
    Color color = RGB(hues[index % HUES]);
    if (shade == 0)
        return color;
    return shade == 1 ? color_mix(color, COLOR_PAPER, 0.6) : color_mix(color, COLOR_INK, 0.55);
}

ColorScale color_scale_of(const double *values, long count, bool centered) {
    double low = INFINITY, high = -INFINITY;
    for (long i = 0; i < count; i++)
        if (isfinite(values[i])) {
            low = fmin(low, values[i]);
            high = fmax(high, values[i]);
        }
    double reach = low < 0 || high > 0 ? fmax(-low, high) : 1;
    if (centered || (low < 0 && high > 0))
        return (ColorScale){RAMP_DIVERGING, -reach, reach, false, false};
    if (low < high)
        return (ColorScale){RAMP_SEQUENTIAL, low, high, false, false};
    if (low == high && low != 0)
        return (ColorScale){RAMP_SEQUENTIAL, fmin(low, 0), fmax(low, 0), false, false};
    return (ColorScale){RAMP_SEQUENTIAL, 0, 1, false, false};
}

static double share_of(ColorScale scale, double value) {
    return (value / 2 - scale.low / 2) / (scale.high / 2 - scale.low / 2);
}

ColorScale color_scale_between(Ramp ramp, double low, double high, const double *values,
                               long count) {
    const double tolerance = 1e-9;
    ColorScale scale = {ramp, low, high, false, false};
    for (long i = 0; i < count; i++) {
        scale.past_low |= share_of(scale, values[i]) < -tolerance;
        scale.past_high |= share_of(scale, values[i]) > 1 + tolerance;
    }
    return scale;
}

Color color_of_value(ColorScale scale, double value) {
    double share = share_of(scale, value);
    if (isnan(share))
        return COLOR_MISSING;
    share = fmin(fmax(share, 0), 1);
    if (scale.ramp == RAMP_DIVERGING) {
        double reach = fmax(fabs(scale.low), fabs(scale.high));
        share = 0.5 + 0.5 * fmin(fmax(value, scale.low), scale.high) / reach;
    }
    double place = (RAMP_STOPS - 1) * share;
    int stop = place < RAMP_STOPS - 1 ? (int)place : RAMP_STOPS - 2;
    const unsigned *stops = ramps[scale.ramp];
    return color_mix(RGB(stops[stop]), RGB(stops[stop + 1]), place - stop);
}
