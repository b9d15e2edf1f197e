// From draws of a statistic under the null to p values, whichever method makes the draws.
#pragma once

#include "mesh/mesh.h"
#include "stats/design.h"

#include <stdint.h>

// What is tested: a matrix with a row for each row of a design, less the nuisance terms.
typedef struct {
    double *values; // [row * width + column]
    int width;
    double resolution; // a column that varies by less than this counts as constant
    // Given, each column is a vertex of it and is tested by itself. Otherwise there is one test, on
    // the summed squares of all the columns.
    const Mesh *surface;
} Responses;

static inline int responses_tests(const Responses *responses) {
    return responses->surface ? responses->width : 1;
}

// Whether each statistic has the sign of its effect.
static inline bool responses_signed(const Responses *responses, const Design *design) {
    return responses->surface && design_tested(design) == 1;
}

typedef struct {
    int draws;
    uint64_t seed;
    int threads;
} Shuffling;

// Each has an entry for each test. A p is (1 + the draws that reach the value) / (1 + draws).
typedef struct {
    double *f;             // the statistic, a ratio of squares, but see responses_signed
    double *error;         // the sandwich error of a single tested term; may be NULL
    double *p;             // against the largest |f| of each draw
    double *p_uncorrected; // against its own |f| in each draw
    double *q;             // Benjamini and Hochberg's false discovery rate, from p_uncorrected
    double *p_tfce;        // against the largest enhanced value of each draw; only on a surface
} Findings;

typedef struct {
    // Fills f with batch_size draws of all the tests. With one thread, batches come in order.
    void (*draw)(void *method, size_t batch, double *scratch, double *f);
    void *method;
    int batch_size;
    size_t scratch_size; // in doubles
    double least_p;      // no smaller p is given
} Sampler;

// Sets the p values and q from findings->f. They are the same for any number of threads.
bool resample(Findings *findings, const Sampler *sampler, const Mesh *surface, Shuffling shuffling,
              Pool *pool, Error *err);
