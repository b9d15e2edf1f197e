#include "sphere/hessian.h"

#include "mesh/halfedge.h"

#include <string.h>

bool stretch_system_init(StretchSystem *system, const Mesh *mesh, Pool *pool, Error *err) {
    SCOPED_POOL(scratch);
    int size = mesh->vertex_count, halfedges = 3 * mesh->face_count, blocks = size + halfedges / 2;
    int *start = POOL_NEW(pool, int, size + 1), *row = POOL_RAW(pool, int, blocks);
    *system = (StretchSystem){{size, start, row, POOL_NEW(pool, Mat2, blocks)},
                              POOL_NEW(pool, double, 2 * size),
                              POOL_RAW(pool, int, halfedges)};
    int *twin = halfedge_twins(mesh, scratch), *filled = POOL_NEW(scratch, int, size);
    if (!start || !row || !system->hessian.value || !system->force || !system->entry || !twin ||
        !filled)
        return out_of_memory(err);
    for (int h = 0; h < halfedges; h++)
        start[halfedge_head(mesh, h) + 1] += halfedge_tail(mesh, h) < halfedge_head(mesh, h);
    for (int v = 0; v < size; v++) {
        start[v + 1] += start[v] + 1;
        row[start[v]] = v;
    }
    for (int h = 0; h < halfedges; h++) {
        int low = halfedge_tail(mesh, h), high = halfedge_head(mesh, h);
        if (low > high)
            continue;
        int entry = start[high] + ++filled[high];
        row[entry] = low;
        system->entry[h] = system->entry[twin[h]] = entry;
    }
    return true;
}

static void add_face(StretchSystem *system, const Stretch *stretch, int face,
                     const FaceDerivatives *batch, int lane) {
    const int *corner = stretch->mesh->faces[face].corner;
    double damping = ROTATION_DAMPING / 3 * stretch->rest[face].area;
    for (int k = 2, next = 0; next < 3; k = next++) {
        Mat2 *own = &system->hessian.value[system->hessian.start[corner[k]]];
        Mat2 *side = &system->hessian.value[system->entry[3 * face + k]];
        int down = corner[k] > corner[next]; // then the upper triangle holds the transpose
        system->force[2 * corner[k]] -= batch->gradient[k][0][lane];
        system->force[2 * corner[k] + 1] -= batch->gradient[k][1][lane];
        own->at[0][0] += batch->own[k][0][0][lane] + damping;
        own->at[0][1] += batch->own[k][0][1][lane];
        own->at[1][0] += batch->own[k][0][1][lane];
        own->at[1][1] += batch->own[k][1][1][lane] + damping;
        side->at[0][0] += batch->side[k][0][0][lane];
        side->at[0][1] += batch->side[k][down][!down][lane];
        side->at[1][0] += batch->side[k][!down][down][lane];
        side->at[1][1] += batch->side[k][1][1][lane];
    }
}

void stretch_system_fill(StretchSystem *system, const StretchState *state, double trust) {
    BlockMatrix *hessian = &system->hessian;
    memset(hessian->value, 0, (size_t)hessian->start[hessian->size] * sizeof(Mat2));
    memset(system->force, 0, 2 * (size_t)hessian->size * sizeof(double));
    int faces = state->stretch.mesh->face_count;
    for (int first = 0; first < faces; first += FACE_BATCH) {
        FaceDerivatives batch;
        stretch_derivatives(isa_best(), &batch, state, first, trust);
        for (int lane = 0; lane < FACE_BATCH && first + lane < faces; lane++)
            add_face(system, &state->stretch, first + lane, &batch, lane);
    }
}
