#include "mesh/weld.h"

#include "mesh/edges.h"
#include "mesh/order.h"

// A crack is narrower than both of these shares: of the open edges beside it, and of the mesh.
#define CRACK_OF_EDGE 0.02
#define CRACK_OF_EXTENT 1e-4

// Lists the vertices on open edges by their height along a direction in which no grid or plane of a
// real mesh is level, and returns their number. reach, which starts zeroed, gets how far each may
// move.
static int list_rim_points(Ranked *rim, double *reach, const Mesh *mesh, const int *ring) {
    Vec3 up = vec3_unit((Vec3){1, sqrt(2), PI});
    double widest = CRACK_OF_EXTENT * mesh_extent(mesh);
    for (int h = 0; h < 3 * mesh->face_count; h++) {
        int ends[2] = {halfedge_tail(mesh, h), halfedge_head(mesh, h)};
        for (int i = 0; i < 2 && edge_is_open(ring, h); i++)
            reach[ends[i]] = fmin(reach[ends[i]] > 0 ? reach[ends[i]] : widest,
                                  CRACK_OF_EDGE * halfedge_length(mesh, h));
    }
    int count = 0;
    for (int v = 0; v < mesh->vertex_count; v++)
        if (reach[v] > 0)
            rim[count++] = (Ranked){vec3_dot(mesh->points[v], up), v};
    sort_ranked(rim, count);
    return count;
}

bool mesh_snap_cracks(Mesh *mesh, int *count, Error *err) {
    SCOPED_POOL(scratch);
    const int *ring = edge_rings(mesh, scratch);
    Ranked *rim = POOL_RAW(scratch, Ranked, mesh->vertex_count);
    double *reach = POOL_NEW(scratch, double, mesh->vertex_count);
    if (!ring || !rim || !reach)
        return out_of_memory(err);
    int size = list_rim_points(rim, reach, mesh, ring);
    for (int i = 0; i < size; i++)
        for (int j = i + 1; j < size && rim[j].key - rim[i].key < reach[rim[i].index]; j++) {
            int v = rim[i].index, w = rim[j].index;
            if (vec3_distance(mesh->points[w], mesh->points[v]) < fmin(reach[v], reach[w])) {
                *count += !points_are_equal(mesh->points[w], mesh->points[v]);
                mesh->points[w] = mesh->points[v];
                reach[w] = 0;
            }
        }
    return true;
}
