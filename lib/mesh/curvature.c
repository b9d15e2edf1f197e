// The cotangent formula: the gradient of the area along the normal, over twice the Voronoi area.
// That ratio is the same for any triangles on a sphere, as it is not with a third of their areas.
#include "mesh/curvature.h"

typedef struct {
    double gradient, voronoi, third;
} Cell;

static void add_cell(Cell *sum, Cell cell) {
    *sum =
        (Cell){sum->gradient + cell.gradient, sum->voronoi + cell.voronoi, sum->third + cell.third};
}

static void add_face(Cell *cells, const Vec3 *points, const Vec3 *normals, Face face) {
    double area = face_area(points, face);
    for (int k = 0; k < 3 && area > 0; k++) {
        int a = face.corner[k], b = face.corner[(k + 1) % 3];
        Vec3 edge = vec3_sub(points[a], points[b]), apex = points[face.corner[(k + 2) % 3]];
        double weight = vec3_dot(vec3_sub(points[a], apex), vec3_sub(points[b], apex)) / (4 * area);
        double voronoi = weight * vec3_dot(edge, edge) / 4;
        add_cell(&cells[a], (Cell){weight * vec3_dot(edge, normals[a]), voronoi, area / 6});
        add_cell(&cells[b], (Cell){-weight * vec3_dot(edge, normals[b]), voronoi, area / 6});
    }
}

double *mesh_mean_curvature(const Mesh *mesh, Pool *pool) {
    SCOPED_POOL(scratch);
    int count = mesh->vertex_count;
    Vec3 *normals = POOL_RAW(scratch, Vec3, count);
    Cell *cells = POOL_NEW(scratch, Cell, count), *rings = POOL_NEW(scratch, Cell, count);
    double *curvature = POOL_RAW(pool, double, count);
    if (!normals || !cells || !rings || !curvature)
        return NULL;
    mesh_vertex_normals(mesh, normals);
    for (int f = 0; f < mesh->face_count; f++)
        add_face(cells, mesh->points, normals, mesh->faces[f]);
    for (const Face *face = mesh->faces; face < mesh->faces + mesh->face_count; face++) {
        Cell sum = {0};
        for (int k = 0; k < 3; k++)
            add_cell(&sum, cells[face->corner[k]]);
        for (int k = 0; k < 3; k++)
            add_cell(&rings[face->corner[k]], sum);
    }
    for (int v = 0; v < count; v++) {
        // Beside a sliver the Voronoi area may be anything, even negative.
        double area = fmin(fmax(rings[v].voronoi, rings[v].third / 4), 4 * rings[v].third);
        curvature[v] = rings[v].gradient / (2 * area);
    }
    return curvature;
}
