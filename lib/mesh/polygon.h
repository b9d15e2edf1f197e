// Splitting polygons into triangles, in a way that depends on their shape alone: not on the pose,
// the first corner or the winding. It is the constrained Delaunay triangulation in the polygon's
// mean plane. Corners that lie on one circle, as a rectangle's do, have no best diagonal, so they
// are joined to a new point at their centre. So are those of a polygon that crosses itself.
#pragma once

#include "base/buffer.h"
#include "mesh/mesh.h"

enum { MAX_POLYGON_CORNERS = 4096 };

// Appends to faces (of Face), and any new points to points (of Vec3), which corners index.
bool polygon_split(const int *corners, int count, Buffer *points, Buffer *faces, Error *err);
