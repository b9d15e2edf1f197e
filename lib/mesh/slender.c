#include "mesh/slender.h"

enum { NO_APEX = -1 };

static int apex_of(Face face, const int *valences) {
    int apex = face.corner[0];
    for (int k = 1; k < 3; k++)
        if (valences[face.corner[k]] > valences[apex])
            apex = face.corner[k];
    return apex;
}

// The face's longest side, the line across it, and its normal. A flat face gets those of space.
static Mat3 face_axes(const Vec3 *points, Face face) {
    Vec3 along = {0};
    for (int k = 2, next = 0; next < 3; k = next++) {
        Vec3 side = vec3_sub(points[face.corner[next]], points[face.corner[k]]);
        along = vec3_dot(side, side) > vec3_dot(along, along) ? side : along;
    }
    along = vec3_unit(along);
    Vec3 across = vec3_unit(vec3_cross(face_normal(points, face), along));
    if (!(fabs(vec3_dot(along, across)) < 1e-14 && vec3_norm(across) > 0.5))
        return MAT3_IDENTITY;
    return mat3_transpose(mat3_from_columns(along, across, vec3_cross(along, across)));
}

static Extent extent_of(Box box) {
    Vec3 low = {box.low[0], box.low[1], box.low[2]}, high = {box.high[0], box.high[1], box.high[2]};
    return (Extent){vec3_scale(vec3_add(low, high), 0.5), vec3_scale(vec3_sub(high, low), 0.5)};
}

SlenderBounds slender_bounds(const FaceTree *tree, const FaceNode *node, const int *valences) {
    const Mesh *mesh = tree->mesh;
    Face middle = mesh->faces[tree->items[(node->begin + node->end) / 2].face];
    Mat3 axes = face_axes(mesh->points, middle);
    int apex = apex_of(middle, valences);
    Box faces = EMPTY_BOX, bases = EMPTY_BOX;
    for (int i = node->begin; i < node->end; i++) {
        Face face = mesh->faces[tree->items[i].face];
        apex = apex_of(face, valences) == apex ? apex : NO_APEX;
        for (int k = 0; k < 3; k++) {
            Vec3 point = mat3_apply(axes, mesh->points[face.corner[k]]);
            faces = box_with_point(faces, point);
            if (face.corner[k] != apex)
                bases = box_with_point(bases, point);
        }
    }
    return (SlenderBounds){axes, extent_of(faces), apex, extent_of(bases)};
}

static double radius_along(Extent extent, Vec3 line) {
    return vec3_dot(extent.radii, (Vec3){fabs(line.x), fabs(line.y), fabs(line.z)});
}

// Two boxes are apart if their shadows are, on an axis of either or on a line across one of each.
// turn takes coordinates along the axes of a to those along the axes of b.
static bool extents_meet(Extent a, Extent b, Mat3 turn, double margin) {
    Mat3 back = mat3_transpose(turn);
    Vec3 gap = vec3_sub(mat3_apply(back, b.center), a.center), lines[15];
    for (int i = 0; i < 3; i++) {
        lines[i] = mat3_column(MAT3_IDENTITY, i);
        lines[3 + i] = mat3_column(back, i);
    }
    for (int i = 0; i < 9; i++)
        lines[6 + i] = vec3_cross(lines[i / 3], lines[3 + i % 3]);
    for (int i = 0; i < 15; i++)
        if (fabs(vec3_dot(gap, lines[i])) >
            radius_along(a, lines[i]) + radius_along(b, mat3_apply(turn, lines[i])) + margin)
            return false;
    return true;
}

bool slender_may_cross(const SlenderBounds *a, const SlenderBounds *b, double margin) {
    Mat3 turn = mat3_multiply(b->axes, mat3_transpose(a->axes));
    if (a->apex == NO_APEX || a->apex != b->apex)
        return extents_meet(a->faces, b->faces, turn, margin);
    // Two faces with a common corner cross only where the base of one passes through the other.
    return extents_meet(a->bases, b->faces, turn, margin) ||
           extents_meet(a->faces, b->bases, turn, margin);
}
