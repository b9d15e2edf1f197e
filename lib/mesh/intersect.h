// Where a surface passes through itself.
#pragma once

#include "mesh/mesh.h"

// The faces that cross another one, and the first of them. Touching is not crossing.
bool mesh_count_crossing_faces(const Mesh *mesh, int *count, int *first, Error *err);
