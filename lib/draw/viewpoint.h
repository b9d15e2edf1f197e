// The sides that a shape can be seen from, by name.
#pragma once

#include "draw/look.h"

#define VIEWPOINT_NAMES                                                                            \
    "left, right, superior, inferior, anterior, posterior, +x, -x, +y, -y, +z, -z"

// One of VIEWPOINT_NAMES, in any letter case. False if it is none.
bool viewpoint_named(Viewpoint *viewpoint, const char *name);
// From so many degrees round from +y towards +x, and so many above, with z upward.
Viewpoint viewpoint_at(double azimuth, double elevation);

// The look's own, or else six along its axes: three sides, and then their opposites. The turns of
// AXES_PRINCIPAL are from those axes. Returns their number.
int viewpoints_of(Viewpoint viewpoints[MAX_VIEWS], const Look *look);
