// Which way a shape faces the viewer. Only rotations are used, so no view is a mirror image.
#pragma once

#include "draw/canvas.h"
#include "linalg/mat3.h"
#include "mesh/mesh.h"

typedef struct {
    Mat3 turn;   // from the shape's coordinates to right, up and toward the viewer
    Vec3 center; // of the turned bounding box, in the shape's coordinates
    Vec3 size;   // of that box
} View;

typedef struct {
    View items[MAX_VIEWS];
    Viewpoint from[MAX_VIEWS];
    int count;
} Views;

// Those of viewpoints_of the look. With AXES_PRINCIPAL the first has the longest axis of the mesh
// across and the shortest along the line of sight, signed by skewness, so like shapes look alike.
// Fails if it has no extent, or one too large for doubles.
bool views_find(Views *views, const Mesh *mesh, const Look *look, Error *err);
// Only the first of them.
bool view_find(View *view, const Mesh *mesh, const Look *look, Error *err);
// The view with that turn whose box holds all the meshes.
View view_around(Mat3 turn, const Mesh *meshes, int count);
View view_from_back(View view);
// The largest scale at which the view fits that much of the page.
double view_fit(View view, double width, double height);

// The unit sphere, turned so that the point `sphere[v]` lies about where vertex v does in view.
View view_of_sphere(View view, const Mesh *mesh, const Vec3 *sphere);
