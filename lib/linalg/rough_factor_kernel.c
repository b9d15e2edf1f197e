#include "linalg/rough_factor.h"

#include <stddef.h>
#include <string.h>

// A panel is stored as chunks of LANES rows, from the chunk that holds its diagonal.
enum { LANES = 8, PANEL = 4, CHUNK = LANES * PANEL };

typedef float Floats __attribute__((vector_size(LANES * sizeof(float)), aligned(4), may_alias));

static inline int chunks_in(int height) {
    return (height + LANES - 1) / LANES;
}

// Of the panel that begins at `column`.
static inline ptrdiff_t panel_size(int height, int column) {
    return (ptrdiff_t)CHUNK * (chunks_in(height) - column / LANES);
}

// M is the panel without its diagonal, times the inverse of its top triangle.
KERNEL_INLINE void pack_panel(float *restrict panel, const double *block, int width, int height,
                              int first, float *restrict scratch) {
    int top = first / LANES * LANES, stride = LANES * chunks_in(height);
    int count = width - first < PANEL ? width - first : PANEL;
    float triangle[PANEL][PANEL] = {0};
    memset(scratch, 0, PANEL * (size_t)stride * sizeof *scratch);
    for (int k = 0; k < count; k++) {
        const double *column = block + (ptrdiff_t)(first + k) * height;
        double unit = 1 / column[first + k];
        for (int i = first + k + 1; i < height; i++)
            scratch[k * stride + i] = (float)(column[i] * unit);
        for (int later = k + 1; later < count; later++)
            triangle[k][later] = scratch[k * stride + first + later];
    }
    for (Floats *chunk = (Floats *)panel; top < height; top += LANES, chunk += PANEL)
        for (int k = PANEL - 1; k >= 0; k--) {
            Floats sum = *(Floats *)(scratch + k * stride + top);
            for (int later = k + 1; later < PANEL; later++)
                sum -= triangle[k][later] * chunk[later];
            chunk[k] = sum;
        }
}

KERNEL_INLINE void pack_body(RoughFactor *rough, const Supernodes *nodes) {
    float *panel = rough->panels;
    for (int s = 0; s < rough->count; s++) {
        const double *block = nodes->list[s].values;
        const int *rows = nodes->order + nodes->list[s].first_column;
        int width = rough->width[s], height = rough->height[s];
        for (int j = 0; j < width; j++) {
            double diagonal = block[(ptrdiff_t)j * height + j];
            rough->pivots[rows[j]] = (float)(1 / (diagonal * diagonal));
        }
        for (int j = 0; j < width; j += PANEL) {
            pack_panel(panel, block, width, height, j, rough->gathered);
            panel += panel_size(height, j);
        }
    }
}

static void pack(Isa isa, RoughFactor *rough, const Supernodes *nodes);
DEFINE_KERNEL(pack, (RoughFactor * rough, const Supernodes *nodes), (rough, nodes))

bool rough_factor_init(Isa isa, RoughFactor *rough, const Cholesky *exact, Pool *pool, Error *err) {
    const Supernodes *nodes = &exact->nodes;
    int size = nodes->size, row_count = 0;
    for (int s = 0; s < nodes->count; s++)
        row_count += nodes->list[s].height;
    *rough = (RoughFactor){size,
                           nodes->count,
                           .width = POOL_RAW(pool, int, nodes->count),
                           .height = POOL_RAW(pool, int, nodes->count),
                           .rows = POOL_RAW(pool, int, row_count),
                           .pivots = POOL_RAW(pool, float, size),
                           .x = POOL_RAW(pool, float, size)};
    if (!rough->width || !rough->height || !rough->rows || !rough->pivots || !rough->x)
        return out_of_memory(err);
    ptrdiff_t values = 0;
    int tallest = 0, *row = rough->rows;
    for (int s = 0; s < nodes->count; s++) {
        rough->width[s] = nodes->list[s].width;
        rough->height[s] = nodes->list[s].height;
        for (int i = 0; i < rough->height[s]; i++)
            *row++ = nodes->order[nodes->list[s].rows[i]];
        tallest = rough->height[s] > tallest ? rough->height[s] : tallest;
        for (int j = 0; j < rough->width[s]; j += PANEL)
            values += panel_size(rough->height[s], j);
    }
    rough->panels = POOL_RAW(pool, float, values);
    rough->gathered = POOL_RAW(pool, float, panel_size(tallest, 0));
    if (!rough->panels || !rough->gathered)
        return out_of_memory(err);
    pack(isa, rough, nodes);
    return true;
}

// Rows past the last meet only zeros of the panels, but must be finite.
KERNEL_INLINE void gather(float *restrict gathered, const float *x, const int *rows, int height) {
    ((Floats *)gathered)[chunks_in(height) - 1] = (Floats){0};
    for (int i = 0; i < height; i++)
        gathered[i] = x[rows[i]];
}

KERNEL_INLINE void scatter(float *restrict x, const float *gathered, const int *rows, int count) {
    for (int i = 0; i < count; i++)
        x[rows[i]] = gathered[i];
}

KERNEL_INLINE void forward(const float *panel, int height, int column, float *x) {
    const Floats *chunk = (const Floats *)panel;
    float a = x[column], b = x[column + 1], c = x[column + 2], d = x[column + 3];
    for (int i = column / LANES; i < chunks_in(height); i++, chunk += PANEL)
        ((Floats *)x)[i] -= (a * chunk[0] + b * chunk[1]) + (c * chunk[2] + d * chunk[3]);
}

KERNEL_INLINE void backward(const float *panel, int height, int column, float *x) {
    const Floats *chunk = (const Floats *)(panel + panel_size(height, column));
    Floats sums[PANEL] = {0};
    for (int i = chunks_in(height) - 1; i >= column / LANES; i--) {
        chunk -= PANEL;
        for (int k = 0; k < PANEL; k++)
            sums[k] += chunk[k] * ((Floats *)x)[i];
    }
    Floats ab = __builtin_shufflevector(sums[0], sums[1], 0, 8, 1, 9, 4, 12, 5, 13) +
                __builtin_shufflevector(sums[0], sums[1], 2, 10, 3, 11, 6, 14, 7, 15);
    Floats cd = __builtin_shufflevector(sums[2], sums[3], 0, 8, 1, 9, 4, 12, 5, 13) +
                __builtin_shufflevector(sums[2], sums[3], 2, 10, 3, 11, 6, 14, 7, 15);
    Floats halves = __builtin_shufflevector(ab, cd, 0, 1, 8, 9, 4, 5, 12, 13) +
                    __builtin_shufflevector(ab, cd, 2, 3, 10, 11, 6, 7, 14, 15);
    Floats totals = halves + __builtin_shufflevector(halves, halves, 4, 5, 6, 7, 0, 1, 2, 3);
    // A store of the whole chunk can be passed straight on to the next panel's load.
    static const Floats PLACES[2] = {{1, 1, 1, 1, 0, 0, 0, 0}, {0, 0, 0, 0, 1, 1, 1, 1}};
    ((Floats *)x)[column / LANES] -= totals * PLACES[column / PANEL % 2];
}

KERNEL_INLINE void rough_factor_solve_body(const RoughFactor *rough, const double *right,
                                           double *x) {
    const float *panel = rough->panels;
    const int *rows = rough->rows;
    for (int i = 0; i < rough->size; i++)
        rough->x[i] = (float)right[i];
    for (int s = 0; s < rough->count; s++) {
        int width = rough->width[s], height = rough->height[s];
        gather(rough->gathered, rough->x, rows, height);
        for (int j = 0; j < width; j += PANEL) {
            forward(panel, height, j, rough->gathered);
            panel += panel_size(height, j);
        }
        scatter(rough->x, rough->gathered, rows, height);
        rows += height;
    }
    for (int i = 0; i < rough->size; i++)
        rough->x[i] *= rough->pivots[i];
    for (int s = rough->count - 1; s >= 0; s--) {
        int width = rough->width[s], height = rough->height[s];
        rows -= height;
        gather(rough->gathered, rough->x, rows, height);
        for (int j = (width - 1) / PANEL * PANEL; j >= 0; j -= PANEL) {
            panel -= panel_size(height, j);
            backward(panel, height, j, rough->gathered);
        }
        scatter(rough->x, rough->gathered, rows, width);
    }
    for (int i = 0; i < rough->size; i++)
        x[i] = rough->x[i];
}

DEFINE_KERNEL(rough_factor_solve, (const RoughFactor *rough, const double *right, double *x),
              (rough, right, x))
