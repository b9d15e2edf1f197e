#include "sphere/flow.h"

#include "sphere/laplacian.h"

// A face as a particle sees it, in one cache line. Side k lies opposite corner k.
typedef struct {
    double flux[3];    // out through each side; they sum to start - end
    double start, end; // its share of the sphere, and of the surface
    int entry[3];      // 4 * face + side, across each side
} Cell;

static int side_of(int h) {
    return (h + 2) % 3;
}

static double *flux_of(Cell *cells, int h) {
    return &cells[h / 3].flux[side_of(h)];
}

static bool describe_cells(const SphereMap *map, const Metric *metric, Cell *cells, Error *err) {
    SCOPED_POOL(scratch);
    const Mesh *mesh = &map->mesh;
    double *masses = POOL_RAW(scratch, double, mesh->face_count), area = 0;
    if (!masses)
        return out_of_memory(err);
    map_face_masses(map, masses);
    for (int f = 0; f < mesh->face_count; f++) {
        cells[f] =
            (Cell){.start = fmax(masses[f], 0), .end = face_area(mesh->points, mesh->faces[f])};
        area += cells[f].end;
        for (int h = 3 * f; h < 3 * f + 3; h++)
            cells[f].entry[side_of(h)] = 4 * (metric->twin[h] / 3) + side_of(metric->twin[h]);
    }
    for (int f = 0; f < mesh->face_count; f++)
        cells[f].end /= area;
    return true;
}

// Some flux that balances every face: each sends its surplus up a spanning tree.
static bool balance_along_tree(const Metric *metric, Cell *cells, Error *err) {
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
        const Cell *cell = &cells[exits[i] / 3];
        double surplus = cell->start - cell->end - cell->flux[0] - cell->flux[1] - cell->flux[2];
        *flux_of(cells, exits[i]) = surplus;
        *flux_of(cells, metric->twin[exits[i]]) = -surplus;
    }
    return true;
}

// Of all balanced fluxes, the gradient field has the least energy. Reaching it through a stream
// function takes a system on the vertices, a third the size of the Crouzeix-Raviart one.
static void subtract_curl(const Metric *metric, Cholesky *factor, Cell *cells, double *stream) {
    for (int v = 0; v < metric->vertex_count; v++)
        stream[v] = 0;
    for (int h = 0; h < 3 * metric->face_count; h++) {
        const Cell *cell = &cells[h / 3];
        double pull =
            metric->cotangent[h] / 2 * (*flux_of(cells, h) - (cell->start - cell->end) / 3);
        stream[metric->tail[h]] += pull;
        stream[metric_head(metric, h)] -= pull;
    }
    stream[0] = 0;
    cholesky_solve(factor, stream, stream);
    for (int h = 0; h < 3 * metric->face_count; h++)
        *flux_of(cells, h) += stream[metric_head(metric, h)] - stream[metric->tail[h]];
}

static bool find_fluxes(const SphereMap *map, Cell *cells, Error *err) {
    SCOPED_POOL(scratch);
    Metric metric;
    bool *fixed = POOL_NEW(scratch, bool, map->mesh.vertex_count);
    double *stream = POOL_RAW(scratch, double, map->mesh.vertex_count);
    if (!fixed || !stream)
        return out_of_memory(err);
    if (!metric_from_mesh(&metric, &map->mesh, scratch, err) ||
        !describe_cells(map, &metric, cells, err) || !balance_along_tree(&metric, cells, err))
        return false;
    fixed[0] = true;
    SCOPED(cholesky_free) Cholesky *factor = laplacian_factor(&metric, fixed, err);
    // The second pass takes out the rounding of the first, whose fluxes were far larger.
    for (int pass = 0; factor && pass < 2; pass++)
        subtract_curl(&metric, factor, cells, stream);
    return factor != NULL;
}

// The side with the most flux out for the particle's distance from it. It is found without
// divisions, and without branches, which would be mispredicted.
static inline int first_exit(const double flux[3], const double weight[3]) {
    const double touch = 1e-100; // keeps apart the sides that the particle lies on
    int side = flux[1] * (weight[0] + touch) > flux[0] * (weight[1] + touch);
    int is_last = flux[2] * (weight[side] + touch) > flux[side] * (weight[2] + touch);
    return side + is_last * (2 - side);
}

// In a face the path is straight: the weights move by (surplus * weight - flux) * s, and the face's
// mass is its first over (1 + surplus * s)^2. Returns false once the particle has arrived.
static inline bool cross_face(const Cell *cells, FacePoint *particle, double *time) {
    static const int next[] = {1, 2, 0}, previous[] = {2, 0, 1};
    const Cell *cell = &cells[particle->face];
    double *weight = particle->weight;
    int side = first_exit(cell->flux, weight);
    double surplus = cell->start - cell->end, mass = cell->start * (1 - *time) + cell->end * *time;
    double flux = cell->flux[side], approach = flux - surplus * weight[side];
    double later = *time + mass * weight[side] * (approach + flux) / (flux * flux);
    if (!(flux > 0 && approach > 0 && later < 1)) {
        double s = (1 - *time) / (cell->end + sqrt(mass * cell->end));
        for (int k = 0; k < 3; k++)
            weight[k] += (surplus * weight[k] - cell->flux[k]) * s;
        return false;
    }
    // The weight of the next corner at s = weight[side] / approach.
    double along = (weight[next[side]] * flux - weight[side] * cell->flux[next[side]]) / approach;
    if (__builtin_expect(!(along >= 0 && along <= 1), 0)) // by rounding
        along = along > 1 ? 1 : 0;
    int entry = cell->entry[side] & 3;
    particle->face = cell->entry[side] >> 2;
    weight[entry] = 0;
    weight[previous[entry]] = along;
    weight[next[entry]] = 1 - along;
    *time = later;
    return true;
}

enum { BATCH = 64 };

// Each step waits for the one before, so a batch takes its steps in turn.
static void carry_batch(const Cell *cells, FacePoint *particles, int count, int most_faces) {
    double times[BATCH] = {0};
    int moving[BATCH];
    for (int i = 0; i < count; i++)
        moving[i] = i;
    for (int step = 0; count > 0 && step < most_faces; step++) {
        int kept = 0;
        for (int i = 0; i < count; i++)
            if (cross_face(cells, &particles[moving[i]], &times[moving[i]]))
                moving[kept++] = moving[i];
        count = kept;
    }
}

bool flow_to_equal_area(const SphereMap *map, FacePoint *particles, int count, Error *err) {
    SCOPED_POOL(scratch);
    Cell *cells = POOL_RAW(scratch, Cell, map->mesh.face_count);
    if (!cells)
        return out_of_memory(err);
    if (!find_fluxes(map, cells, err))
        return false;
    // Among obtuse faces a particle can circle a vertex for ever; it is left there.
    int most_faces = 30 * (int)sqrt(map->mesh.face_count);
    for (int first = 0; first < count; first += BATCH)
        carry_batch(cells, particles + first, count - first < BATCH ? count - first : BATCH,
                    most_faces);
    return true;
}
