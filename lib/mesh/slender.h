// Bounds for long, thin faces, as in a fan or the wall of a cylinder. Boxes along the axes would
// let each of those meet most of the others.
#pragma once

#include "linalg/mat3.h"
#include "mesh/face_tree.h"

typedef struct {
    Vec3 center, radii; // along the axes
} Extent;

typedef struct {
    Mat3 axes; // as rows
    Extent faces;
    int apex;     // the vertex of most valence in each of the faces, or -1 if that differs
    Extent bases; // of the sides opposite the apex
} SlenderBounds;

SlenderBounds slender_bounds(const FaceTree *tree, const FaceNode *node, const int *valences);
// False only if no face of one crosses a face of the other, nor would if moved by `margin`.
bool slender_may_cross(const SlenderBounds *a, const SlenderBounds *b, double margin);
