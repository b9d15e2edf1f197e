// From the voxels of a label to a smooth surface of genus 0.
#pragma once

#include "mesh/mesh.h"
#include "volume/ball.h"

typedef struct {
    size_t voxels; // in the label as given
    int stray_pieces;
    size_t stray_voxels;
    BallChanges ball;
} VoxelChanges;

static inline size_t voxels_added(const VoxelChanges *changes) {
    return changes->ball.cavity_voxels + changes->ball.added;
}

static inline size_t voxels_removed(const VoxelChanges *changes) {
    return changes->stray_voxels + changes->ball.removed;
}

// The largest piece of a region that is not empty, made a ball.
bool ball_from_region(Mask *ball, VoxelChanges *changes, const Region *region, const Grid *grid,
                      Pool *pool, Error *err);

// In world coordinates and wound outward. It encloses the volume of the ball's voxels, has their
// centres inside it and all others outside, and does not touch itself.
bool surface_from_ball(Mesh *mesh, const Mask *ball, Pool *pool, Error *err);
