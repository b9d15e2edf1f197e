// Normals at the vertices.
#pragma once

#include "mesh/mesh.h"

// The unit mean of the normals of each vertex's faces, weighted by area. Zero where they cancel.
void mesh_vertex_normals(const Mesh *mesh, Vec3 *normals);
