// What figures share: headings, ticks, colour bars, scale bars and axis triads.
#pragma once

#include "draw/view.h"

enum { MARGIN = 24, HEADER = 72, COLOR_BAR_WIDTH = 14, COLOR_BAR_ROOM = 96 };

#define FONT_LABEL(alignment) ((Font){.size = 12, .color = COLOR_INK, .align = (alignment)})
#define FONT_SMALL(alignment) ((Font){.size = 11, .color = COLOR_MUTED, .align = (alignment)})
#define PEN_AXIS ((Pen){.color = COLOR_MUTED, .width = 1})

// Starts a page with a title and a line of details in its first HEADER units. A narrow page
// is widened for them. With look.no_heading, they and their room are left out.
void page_begin(Canvas *canvas, double width, double height, const char *title,
                const char *details);

// Text short enough to pass by value.
typedef struct {
    char text[256];
} Label;

PRINTF_LIKE(1) Label label_of(const char *format, ...);
// To so many significant digits, with a true minus sign.
Label label_number(double value, int digits);
Label label_power_of_ten(int exponent);
// The caption of a length, with its unit in brackets.
Label label_with_unit(const Look *look, const char *caption);
// A length with a unit as a Look has it.
Label label_length(const char *number, const char *unit);

// The round numbers (first + k) * step, for k below count.
typedef struct {
    double first, step;
    int count;
} Ticks;

// At most about `wanted` intervals, none shorter than least_step.
Ticks ticks_between(double low, double high, int wanted, double least_step);

static inline double tick_value(Ticks ticks, int k) {
    return (ticks.first + k) * ticks.step;
}

// With `decades`, the values are logarithms to base 10.
Label tick_label(double value, bool decades);

// An upright bar with ticks and a caption to its right, COLOR_BAR_ROOM wide in all. An end
// that values pass is pointed.
void page_color_bar(Canvas *canvas, Point top_left, double height, ColorScale scale, bool decades,
                    const char *caption);
// A round length, for views drawn at that scale.
void page_scale_bar(Canvas *canvas, Point left, double scale);
// Where the shape's own x, y and z point in a view, or with AXES_ANATOMICAL its R, A and S.
void page_triad(Canvas *canvas, Point origin, View view);

// What paths share at each end, in whole folders, which labels may leave out.
typedef struct {
    const char *example; // one of the names
    int head, tail;      // in bytes
    Label remark;        // says what was left out, to follow a page's details; empty if nothing was
} SharedEnds;

// Nothing is left out if all fit font.room as they are, nor from a name without a folder.
SharedEnds shared_ends(Canvas *canvas, Font font, const char *const *names, int count);
void page_name(Canvas *canvas, Point at, Font font, const char *name, const SharedEnds *ends);
double page_name_width(Canvas *canvas, Font font, const char *name, const SharedEnds *ends);
