// Everything that keeps a list of triangles from being a sphere, counted and located.
#pragma once

#include "mesh/mesh.h"

typedef struct {
    int count;
    int vertex; // where one of them is
    int size;   // of that one: the edges of a hole, or the faces of a piece or at an edge
} Defect;

typedef struct {
    Defect pieces; // located at the smallest
    Defect holes;  // located at the largest
    Defect branching_edges, pinched_vertices;
    Defect twists;   // 1 if some piece is one-sided
    Defect miswound; // faces that disagree with most of their piece
    // None are counted where branching edges or twists leave their number undefined. One is
    // located, and has the size of a loop round it, only if the mesh has no other defect.
    Defect handles;
} Survey;

// The faces must have three different corners each. Unused vertices are ignored.
bool mesh_survey(Survey *survey, const Mesh *mesh, Error *err);
