// A map from a closed mesh to the unit sphere.
#pragma once

#include "mesh/mesh.h"

typedef struct {
    Mesh mesh;
    Vec3 *sphere; // where each vertex goes
    // log(length on the sphere / length on the surface) at each vertex. It still tells apart the
    // vertices of a tail that doubles cannot on the sphere. NULL for another program's map.
    double *log_scale;
} SphereMap;

// Faces with an edge shorter than this on the sphere are unresolved: rounding hides their shape.
#define MAP_RESOLUTION 1e-11

// The signed share of the sphere that a face covers.
double map_face_share(const Vec3 *sphere, Face face);
// Each face's share of the sphere, summing to 1: from log_scale if there is one, and then positive
// however crowded the map is.
void map_face_masses(const SphereMap *map, double *masses);
// Fails unless the positions are unit vectors and log_scale, if there is one, agrees with them.
bool map_validate(const SphereMap *map, Error *err);
double map_longest_chord(const SphereMap *map);
