// Fewer samples where a map crowds many faces into a small part of the sphere.
#pragma once

#include "mesh/mesh.h"

// Each face whose weight is positive and under `light` gives a third of it to each corner, and each
// corner gives its sum to the largest of those faces around it. That leaves most of them 0. The
// others' places move to the corners that gave, so that the weight does not drift.
// Equal faces share alike, so nothing depends on the numbering or the pose.
bool thin_face_weights(const Mesh *mesh, double *weights, FacePoint *places, double light,
                       Error *err);
