// The stretch of a map to the sphere, after Garanzha and others, "Foldover-free maps in 50 lines of
// code" (2021). With the surface scaled to the sphere's area, let J be the linear map from a face
// to its chord triangle, I = |J|^2, and D the triple product of its images over twice its area. The
// energy is the sum of area * (I + D^2 + 1) / chi, where chi = (D + sqrt(epsilon^2 + D^2)) / 2.
// With epsilon > 0 it is finite on folded faces too.
#pragma once

#include "base/isa.h"
#include "linalg/blocks.h"
#include "mesh/mesh.h"

// The least energy per area.
#define ISOMETRY_DENSITY 4

typedef struct {
    double area;
    double slope[3][2]; // the gradient of each barycentric coordinate, in the face's own plane
} RestFace;

typedef struct {
    const Mesh *mesh;
    RestFace *rest;
} Stretch;

// The mesh must have passed the preflight, and must outlive the stretch.
bool stretch_init(Stretch *stretch, const Mesh *mesh, Pool *pool, Error *err);

typedef struct {
    double energy;      // infinite if epsilon is 0 and a face is folded
    double least_ratio; // of all the faces' D
} StretchValue;

// energies, unless it is NULL, gets that of each face.
StretchValue stretch_value(const Stretch *stretch, const Vec3 *sphere, double epsilon,
                           double *energies);

// The two directions in which a vertex can move: with its image, a right-handed orthonormal frame.
typedef struct {
    Vec3 axis[2];
} Tangents;

typedef struct {
    Stretch stretch;
    Vec3 *sphere;
    Tangents *tangents;
    double epsilon;
} StretchState;

enum { FACE_BATCH = 16 };

// By the two moves of each corner k. The last index is the face.
typedef struct {
    double gradient[3][2][FACE_BATCH];
    double own[3][2][2][FACE_BATCH];  // the Hessian's block of corner k with itself
    double side[3][2][2][FACE_BATCH]; // and of corner k, by rows, with the next one
} FaceDerivatives;

// Of the faces from `first` on. The Hessian is `trust` of the true one, and for the rest a positive
// semidefinite one that is close to it.
void stretch_derivatives(Isa isa, FaceDerivatives *result, const StretchState *state, int first,
                         double trust);
