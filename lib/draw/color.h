// Colours that colour-blind readers can tell apart.
#pragma once

#include <stdbool.h>

typedef struct {
    double red, green, blue; // sRGB, from 0 to 1
} Color;

#define RGB(hex) ((Color){((hex) >> 16) / 255.0, ((hex) >> 8 & 255) / 255.0, ((hex)&255) / 255.0})
#define COLOR_PAPER RGB(0xffffff)
#define COLOR_INK RGB(0x222222)
#define COLOR_MUTED RGB(0x666666)
#define COLOR_MISSING RGB(0xb4b4b4)
#define COLOR_GRID RGB(0xe6e6e6)
#define COLOR_ALERT RGB(0xc04a00)

// a, moved that share of the way to b.
Color color_mix(Color a, Color b, double share);
// As 0xRRGGBB.
unsigned color_hex(Color color);

enum { SERIES_COLORS = 7 };

// Okabe and Ito's palette, round and round.
Color color_of_series(int index);

enum { PART_COLORS = 18 };

// For shaded surfaces: six of those, with grey for black, then lighter, then darker.
Color color_of_part(int index);

typedef enum { RAMP_SEQUENTIAL, RAMP_DIVERGING } Ramp;

// Viridis, from low to high, of which either may be the greater; or blue through white at zero to
// red.
typedef struct {
    Ramp ramp;
    double low, high;
    bool past_low, past_high; // some values lie beyond that end
} ColorScale;

// Spans the finite values: diverging about zero if `centered`, or if they have both signs.
ColorScale color_scale_of(const double *values, long count, bool centered);
// With given ends, for these values.
ColorScale color_scale_between(Ramp ramp, double low, double high, const double *values,
                               long count);
// Values beyond an end take its colour, and NaN is COLOR_MISSING.
Color color_of_value(ColorScale scale, double value);
