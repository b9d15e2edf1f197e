// The conditions of Section 8.1 on a mesh.
#pragma once

#include "mesh/mesh.h"

// Succeeds if a valid mesh is a connected closed manifold of genus 0, wound outward around some
// volume, with no flat face and no unused vertex. If not, the message counts each kind of defect,
// locates one, and says what to do.
bool mesh_preflight(const Mesh *mesh, Error *err);

// Two parts of it that no repair can help: there are faces, not all flat, of a size that doubles
// can multiply; and a closed mesh encloses a volume, whichever way it is wound.
bool mesh_check_size(const Mesh *mesh, Error *err);
bool mesh_check_volume(const Mesh *mesh, Error *err);
