// Taking faces and vertices out of a mesh, in place. Those that stay keep their order.
#pragma once

#include "mesh/mesh.h"

// Each of these three returns how many faces it dropped.
int mesh_drop_faces(Mesh *mesh, const bool *drop);
// Those that name a vertex twice.
int mesh_drop_collapsed_faces(Mesh *mesh);
// Moves each corner to the vertex that stands for its set (see sets.h), and drops what collapses.
int mesh_merge_vertices(Mesh *mesh, int *sets);

// Keeps one of the faces that have the same corners, or none where they form a fin or an inner wall
// of a surface that is whole without them. Adds the number dropped to *count.
bool mesh_drop_repeated_faces(Mesh *mesh, int *count, Error *err);

// -1 if memory runs out.
int mesh_count_unused_vertices(const Mesh *mesh);
// origin, unless NULL, gets the old number of each vertex that stays.
bool mesh_drop_unused_vertices(Mesh *mesh, int *origin, Error *err);
