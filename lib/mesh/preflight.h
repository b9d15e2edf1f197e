// The conditions of sec:comp-param on a mesh.
#pragma once

#include "mesh/mesh.h"

// Succeeds if a valid mesh is a connected closed manifold of genus 0, wound outward around some
// volume, with no flat face and no unused vertex. If not, the message counts each kind of defect,
// locates one, and says what to do.
bool mesh_preflight(const Mesh *mesh, Error *err);
