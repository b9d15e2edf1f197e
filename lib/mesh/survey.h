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

static inline int survey_count_defects(const Survey *survey) {
    return survey->pieces.count - 1 + survey->holes.count + survey->branching_edges.count +
           survey->pinched_vertices.count + survey->twists.count + survey->miswound.count +
           survey->handles.count;
}

// Unused vertices are ignored. The counts are only rough if a face names a vertex twice.
bool mesh_survey(Survey *survey, const Mesh *mesh, Error *err);
