#include "stats/permutation.h"

#include "base/random.h"
#include "linalg/array.h"
#include "linalg/blas.h"

#include <math.h>

// Terms of this many permutations go through one matrix product.
enum { BATCH = 32 };
// A share of variance below this is rounding.
#define LEAST_SHARE 1e-11

typedef struct {
    const Design *design;
    const Responses *responses;
    int tests, pooled; // how many tests, and the columns in each
    double *totals;    // the sum of squares of each test
    double *terms;     // [BATCH * rank][count]
    int *order;
    Random random;
} Tester;

static bool tester_init(Tester *tester, Pool *pool, Error *err) {
    const Design *design = tester->design;
    const Responses *responses = tester->responses;
    tester->tests = responses_tests(responses);
    tester->pooled = responses->width / tester->tests;
    tester->totals = POOL_NEW(pool, double, tester->tests);
    tester->terms = POOL_RAW(pool, double, (size_t)BATCH * design->rank * design->count);
    tester->order = POOL_RAW(pool, int, design->count);
    if (!tester->totals || !tester->terms || !tester->order)
        return out_of_memory(err);
    const double *value = responses->values;
    for (int row = 0; row < design->count; row++)
        for (int column = 0; column < responses->width; column++, value++)
            tester->totals[column / tester->pooled] += *value * *value;
    return true;
}

// Shuffling the few terms comes to the same as shuffling the many responses.
static void shuffle_terms(Tester *tester, int slot) {
    const Design *design = tester->design;
    size_t count = design->count;
    double *terms = tester->terms + slot * count * design->rank;
    if (!design->paired)
        random_permutation(&tester->random, tester->order, design->count);
    for (size_t i = 0; i < count; i++) {
        size_t source = design->paired ? i : (size_t)tester->order[i];
        double sign = design->paired && random_below(&tester->random, 2) ? -1 : 1;
        for (int term = 0; term < design->rank; term++)
            terms[term * count + i] = sign * design->basis[term * count + source];
    }
}

// fits has a row for each term.
static double statistic(const Tester *tester, const double *fits, int test) {
    const Design *design = tester->design;
    double left = tester->totals[test], tested = 0, last = 0;
    for (size_t term = 0; term < (size_t)design->rank; term++) {
        const double *fit = fits + term * tester->responses->width + test * tester->pooled;
        double squares = array_dot(fit, fit, tester->pooled);
        if (term < (size_t)design->nuisance)
            left -= squares;
        else
            tested += squares;
        last = *fit;
    }
    if (left <= LEAST_SHARE * tester->totals[test])
        return 0;
    double explained = tested < left ? tested / left : 1;
    double odds = explained / fmax(1 - explained, LEAST_SHARE);
    double f = odds * design_residual(design) / design_tested(design);
    return responses_signed(tester->responses, design) ? copysign(f, last) : f;
}

static void test_terms(const Tester *tester, const double *terms, int slots, double *fits,
                       double *f) {
    int rank = tester->design->rank, width = tester->responses->width;
    blas_multiply(slots * rank, width, tester->design->count, terms, AS_STORED,
                  tester->responses->values, AS_STORED, 0, fits);
    for (size_t slot = 0; slot < (size_t)slots; slot++)
        for (int test = 0; test < tester->tests; test++)
            *f++ = statistic(tester, fits + slot * rank * width, test);
}

static void draw(void *method, size_t batch, double *scratch, double *f) {
    (void)batch;
    Tester *tester = method;
    for (int slot = 0; slot < BATCH; slot++)
        shuffle_terms(tester, slot);
    test_terms(tester, tester->terms, BATCH, scratch, f);
}

bool permutation_test(Findings *findings, const Design *design, const Responses *responses,
                      Shuffling shuffling, Pool *pool, Error *err) {
    SCOPED_POOL(scratch);
    Tester tester = {design, responses, .random = {shuffling.seed}};
    size_t fit_size = (size_t)design->rank * responses->width;
    double *fits = POOL_RAW(scratch, double, fit_size);
    *findings = (Findings){.f = POOL_RAW(pool, double, responses_tests(responses))};
    if (!fits || !findings->f)
        return out_of_memory(err);
    if (!tester_init(&tester, scratch, err) || !blas_ready(err))
        return false;
    test_terms(&tester, design->basis, 1, fits, findings->f);
    Sampler sampler = {draw, &tester, BATCH, .scratch_size = BATCH * fit_size};
    shuffling.threads = 1; // the permutations are one sequence
    return resample(findings, &sampler, responses->surface, shuffling, pool, err);
}
