// A hierarchy of boxes around the faces of a mesh.
#pragma once

#include "mesh/box.h"
#include "mesh/mesh.h"

typedef struct {
    Box box;
    int face;
} BoxedFace;

// A stretch of the boxed faces. Its first child follows it.
typedef struct {
    Box box;
    int begin, end;
    int second; // 0 for a leaf
} FaceNode;

typedef struct {
    const Mesh *mesh;
    BoxedFace *items;
    FaceNode *nodes; // the root first
    int node_count;
} FaceTree;

bool face_tree_init(FaceTree *tree, const Mesh *mesh, Pool *pool, Error *err);
// From a point to the nearest point of the surface.
double face_tree_distance(const FaceTree *tree, Vec3 point);
