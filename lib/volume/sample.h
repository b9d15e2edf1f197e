// The intensities of an image on a surface.
#pragma once

#include "mesh/mesh.h"
#include "volume/grid.h"

typedef struct {
    int size[3];
    const float *voxels; // the first axis runs fastest
    Grid grid;           // in the coordinates of the surface
} Image;

// Distances along the outward normal.
typedef struct {
    double from, to;
} Depth;

// At each vertex, the mean over that depth of the trilinear image, as far as it has values there,
// or else NaN. Fails if the image does not cover the surface itself.
bool image_sample(const Image *image, const Mesh *mesh, Depth depth, double *values, Error *err);
