// Where and how to draw, in any format.
#pragma once

#include "draw/color.h"

#define FONT_FAMILY "DejaVu Sans"

enum { DASH_LENGTH = 4 };

typedef struct {
    double x, y;
} Point;

typedef struct {
    double x, y, width, height;
} Rect;

static inline Point rect_middle(Rect box) {
    return (Point){box.x + box.width / 2, box.y + box.height / 2};
}

typedef struct {
    Color color;
    double width; // 0 fills the path
    bool dashed;
} Pen;

typedef enum { ALIGN_LEFT, ALIGN_CENTER, ALIGN_RIGHT } Align;

typedef struct {
    double size;
    Color color;
    Align align;
    bool bold;
    bool upward;      // turned to read from the bottom up
    double room;      // if not 0, longer text loses its middle
    const char *note; // what an SVG shows on hover; by default, text that had to be shortened
} Font;
