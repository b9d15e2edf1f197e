// The elements of an SVG file, each appended to its text.
#pragma once

#include "base/buffer.h"
#include "draw/pen.h"

void svg_begin(Buffer *svg, double width, double top, double height);
void svg_end(Buffer *svg);

void svg_path(Buffer *svg, const Point *points, int count, Pen pen);
void svg_disc(Buffer *svg, Point center, double radius, Color color);
// drop leads from `at` to the baseline.
void svg_text(Buffer *svg, Point at, double drop, Font font, const char *text);
void svg_image(Buffer *svg, Rect box, const char *png, size_t size);
