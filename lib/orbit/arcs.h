// The correlation of a with Z(alpha) X(beta) Z(gamma) b. With beta and gamma fixed it is a short
// Fourier series in alpha, so one rotation of b gives a whole arc of samples. Each lane of a vector
// takes an arc.
#pragma once

#include "base/isa.h"
#include "harm/rotation.h"

enum { MIN_LANES = 2, MAX_LANES = 8 };

typedef struct {
    const Wigner *wigner;
    const Coef *a, *b;
    // Rows of 2 degree + 1: m past the middle of row k is cos(m (k + 1/2) step), m before it sin.
    const double *waves;
    double tolerance; // of the highest Kabsch value
    double *scratch;  // arc_scratch_size long
} ArcProblem;

typedef struct {
    double alpha[MAX_LANES], beta[MAX_LANES], gamma[MAX_LANES]; // of the middles of the arcs
    int sample_count;                                           // even; they are a step apart
    // Results.
    double *values; // at sample * lanes + lane: upper bounds, tight where the values are high
    double highest[MAX_LANES]; // of each lane's values
    double attained;           // some sample is at least this high
} ArcBatch;

static inline int arc_scratch_size(int degree, int max_samples) {
    return MAX_LANES * (15 * (2 * degree + 1) + 4 * max_samples);
}

typedef struct {
    void (*evaluate)(const ArcProblem *problem, ArcBatch *batch);
    int lanes;
} ArcKernel;

extern const ArcKernel ARC_KERNEL_PLAIN, ARC_KERNEL_AVX2, ARC_KERNEL_AVX512;

static inline ArcKernel arc_kernel(Isa isa) {
    return FOR_ISA(isa, ARC_KERNEL);
}
