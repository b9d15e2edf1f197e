// An order that follows from the shape, so that a repair breaks its ties alike in every copy.
#pragma once

#include "mesh/mesh.h"

typedef struct {
    double key;
    int index;
} Ranked;

// By ascending key, and then index.
void sort_ranked(Ranked *ranked, int count);

// Sorts the listed faces by their distance from the middle of the mesh.
bool mesh_sort_faces(const Mesh *mesh, int *faces, int count, Error *err);
// Numbers the vertices and the faces by that distance, and starts each face at its least vertex.
bool mesh_renumber_by_shape(Mesh *mesh, Error *err);
