#include "draw/viewpoint.h"

#include <stdio.h>
#include <string.h>
#include <strings.h>

enum { SIDES = 6 };

static const Viewpoint ANATOMICAL[SIDES] = {
    {{{{0, -1, 0}, {0, 0, 1}, {-1, 0, 0}}}, true, "left"},
    {{{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}}, true, "superior"},
    {{{{-1, 0, 0}, {0, 0, 1}, {0, 1, 0}}}, true, "anterior"},
    {{{{0, 1, 0}, {0, 0, 1}, {1, 0, 0}}}, true, "right"},
    {{{{-1, 0, 0}, {0, 1, 0}, {0, 0, -1}}}, true, "inferior"},
    {{{{1, 0, 0}, {0, 0, 1}, {0, -1, 0}}}, true, "posterior"},
};

static const Viewpoint ALONG_AXES[SIDES] = {
    {{{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}}, false, "from +z"},
    {{{{1, 0, 0}, {0, 0, -1}, {0, 1, 0}}}, false, "from +y"},
    {{{{0, 0, -1}, {0, 1, 0}, {1, 0, 0}}}, false, "from +x"},
    {{{{-1, 0, 0}, {0, 1, 0}, {0, 0, -1}}}, false, "from −z"},
    {{{{1, 0, 0}, {0, 0, 1}, {0, -1, 0}}}, false, "from −y"},
    {{{{0, 0, 1}, {0, 1, 0}, {-1, 0, 0}}}, false, "from −x"},
};

bool viewpoint_named(Viewpoint *viewpoint, const char *name) {
    static const char *const axes[SIDES] = {"+z", "+y", "+x", "-z", "-y", "-x"};
    for (int side = 0; side < SIDES; side++) {
        bool is_axis = strcasecmp(name, axes[side]) == 0;
        if (is_axis || strcasecmp(name, ANATOMICAL[side].name) == 0) {
            *viewpoint = is_axis ? ALONG_AXES[side] : ANATOMICAL[side];
            return true;
        }
    }
    return false;
}

Viewpoint viewpoint_at(double azimuth, double elevation) {
    double around = azimuth * PI / 180, above = elevation * PI / 180;
    Vec3 toward = {sin(around) * cos(above), cos(around) * cos(above), sin(above)};
    Vec3 right = {-cos(around), sin(around), 0};
    Viewpoint viewpoint = {
        .turn = mat3_transpose(mat3_from_columns(right, vec3_cross(toward, right), toward))};
    snprintf(viewpoint.name, sizeof viewpoint.name, "from %g°, %g°", azimuth, elevation);
    return viewpoint;
}

int viewpoints_of(Viewpoint viewpoints[MAX_VIEWS], const Look *look) {
    static const char *const principal[SIDES] = {"broad side", "narrow side", "end",
                                                 "opposite",   "opposite",    "opposite"};
    if (look->viewpoint_count > 0) {
        memcpy(viewpoints, look->viewpoints, sizeof look->viewpoints);
        return look->viewpoint_count;
    }
    memcpy(viewpoints, look->axes == AXES_ANATOMICAL ? ANATOMICAL : ALONG_AXES, sizeof ALONG_AXES);
    for (int side = 0; side < SIDES && look->axes == AXES_PRINCIPAL; side++)
        snprintf(viewpoints[side].name, sizeof viewpoints[side].name, "%s", principal[side]);
    return SIDES;
}
