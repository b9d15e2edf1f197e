// The correlation of a with Z(alpha) X(beta) Z(gamma) b. With beta and gamma fixed it is a short
// Fourier series in alpha, so one rotation of b gives a whole arc of samples. Eight arcs go at
// once.
#pragma once

#include "base/isa.h"
#include "harm/rotation.h"

enum { LANE_COUNT = 8 };
typedef double Lanes
    __attribute__((vector_size(LANE_COUNT * sizeof(double)), aligned(8), may_alias));

typedef struct {
    const Wigner *wigner;
    const Coef *a, *b;
    // Sample k is at alpha + k steps. Its row has 2 degree + 1 values: at m from the middle
    // cos(m k step), and at -m the sine.
    const double *waves;
    double tolerance; // of the highest Kabsch value
    Lanes *scratch;   // arc_scratch_size long
} ArcProblem;

typedef struct {
    Lanes alpha, beta, gamma;
    int sample_count;
    Lanes *values;   // out: for each sample, an upper bound that is tight where the values are high
    Lanes highest;   // out: of those
    double attained; // out: some sample is at least this high
} ArcBatch;

static inline int arc_scratch_size(int degree, int max_samples) {
    return 14 * (2 * degree + 1) + 3 * max_samples;
}

void arc_evaluate(Isa isa, const ArcProblem *problem, ArcBatch *batch);
