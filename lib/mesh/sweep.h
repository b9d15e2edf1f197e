// Fronts that move away from the rims of a mesh that was cut open, and the girths that they show.
#pragma once

#include "base/buffer.h"
#include "mesh/heap.h"

enum { MAX_STEPS = 1024, NO_RIM = -1 };

typedef struct {
    const Mesh *mesh;
    const int *ring;
    int *rims;         // a set for the vertices of each rim
    int *first, *next; // lists of the halfedges that leave each vertex
    double *distance;  // infinite between searches
    Heap heap;
    int *reached, reached_count;
    size_t visits;
    double area, unit;
} Sweep;

typedef struct {
    double rim_length;
    Vec3 rim_center;
    double extent, step; // how far the front went, and between two girths
    bool met;            // it ended at the other rim
    int count;
    double girth[MAX_STEPS];
    double volume[MAX_STEPS]; // of the cones from the rim's centre to the faces of each step
} Profile;

bool sweep_init(Sweep *sweep, const Mesh *mesh, Pool *pool, Error *err);
// A rim is named by any of its halfedges. The front stops at the other rim, unless that is NO_RIM.
void sweep_from_rim(Profile *profile, Sweep *sweep, int rim, int other_rim);
// The distance from the rim at which girth k is taken.
double profile_distance(const Profile *profile, int k);
// Adds the faces that lie within that distance of the last sweep's rim.
void sweep_list_faces(Buffer *faces, const Sweep *sweep, double distance);
