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

ColorScale color_scale_of(const double *values, long count, bool centered) {
    double low = INFINITY, high = -INFINITY;
    for (long i = 0; i < count; i++)
        if (isfinite(values[i])) {
            low = fmin(low, values[i]);
            high = fmax(high, values[i]);
        }
    double reach = low < 0 || high > 0 ? fmax(-low, high) : 1;
    if (centered || (low < 0 && high > 0))
        return (ColorScale){RAMP_DIVERGING, -reach, reach};
    if (low < high)
        return (ColorScale){RAMP_SEQUENTIAL, low, high};
    if (low == high && low != 0)
        return (ColorScale){RAMP_SEQUENTIAL, fmin(low, 0), fmax(low, 0)};
    return (ColorScale){RAMP_SEQUENTIAL, 0, 1};
}

Color color_of_value(ColorScale scale, double value) {
    double share = (value / 2 - scale.low / 2) / (scale.high / 2 - scale.low / 2);
    if (isnan(share))
        return COLOR_MISSING;
    double place = (RAMP_STOPS - 1) * (share > 1 ? 1 : share > 0 ? share : 0);
    int stop = place < RAMP_STOPS - 1 ? (int)place : RAMP_STOPS - 2;
    const unsigned *stops = ramps[scale.ramp];
    return color_mix(RGB(stops[stop]), RGB(stops[stop + 1]), place - stop);
}
