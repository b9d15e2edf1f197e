// The elements of an SVG page. Cairo's own SVG turns text into outlines; this keeps it text.
#pragma once

#include "draw/canvas.h"

#define FONT_FAMILY "DejaVu Sans"

enum { DASH_LENGTH = 4 };

void svg_begin(Buffer *svg, double width, double height);
void svg_end(Buffer *svg);
void svg_path(Buffer *svg, const Point *points, int count, Pen pen);
void svg_disc(Buffer *svg, Point center, double radius, Color color);
// drop leads from `at` to the baseline.
void svg_text(Buffer *svg, Point at, double drop, Font font, const char *text);
void svg_image(Buffer *svg, Rect box, const char *png, size_t size);
