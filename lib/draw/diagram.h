// Points or lines on two axes.
#pragma once

#include "draw/page.h"

typedef struct {
    double x, y;      // left out unless both are finite, and positive on a logarithmic axis
    int series;       // its colour and marker
    const char *name; // may be NULL; the outermost points are labelled
    double shade;     // its colour, if the diagram has shades
} Mark;

typedef struct {
    const char *caption;
    bool logarithmic;
    bool whole; // ticks only at whole numbers
} Axis;

typedef struct {
    const Mark *marks;
    int mark_count;
    const char *const *series; // for the legend; NULL for none
    int series_count;
    Axis x, y;
    bool joined;              // lines through each series' marks, in order
    const ColorScale *shades; // given, it colours the marks, and only their markers tell the series
    const char *shade_caption;
} Diagram;

// Colours and markers tell so many series apart.
enum { MAX_SERIES = 28 };

// How many marks can be drawn.
int diagram_shown_count(const Diagram *diagram);
// With its ticks and captions inside the box.
void diagram_draw(Canvas *canvas, Rect box, const Diagram *diagram);
// One row for each series, from the top left corner of the box.
void diagram_legend(Canvas *canvas, Rect box, const Diagram *diagram);
// A whole page.
void diagram_figure(Canvas *canvas, const Diagram *diagram, const char *title, const char *details);
