// The user's choices that hold for any figure.
#pragma once

#include "draw/color.h"
#include "linalg/mat3.h"

typedef enum { PICTURE_PNG, PICTURE_SVG, PICTURE_PDF } PictureFormat;
typedef enum { AXES_PRINCIPAL, AXES_FILE, AXES_ANATOMICAL } ViewAxes;

enum { MAX_VIEWS = 12 };

// A side to look from.
typedef struct {
    Mat3 turn;       // to right, up and toward the viewer
    bool anatomical; // it turns from right, anterior and superior, and not from the file's axes
    char name[48];
} Viewpoint;

typedef struct {
    PictureFormat format;
    double zoom; // image pixels to a unit of length on the page
    ViewAxes axes;
    bool lps; // x and y grow to the left and posterior, not to the right and anterior
    Viewpoint viewpoints[MAX_VIEWS];
    int viewpoint_count; // 0 for the figure's own, along the axes
    const char *title;   // NULL for the figure's own
    bool no_heading;
    const char *unit; // of the shapes' coordinates; NULL if not known, and "" if they have none
    bool has_range;   // the colours are fixed, from low to high
    double low, high;
} Look;

// How many image pixels a length takes; at least one.
int look_pixels(const Look *look, double length);
// color_scale_of the values, or else the fixed range.
ColorScale look_color_scale(const Look *look, const double *values, long count, bool centered);
// The same, but values a little past zero, as an expansion's ripples are, do not make it diverge.
ColorScale look_signal_scale(const Look *look, const double *values, long count);
// From the shape's coordinates to right, anterior and superior.
Mat3 look_body_axes(const Look *look);
