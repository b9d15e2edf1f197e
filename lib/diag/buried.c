#include "diag/buried.h"

enum { PROBES = 200 };

// From a point of a solid's true boundary, the other faces fill half of all directions.
static bool is_buried(const Mesh *mesh, int face) {
    Vec3 eye = face_point_at(mesh, mesh->points, (FacePoint){face, {1. / 3, 1. / 3, 1. / 3}});
    double angle = 0;
    for (int f = 0; f < mesh->face_count; f++)
        angle += f == face ? 0 : face_solid_angle(mesh->points, mesh->faces[f], eye);
    return fabs(angle - 2 * PI) > 2 * PI;
}

double mesh_buried_share(const Mesh *mesh) {
    double step = mesh_area(mesh) / PROBES, swept = 0;
    int probes = 0, buried = 0;
    for (int f = 0; f < mesh->face_count; f++) {
        swept += face_area(mesh->points, mesh->faces[f]);
        for (; probes < PROBES && (probes + 0.5) * step < swept; probes++)
            buried += is_buried(mesh, f);
    }
    return (double)buried / PROBES;
}
