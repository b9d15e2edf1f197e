// Coefficients back to a surface.
#pragma once

#include "harm/coef.h"
#include "mesh/mesh.h"

// The coarsest icosphere level, from 5 up, with about six vertices to the shortest wave.
int recon_level(int degree);

// Where the expansion puts each unit vector u: center + x(u) for a vector function, and
// center + r(u) u, a graph over the sphere, for a scalar one. points may be sphere itself.
bool recon_points(const Coef *coef, Vec3 center, const Vec3 *sphere, int count, Vec3 *points,
                  Error *err);

// The image of the icosphere of that level, with its numbering and winding.
bool recon_mesh(Mesh *mesh, const Coef *coef, Vec3 center, int level, Pool *pool, Error *err);

// Whether a coordinate model encloses a negative volume, as that of a reversing map does.
bool recon_is_inside_out(const Coef *coord, bool *inside_out, Error *err);
