// The nearest in the common pose are found by brute force. Their distances are then lowered by what
// a small turn would gain, to first order, which leaves them very near the orbit distances.
#include "orbit/shortlist.h"

#include "base/threads.h"
#include "linalg/array.h"
#include "orbit/squares.h"

// So many rows stay in the cache while all the queries pass over them.
enum { BLOCK_ROWS = 32 * TILE_ROWS };

// Terms are kept within this factor of the typical size, so that floats hold their squares.
#define FAR 1e15

static int row_length(const PosedShapes *posed) {
    return coef_size(&posed->origin) + 1;
}

// Shapes are alike, so their offsets from the mean keep more digits than they would.
static void set_row(float *row, const PosedShapes *posed, const Coef *pose) {
    double square = 0;
    for (int i = 0; i < coef_size(pose); i++) {
        double offset = fmax(-FAR, fmin(pose->values[i] - posed->origin.values[i], FAR));
        row[i] = fabs(offset) > 1 / FAR ? (float)offset : 0;
        square += (double)row[i] * row[i];
    }
    row[coef_size(pose)] = (float)square;
}

typedef struct {
    const PosedShapes *posed;
    const OrbitShape *const *shapes;
    Poser *posers;
} Posing;

static bool pose_shape(void *context, size_t index, int thread, Error *err) {
    const Posing *work = context;
    const PosedShapes *posed = work->posed;
    Poser *poser = &work->posers[thread];
    Coef *pose = &poser->scratch[0];
    if (!common_poses(pose, NULL, poser, &posed->mean, work->shapes[index], err))
        return false;
    set_row(posed->rows + index * row_length(posed), posed, pose);
    return true;
}

bool posed_shapes_init(PosedShapes *posed, const OrbitShape *const *shapes, size_t count,
                       Poser *posers, int threads, Pool *pool, Error *err) {
    const Coef *like = &shapes[0]->unit;
    posed->count = count;
    if (!common_pose_mean(&posed->mean, posers, shapes, count, pool, err) ||
        !coef_copy(&posed->origin, &posed->mean.unit, like->degree, pool, err))
        return false;
    posed->rows = pool_new(pool, count + TILE_ROWS, row_length(posed) * sizeof(float));
    return (posed->rows || out_of_memory(err)) &&
           threads_for(threads, count, pose_shape, &(Posing){posed, shapes, posers}, err);
}

// One pose of one query.
typedef struct {
    Coef pose;
    int query;
    Shortlist nearest; // with negated squares, so that the farthest is on top
} Column;

typedef struct {
    const PosedShapes *posed;
    size_t length; // of each column's list
    Column *columns;
    int column_count;
    float *terms, *limits; // as tile_squares takes them, tile after tile
} Scan;

static bool add_columns(Scan *scan, int query, const OrbitShape *shape, Poser *poser, Pool *pool,
                        Error *err) {
    Coef poses[MAX_POSES];
    for (int k = 0; k < MAX_POSES; k++)
        if (!coef_init(&poses[k], shape->unit.model, shape->unit.degree, pool, err))
            return false;
    int count, width = row_length(scan->posed);
    float *row = POOL_RAW(pool, float, width);
    if (!row)
        return out_of_memory(err);
    if (!common_poses(poses, &count, poser, &scan->posed->mean, shape, err))
        return false;
    for (int k = 0; k < count; k++) {
        int place = scan->column_count++;
        Neighbour *heap = POOL_RAW(pool, Neighbour, scan->length);
        if (!heap)
            return out_of_memory(err);
        scan->columns[place] = (Column){poses[k], query, {heap, 0}};
        scan->limits[place] = INFINITY;
        set_row(row, scan->posed, &poses[k]);
        float *terms = scan->terms + (size_t)(place / TILE_COLUMNS) * TILE_COLUMNS * width;
        for (int i = 0; i < width; i++)
            terms[i * TILE_COLUMNS + place % TILE_COLUMNS] = i + 1 < width ? -2 * row[i] : 1;
    }
    return true;
}

static void keep_nearer(Scan *scan, int place, float square, size_t index) {
    Shortlist *nearest = &scan->columns[place].nearest;
    Neighbour negated = {-square, index};
    if (nearest->count == scan->length) {
        nearest->heap[0] = negated;
        neighbour_sift_down(nearest->heap, nearest->count, 0);
    } else {
        nearest->heap[nearest->count++] = negated;
        if (nearest->count < scan->length)
            return;
        neighbour_make_heap(nearest->heap, nearest->count);
    }
    scan->limits[place] = (float)-nearest->heap[0].distance;
}

static void scan_tile(Scan *scan, Isa isa, size_t first_row, int first_column) {
    const PosedShapes *posed = scan->posed;
    size_t width = row_length(posed);
    const float *limits = scan->limits + first_column;
    Tile tile;
    bool any_below;
    tile_squares(isa, &tile, &any_below, posed->rows + first_row * width,
                 scan->terms + first_column * width, limits, (int)width - 1);
    for (size_t i = 0; any_below && i < TILE_ROWS && first_row + i < posed->count; i++)
        for (int j = 0; j < TILE_COLUMNS; j++)
            if (tile.at[i][j] < limits[j])
                keep_nearer(scan, first_column + j, tile.at[i][j], first_row + i);
}

static void scan_all(Scan *scan) {
    Isa isa = isa_best();
    size_t count = scan->posed->count;
    for (size_t block = 0; block < count; block += BLOCK_ROWS)
        for (int column = 0; column < scan->column_count; column += TILE_COLUMNS)
            for (size_t row = block; row < block + BLOCK_ROWS && row < count; row += TILE_ROWS)
                scan_tile(scan, isa, row, column);
}

// Orthonormal directions in which turns move a pose: three of the sphere, and three of space.
static void set_tangents(Coef tangents[6], const Wigner *wigner, const Coef *pose) {
    wigner_rates(wigner, TURN_SPHERE, pose, tangents);
    wigner_rates(wigner, TURN_SPACE, pose, tangents + 3);
    double least = 1e-6 * coef_band_norm(pose, 1, pose->degree);
    for (int k = 0; k < 6; k++) {
        double *values = tangents[k].values;
        for (int j = 0; j < k; j++) {
            double overlap = array_dot(values, tangents[j].values, coef_size(pose));
            for (int i = 0; i < coef_size(pose); i++)
                values[i] -= overlap * tangents[j].values[i];
        }
        double norm = coef_norm(&tangents[k]);
        coef_multiply(&tangents[k], norm > least ? 1 / norm : 0);
    }
}

static void add_estimates(Shortlist *list, const Column *column, const PosedShapes *posed,
                          Poser *poser) {
    Coef *tangents = poser->scratch, *offset = &poser->scratch[6];
    int size = coef_size(offset), degree = offset->degree;
    double unit = common_pose_unit(&posed->mean);
    set_tangents(tangents, &poser->wigner, &column->pose);
    for (size_t k = 0; k < column->nearest.count; k++) {
        size_t index = column->nearest.heap[k].index;
        const float *row = posed->rows + index * row_length(posed);
        for (int i = 0; i < size; i++)
            offset->values[i] = row[i] + posed->origin.values[i] - column->pose.values[i];
        Vec3 by_sphere = coef_products_of_one(offset, tangents, 1, degree);
        Vec3 by_space = coef_products_of_one(offset, tangents + 3, 1, degree);
        double square = array_dot(offset->values, offset->values, size) -
                        vec3_dot(by_sphere, by_sphere) - vec3_dot(by_space, by_space);
        list->heap[list->count++] = (Neighbour){unit * sqrt(fmax(square, 0)), index};
    }
}

bool shortlists_make(Shortlist *lists, size_t length, const PosedShapes *posed,
                     const OrbitShape *const *queries, int query_count, Poser *poser, Pool *pool,
                     Error *err) {
    SCOPED_POOL(scratch);
    size_t room = (size_t)query_count * MAX_POSES + TILE_COLUMNS;
    Scan scan = {posed, length < posed->count ? length : posed->count,
                 POOL_RAW(scratch, Column, room),
                 .terms = POOL_NEW(scratch, float, room *row_length(posed)),
                 .limits = POOL_RAW(scratch, float, room)};
    if (!scan.columns || !scan.terms || !scan.limits)
        return out_of_memory(err);
    for (size_t place = 0; place < room; place++)
        scan.limits[place] = -INFINITY;
    for (int query = 0; query < query_count; query++) {
        lists[query] = (Shortlist){POOL_RAW(pool, Neighbour, MAX_POSES * scan.length), 0};
        if (!lists[query].heap)
            return out_of_memory(err);
        if (!add_columns(&scan, query, queries[query], poser, scratch, err))
            return false;
    }
    scan_all(&scan);
    for (const Column *column = scan.columns; column < scan.columns + scan.column_count; column++)
        add_estimates(&lists[column->query], column, posed, poser);
    for (int query = 0; query < query_count; query++)
        neighbour_make_heap(lists[query].heap, lists[query].count);
    return true;
}
