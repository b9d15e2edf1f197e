// Random points on a surface, spread evenly by area.
#pragma once

#include "base/random.h"
#include "mesh/mesh.h"

void mesh_scatter(Vec3 *points, int count, const Mesh *mesh, Random *random);
