#include "stats/permutation.h"

#include "base/random.h"
#include "linalg/blas.h"

#include <math.h>

// Terms of this many permutations go through one matrix product.
enum { BATCH = 32 };
// Shares of variance that are closer than this are a tie, which counts against the finding.
#define TIE 1e-11

// Sums of squares: of the adjusted responses, and of their parts along the two kinds of terms.
typedef struct {
    double total, nuisance, tested;
} Squares;

typedef struct {
    const Design *design;
    const Responses *responses;
    int pooled, tests; // the columns in each test, and how many tests that makes
    double *totals;    // of each test
    double *terms;     // [BATCH * rank][count]
    double *fits;      // [BATCH * rank][width]
    int *order;
} Tester;

// Adjusts the responses, and zeroes the columns that then hold nothing but rounding.
static void prepare_responses(Tester *tester, Responses *responses) {
    size_t count = tester->design->count, width = responses->width;
    design_adjust(tester->design, responses->values, responses->width);
    for (size_t column = 0; column < width; column++) {
        double *values = responses->values + column, total = 0;
        for (size_t i = 0; i < count; i++)
            total += values[i * width] * values[i * width];
        if (sqrt(total / count) > responses->resolution)
            tester->totals[column / tester->pooled] += total;
        else
            for (size_t i = 0; i < count; i++)
                values[i * width] = 0;
    }
}

static bool tester_init(Tester *tester, const Design *design, Responses *responses, int pooled,
                        Pool *pool, Error *err) {
    size_t rows = (size_t)BATCH * design->rank;
    *tester = (Tester){design, responses, pooled, .tests = responses->width / pooled};
    tester->totals = POOL_NEW(pool, double, tester->tests);
    tester->terms = POOL_RAW(pool, double, rows * design->count);
    tester->fits = POOL_RAW(pool, double, rows * responses->width);
    tester->order = POOL_RAW(pool, int, design->count);
    if (!tester->totals || !tester->terms || !tester->fits || !tester->order)
        return out_of_memory(err);
    prepare_responses(tester, responses);
    return blas_ready(err);
}

// Shuffling the few terms comes to the same as shuffling the many responses.
static void shuffle_terms(Tester *tester, int slot, Random *random) {
    const Design *design = tester->design;
    size_t count = design->count;
    double *terms = tester->terms + slot * count * design->rank;
    if (!design->paired)
        random_permutation(random, tester->order, design->count);
    for (size_t i = 0; i < count; i++) {
        size_t source = design->paired ? i : (size_t)tester->order[i];
        double sign = design->paired && random_below(random, 2) ? -1 : 1;
        for (int term = 0; term < design->rank; term++)
            terms[term * count + i] = sign * design->basis[term * count + source];
    }
}

static void fit_terms(Tester *tester, const double *terms, int slots) {
    blas_multiply(slots * tester->design->rank, tester->responses->width, tester->design->count,
                  terms, AS_STORED, tester->responses->values, AS_STORED, 0, tester->fits);
}

static Squares squares_of(const Tester *tester, int slot, int test) {
    Squares squares = {.total = tester->totals[test]};
    for (int term = 0; term < tester->design->rank; term++) {
        size_t row = (size_t)slot * tester->design->rank + term;
        const double *fit = tester->fits + row * tester->responses->width + test * tester->pooled;
        double sum = 0;
        for (int k = 0; k < tester->pooled; k++)
            sum += fit[k] * fit[k];
        if (term < tester->design->nuisance)
            squares.nuisance += sum;
        else
            squares.tested += sum;
    }
    return squares;
}

// It rises with F, and stays finite when the residual vanishes.
static double explained_share(Squares squares) {
    double left = squares.total - squares.nuisance;
    if (left <= TIE * squares.total)
        return 0;
    return squares.tested < left ? squares.tested / left : 1;
}

// The largest share that any test explains, in each permutation.
static void sample_maxima(Tester *tester, Shuffling shuffling, double *maxima) {
    Random random = {shuffling.seed};
    for (int first = 0; first < shuffling.permutations; first += BATCH) {
        int slots = shuffling.permutations - first < BATCH ? shuffling.permutations - first : BATCH;
        for (int slot = 0; slot < slots; slot++)
            shuffle_terms(tester, slot, &random);
        fit_terms(tester, tester->terms, slots);
        for (int slot = 0; slot < slots; slot++) {
            double most = 0;
            for (int test = 0; test < tester->tests; test++) {
                double share = explained_share(squares_of(tester, slot, test));
                most = share > most ? share : most;
            }
            maxima[first + slot] = most;
        }
    }
}

static Outcome outcome_of(Squares squares, const Design *design, const double *maxima, int count) {
    double explained = explained_share(squares);
    int reached = 0;
    for (int i = 0; i < count; i++)
        reached += maxima[i] >= explained - TIE;
    double odds = explained / fmax(1 - explained, TIE);
    return (Outcome){odds * design_residual(design) / design_tested(design), explained,
                     sqrt(squares.tested / design->count), (1.0 + reached) / (1.0 + count)};
}

bool permutation_test(Outcome *outcomes, const Design *design, Responses *responses, int pooled,
                      Shuffling shuffling, Error *err) {
    SCOPED_POOL(scratch);
    double *maxima = POOL_RAW(scratch, double, shuffling.permutations);
    if (!maxima)
        return out_of_memory(err);
    Tester tester;
    if (!tester_init(&tester, design, responses, pooled, scratch, err))
        return false;
    sample_maxima(&tester, shuffling, maxima);
    fit_terms(&tester, design->basis, 1);
    for (int test = 0; test < tester.tests; test++)
        outcomes[test] =
            outcome_of(squares_of(&tester, 0, test), design, maxima, shuffling.permutations);
    return true;
}
