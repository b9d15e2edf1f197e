// The basis across many points at once: the vector kernels behind fitting and synthesis.
#pragma once

#include "base/isa.h"
#include "harm/coef.h"

// For each order m, t(l) = slope * z * t(l - 1) - t(l - 2) from t(m) = 1, and then
// Y_lm + i Y_l,-m = scale * t(l) * (x + i y)^m. Both tables go by m, and within that by l >= m.
typedef struct {
    int degree;
    double *slope, *scale;
} Recurrence;

bool recurrence_init(Recurrence *recurrence, int degree, Pool *pool, Error *err);

// Where order m starts in the tables, less m, so that l can be added.
static inline int recurrence_offset(const Recurrence *recurrence, int m) {
    return m * (2 * recurrence->degree + 1 - m) / 2;
}

enum { BLOCK_POINTS = 512, BLOCK_CHANNELS = 4 };

// Unit vectors, and values at them, by component.
typedef struct {
    _Alignas(64) double x[BLOCK_POINTS];
    double y[BLOCK_POINTS], z[BLOCK_POINTS];
    double values[BLOCK_CHANNELS][BLOCK_POINTS];
} PointBlock;

typedef struct {
    // Adds the sum over the block of values[channel] * Y_lm to sums, which holds one channel after
    // another, each to the recurrence's degree. There are 1 or BLOCK_CHANNELS channels.
    void (*analyze)(const Recurrence *recurrence, const PointBlock *block, int channels,
                    double *sums);
    // Sets values[channel] to the expansion, which has the recurrence's degree.
    void (*synthesize)(const Recurrence *recurrence, const Coef *coef, PointBlock *block);
} LegendreKernel;

extern const LegendreKernel LEGENDRE_KERNEL_PLAIN, LEGENDRE_KERNEL_AVX2, LEGENDRE_KERNEL_AVX512;

static inline LegendreKernel legendre_kernel(Isa isa) {
    return FOR_ISA(isa, LEGENDRE_KERNEL);
}

// Takes the next points, as many as fit, and returns how many. The values are left alone.
int point_block_load(PointBlock *block, const Vec3 *sphere, int count);
