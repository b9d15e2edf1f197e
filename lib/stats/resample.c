#include "stats/resample.h"

#include "base/threads.h"
#include "linalg/array.h"
#include "linalg/blas.h"
#include "stats/tfce.h"

#include <stdlib.h>

// Values that are closer than this, once bounded, are a tie, which counts against the finding.
#define TIE 1e-11

// How many draws reach one test's observed values.
typedef struct {
    int own, largest, enhanced;
} Reached;

typedef struct {
    double *scratch, *f, *enhanced;
    Tfce tfce;
    Reached *reached;
} Worker;

typedef struct {
    const Sampler *sampler;
    const Mesh *surface;
    int tests, draws;
    double *least_f, *least_enhanced; // that reach the observed ones
    Worker *workers;
} Tally;

static double least_that_reaches(double value) {
    double bounded = fabs(value) / (1 + fabs(value)) - TIE;
    return bounded / (1 - bounded);
}

static bool worker_init(Worker *worker, const Tally *tally, Pool *pool, Error *err) {
    worker->scratch = POOL_RAW(pool, double, tally->sampler->scratch_size);
    worker->f = pool_raw(pool, tally->sampler->batch_size, tally->tests * sizeof(double));
    worker->enhanced = POOL_NEW(pool, double, tally->tests);
    worker->reached = POOL_NEW(pool, Reached, tally->tests);
    if (!worker->scratch || !worker->f || !worker->enhanced || !worker->reached)
        return out_of_memory(err);
    return !tally->surface || tfce_init(&worker->tfce, tally->surface, pool, err);
}

static bool tally_init(Tally *tally, const double *f, int threads, Pool *pool, Error *err) {
    tally->least_f = POOL_RAW(pool, double, tally->tests);
    tally->least_enhanced = POOL_NEW(pool, double, tally->tests);
    tally->workers = POOL_NEW(pool, Worker, threads);
    if (!tally->least_f || !tally->least_enhanced || !tally->workers)
        return out_of_memory(err);
    for (int thread = 0; thread < threads; thread++)
        if (!worker_init(&tally->workers[thread], tally, pool, err))
            return false;
    if (tally->surface)
        tfce_enhance(&tally->workers->tfce, f, tally->least_enhanced);
    for (int test = 0; test < tally->tests; test++) {
        tally->least_f[test] = least_that_reaches(f[test]);
        tally->least_enhanced[test] = least_that_reaches(tally->least_enhanced[test]);
    }
    return true;
}

static void count_draw(const Tally *tally, Worker *worker, const double *f) {
    if (tally->surface)
        tfce_enhance(&worker->tfce, f, worker->enhanced);
    double largest = array_peak(f, tally->tests);
    double enhanced = array_peak(worker->enhanced, tally->tests);
    for (int test = 0; test < tally->tests; test++) {
        worker->reached[test].own += fabs(f[test]) >= tally->least_f[test];
        worker->reached[test].largest += largest >= tally->least_f[test];
        worker->reached[test].enhanced += enhanced >= tally->least_enhanced[test];
    }
}

static bool count_batch(void *context, size_t batch, int thread, Error *err) {
    (void)err;
    const Tally *tally = context;
    const Sampler *sampler = tally->sampler;
    Worker *worker = &tally->workers[thread];
    sampler->draw(sampler->method, batch, worker->scratch, worker->f);
    int left = tally->draws - (int)batch * sampler->batch_size;
    for (int slot = 0; slot < sampler->batch_size && slot < left; slot++)
        count_draw(tally, worker, worker->f + (size_t)slot * tally->tests);
    return true;
}

static double p_value(const Tally *tally, int reached) {
    return fmax((1.0 + reached) / (1.0 + tally->draws), tally->sampler->least_p);
}

static bool fill_p_values(Findings *findings, const Tally *tally, int threads, Pool *pool,
                          Error *err) {
    findings->p = POOL_RAW(pool, double, tally->tests);
    findings->p_uncorrected = POOL_RAW(pool, double, tally->tests);
    findings->p_tfce = POOL_RAW(pool, double, tally->tests);
    if (!findings->p || !findings->p_uncorrected || !findings->p_tfce)
        return out_of_memory(err);
    for (int test = 0; test < tally->tests; test++) {
        Reached sum = {0};
        for (int thread = 0; thread < threads; thread++) {
            Reached part = tally->workers[thread].reached[test];
            sum = (Reached){sum.own + part.own, sum.largest + part.largest,
                            sum.enhanced + part.enhanced};
        }
        findings->p[test] = p_value(tally, sum.largest);
        findings->p_uncorrected[test] = p_value(tally, sum.own);
        findings->p_tfce[test] = p_value(tally, sum.enhanced);
    }
    return true;
}

static int by_target(const void *a, const void *b) {
    double first = **(const double *const *)a, second = **(const double *const *)b;
    return (first > second) - (first < second);
}

static bool fill_false_discovery_rates(Findings *findings, int count, Pool *pool, Error *err) {
    SCOPED_POOL(scratch);
    findings->q = POOL_COPY(pool, double, findings->p_uncorrected, count);
    double **order = POOL_RAW(scratch, double *, count);
    if (!findings->q || !order)
        return out_of_memory(err);
    for (int i = 0; i < count; i++)
        order[i] = &findings->q[i];
    qsort(order, count, sizeof *order, by_target);
    double least = 1;
    for (int rank = count; rank > 0; rank--) {
        least = fmin(least, *order[rank - 1] * count / rank);
        *order[rank - 1] = least;
    }
    return true;
}

bool resample(Findings *findings, const Sampler *sampler, const Mesh *surface, Shuffling shuffling,
              Pool *pool, Error *err) {
    SCOPED_POOL(scratch);
    Tally tally = {sampler, surface, surface ? surface->vertex_count : 1, .draws = shuffling.draws};
    int batches = (shuffling.draws - 1) / sampler->batch_size + 1;
    int threads = shuffling.threads < batches ? shuffling.threads : batches;
    return tally_init(&tally, findings->f, threads, scratch, err) && blas_ready(err) &&
           threads_for(threads, batches, count_batch, &tally, err) &&
           fill_p_values(findings, &tally, threads, pool, err) &&
           fill_false_discovery_rates(findings, tally.tests, pool, err);
}
