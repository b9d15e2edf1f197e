// The correlation of a with Z(alpha) X(beta) Z(gamma) b. With beta and gamma fixed it is a short
// Fourier series in alpha, so one rotation of b gives a whole arc of samples. Each lane of a vector
// takes an arc. Coarse cells need few digits and few bands, so both can be chosen.
#pragma once

#include "base/isa.h"
#include "harm/rotation.h"

enum { MIN_LANES = 2, MAX_LANES = 16 };

// a and b as in a Coef, and swap as in a Wigner. The waves are rows of 2 degree + 1: m past the
// middle of row k is cos(m (k + 1/2) step), and m before it the sine.
#define ARC_TABLES(Real)                                                                           \
    struct {                                                                                       \
        Real *a, *b, *swap, *waves;                                                                \
    }

typedef struct {
    Model model;
    int degree;       // of the tables
    int last_band;    // higher ones are left out
    double tolerance; // of the highest Kabsch value
    double least;     // values below it need not be tight, and are not stored if all are
    double step;
    int wave_count;
    ARC_TABLES(double) doubles;
    ARC_TABLES(float) floats;
    void *scratch;
} ArcProblem;

// An arc may have so many samples.
static inline int arc_max_samples(int degree) {
    return 16 * degree + 16;
}

bool arc_problem_init(ArcProblem *problem, Model model, const Wigner *wigner, Pool *pool,
                      Error *err);
// Both have norm 1, and must outlive their use.
void arc_problem_set_pair(ArcProblem *problem, const Coef *a, const Coef *b);
// The angle between samples.
void arc_problem_set_step(ArcProblem *problem, double step);
// Makes the waves for arcs of so many samples.
void arc_problem_allow_samples(ArcProblem *problem, int count);

typedef struct {
    double alpha[MAX_LANES], beta[MAX_LANES], gamma[MAX_LANES]; // of the middles of the arcs
    int sample_count;                                           // even; they are a step apart
    // Results.
    double *values; // at sample * lanes + lane: upper bounds, tight where the values are high
    double highest[MAX_LANES]; // of each lane's values
    double attained;           // some sample is at least this high
    bool loose;                // rounding kept the highest value from its tolerance
} ArcBatch;

typedef struct {
    void (*evaluate)(const ArcProblem *problem, ArcBatch *batch);
    int lanes;
} ArcKernel;

extern const ArcKernel ARC_DOUBLES_PLAIN, ARC_DOUBLES_AVX2, ARC_DOUBLES_AVX512;
extern const ArcKernel ARC_FLOATS_PLAIN, ARC_FLOATS_AVX2, ARC_FLOATS_AVX512;
