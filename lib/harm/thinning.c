#include "harm/thinning.h"

// Areas this close are equal but for rounding.
#define TIE 1e-8
// Of the way to the middle of its face. On a vertex, the flow would have no one direction.
#define INSET 0.1

typedef struct {
    double weight, largest_area;
    int takers;
} Corner;

// By its area on the surface: that on the sphere would draw all weight to one side.
static bool takes(const Corner *corner, double area) {
    return area >= (1 - TIE) * corner->largest_area;
}

bool thin_face_weights(const Mesh *mesh, double *weights, FacePoint *places, double light,
                       Error *err) {
    SCOPED_POOL(scratch);
    Corner *corners = POOL_NEW(scratch, Corner, mesh->vertex_count);
    int *faces = POOL_RAW(scratch, int, mesh->face_count), count = 0;
    double *areas = POOL_RAW(scratch, double, mesh->face_count);
    if (!corners || !faces || !areas)
        return out_of_memory(err);
    for (int f = 0; f < mesh->face_count; f++)
        if (weights[f] > 0 && weights[f] < light)
            faces[count++] = f;
    for (int i = 0; i < count; i++) {
        areas[i] = face_area(mesh->points, mesh->faces[faces[i]]);
        for (int k = 0; k < 3; k++) {
            Corner *corner = &corners[mesh->faces[faces[i]].corner[k]];
            corner->weight += weights[faces[i]] * (1. / 3);
            corner->largest_area =
                areas[i] > corner->largest_area ? areas[i] : corner->largest_area;
        }
        weights[faces[i]] = 0;
    }
    for (int i = 0; i < count; i++)
        for (int k = 0; k < 3; k++) {
            Corner *corner = &corners[mesh->faces[faces[i]].corner[k]];
            corner->takers += takes(corner, areas[i]);
        }
    for (int i = 0; i < count; i++) {
        int f = faces[i];
        double taken[3];
        for (int k = 0; k < 3; k++) {
            const Corner *corner = &corners[mesh->faces[f].corner[k]];
            taken[k] = takes(corner, areas[i]) * corner->weight / corner->takers;
            weights[f] += taken[k];
        }
        for (int k = 0; k < 3 && weights[f] > 0; k++)
            places[f].weight[k] = INSET / 3 + (1 - INSET) * taken[k] / weights[f];
    }
    return true;
}
