#include "mesh/hull.h"

#include <libqhull_r/geom_r.h>
#include <libqhull_r/libqhull_r.h>
#include <stdio.h>

// FA asks for area and volume. Q5 skips a final check that takes as long as the hull itself, and
// Q12 lets the wide facets of nearly coplanar points pass.
static int run_qhull(Hull *hull, Vec3 *points, int count, FILE *messages) {
    char options[] = "qhull FA Q5 Q12";
    qhT qh;
    int long_blocks, long_bytes;
    qh_zero(&qh, messages);
    int status = qh_new_qhull(&qh, 3, count, &points->x, False, options, NULL, messages);
    *hull = (Hull){qh.totvol, qh.totarea};
    qh_freeqhull(&qh, !qh_ALL);
    qh_memfreeshort(&qh, &long_blocks, &long_bytes);
    return status;
}

bool hull_measure(Hull *hull, const Mesh *mesh, Vec3 center, Error *err) {
    SCOPED_POOL(scratch);
    Vec3 *points = POOL_RAW(scratch, Vec3, mesh->vertex_count);
    if (!points)
        return out_of_memory(err);
    // Its tolerances grow with the coordinates.
    for (int v = 0; v < mesh->vertex_count; v++)
        points[v] = vec3_sub(mesh->points[v], center);
    FILE *messages = fopencookie(NULL, "w", (cookie_io_functions_t){0}); // discards them
    if (!messages)
        return out_of_memory(err);
    int status = run_qhull(hull, points, mesh->vertex_count, messages);
    fclose(messages);
    if (status == qh_ERRmem)
        return out_of_memory(err);
    return status == qh_ERRnone || FAIL(err, "the surface is too flat to have a convex hull");
}
