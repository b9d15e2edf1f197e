#include "sphere/flow.h"

#include "sphere/laplacian.h"
#include "sphere/particles.h"

static int side_of(int h) {
    return (h + 2) % 3;
}

static double *flux_of(FlowFace *faces, int h) {
    return &faces[h / 3].flux[side_of(h)];
}

static bool describe_faces(const SphereMap *map, const Metric *metric, FlowFace *faces,
                           Error *err) {
    SCOPED_POOL(scratch);
    const Mesh *mesh = &map->mesh;
    double *masses = POOL_RAW(scratch, double, mesh->face_count), area = 0;
    if (!masses)
        return out_of_memory(err);
    map_face_masses(map, masses);
    for (int f = 0; f < mesh->face_count; f++) {
        faces[f] =
            (FlowFace){.start = fmax(masses[f], 0), .end = face_area(mesh->points, mesh->faces[f])};
        area += faces[f].end;
        for (int h = 3 * f; h < 3 * f + 3; h++)
            faces[f].entry[side_of(h)] = 4 * (metric->twin[h] / 3) + side_of(metric->twin[h]);
    }
    for (int f = 0; f < mesh->face_count; f++)
        faces[f].end /= area;
    return true;
}

// Some flux that balances every face: each sends its surplus up a spanning tree.
static bool balance_along_tree(const Metric *metric, FlowFace *faces, Error *err) {
    SCOPED_POOL(scratch);
    int *exits = POOL_RAW(scratch, int, metric->face_count + 1), count = 1;
    bool *seen = POOL_NEW(scratch, bool, metric->face_count);
    if (!exits || !seen)
        return out_of_memory(err);
    exits[0] = 0;
    seen[0] = true;
    for (int i = 0; i < count; i++) {
        for (int k = 0; k < 3; k++) {
            int across = metric->twin[exits[i] / 3 * 3 + k];
            exits[count] = across;
            count += !seen[across / 3]; // a branch would be mispredicted
            seen[across / 3] = true;
        }
    }
    for (int i = count - 1; i > 0; i--) {
        const FlowFace *face = &faces[exits[i] / 3];
        double surplus = face->start - face->end - face->flux[0] - face->flux[1] - face->flux[2];
        *flux_of(faces, exits[i]) = surplus;
        *flux_of(faces, metric->twin[exits[i]]) = -surplus;
    }
    return true;
}

// Of all balanced fluxes, the gradient field has the least energy. Reaching it through a stream
// function takes a system on the vertices, a third the size of the Crouzeix-Raviart one.
static void subtract_curl(const Metric *metric, const Cholesky *factor, FlowFace *faces,
                          double *stream) {
    for (int v = 0; v < metric->vertex_count; v++)
        stream[v] = 0;
    for (int h = 0; h < 3 * metric->face_count; h++) {
        const FlowFace *face = &faces[h / 3];
        double pull =
            metric->cotangent[h] / 2 * (*flux_of(faces, h) - (face->start - face->end) / 3);
        stream[metric->tail[h]] += pull;
        stream[metric_head(metric, h)] -= pull;
    }
    stream[0] = 0;
    cholesky_solve(factor, stream, stream);
    for (int h = 0; h < 3 * metric->face_count; h++)
        *flux_of(faces, h) += stream[metric_head(metric, h)] - stream[metric->tail[h]];
}

static bool find_fluxes(const SphereMap *map, FlowFace *faces, Error *err) {
    SCOPED_POOL(scratch);
    Metric metric;
    bool *fixed = POOL_NEW(scratch, bool, map->mesh.vertex_count);
    double *stream = POOL_RAW(scratch, double, map->mesh.vertex_count);
    if (!fixed || !stream)
        return out_of_memory(err);
    if (!metric_from_mesh(&metric, &map->mesh, scratch, err) ||
        !describe_faces(map, &metric, faces, err) || !balance_along_tree(&metric, faces, err))
        return false;
    fixed[0] = true;
    Cholesky factor;
    if (!laplacian_factor(&factor, &metric, fixed, scratch, err))
        return false;
    // The second pass takes out the rounding of the first, whose fluxes were far larger.
    for (int pass = 0; pass < 2; pass++)
        subtract_curl(&metric, &factor, faces, stream);
    return true;
}

bool flow_to_equal_area(const SphereMap *map, FacePoint *particles, int count, Error *err) {
    SCOPED_POOL(scratch);
    FlowFace *faces = POOL_RAW(scratch, FlowFace, map->mesh.face_count);
    if (!faces)
        return out_of_memory(err);
    if (!find_fluxes(map, faces, err))
        return false;
    particles_carry(isa_best(), faces, map->mesh.face_count, particles, count);
    return true;
}
