// A draw is y = S e, with e the residuals under the null and S the signs. With Q the basis and u
// the sandwich's weights of one subject and term, the variance sums (u'y - u'Q Q'y)^2. No sign
// changes (u'y)^2, and the rest is (Q'y)'(N y) for a fixed matrix N. So a draw costs only the two
// thin products Q'y and N y, and many draws go through one matrix product. Summed over all
// columns, the effect and the variance are quadratic forms in the signs, which may cost less still.
#include "stats/wild.h"

#include "base/random.h"
#include "linalg/array.h"
#include "linalg/blas.h"
#include "stats/sandwich.h"

#include <math.h>
#include <string.h>

enum { BATCH_ROWS = 256, MOST_FORM_SUBJECTS = 2048 };

typedef struct {
    const Design *design;
    const Responses *responses;
    Sandwich sandwich;
    double *null;   // e, like the responses
    double *steady; // of each column: the sum of (u'e)^2
    double *rows;   // [2 * rank][count]: Q', then N
    double *forms;  // [2 * subjects][subjects]: of the effect, then of the variance
    int batch_size;
    uint64_t seed;
} Bootstrap;

static double ratio_of(const Bootstrap *bootstrap, double effect, double variance) {
    double rounding = bootstrap->responses->resolution * bootstrap->responses->resolution;
    return effect > 0 ? effect / (variance > rounding ? variance : rounding) : 0;
}

// From a row of fits for each term, and the variance of each column.
static void fill_statistics(const Bootstrap *bootstrap, const double *fits, const double *variances,
                            double *f) {
    const Design *design = bootstrap->design;
    const Responses *responses = bootstrap->responses;
    size_t width = responses->width, pooled = width / responses_tests(responses);
    for (size_t first = 0; first < width; first += pooled) {
        double effect = 0, variance = 0, fit = 0;
        for (size_t column = first; column < first + pooled; column++) {
            variance += variances[column];
            for (int term = design->nuisance; term < design->rank; term++) {
                fit = fits[term * width + column];
                effect += fit * fit;
            }
        }
        double ratio = ratio_of(bootstrap, effect, variance);
        *f++ = responses_signed(responses, design) ? copysign(ratio, fit) : ratio;
    }
}

static void fill_errors(const Bootstrap *bootstrap, const double *variances, double *errors) {
    int width = bootstrap->responses->width, tests = responses_tests(bootstrap->responses);
    for (int column = 0; column < width; column++)
        errors[column / (width / tests)] += variances[column];
    for (int test = 0; test < tests; test++)
        errors[test] = sqrt(errors[test]) / bootstrap->design->last_length;
}

// From the residuals themselves, since the short way of the draws loses digits to a large effect.
static bool observe(Findings *findings, Bootstrap *bootstrap, Pool *pool, Error *err) {
    SCOPED_POOL(scratch);
    const Design *design = bootstrap->design;
    const Responses *responses = bootstrap->responses;
    int width = responses->width, tests = responses_tests(responses);
    double *fits = pool_raw(scratch, design->rank, width * sizeof(double));
    double *variances = POOL_RAW(scratch, double, width);
    double *residuals =
        pool_copy(scratch, responses->values, design->count, width * sizeof(double));
    *findings = (Findings){POOL_RAW(pool, double, tests), .error = POOL_NEW(pool, double, tests)};
    if (!fits || !variances || !residuals || !findings->f || !findings->error)
        return out_of_memory(err);
    blas_multiply(design->rank, width, design->count, design->basis, AS_STORED, residuals,
                  AS_STORED, 0, fits);
    // Their sign makes no difference.
    blas_multiply(design->count, width, design->rank, design->basis, TRANSPOSED, fits, AS_STORED,
                  -1, residuals);
    if (!sandwich_variances(&bootstrap->sandwich, residuals, width, variances, err))
        return false;
    fill_statistics(bootstrap, fits, variances, findings->f);
    if (design_tested(design) == 1)
        fill_errors(bootstrap, variances, findings->error);
    else
        findings->error = NULL;
    return true;
}

// With c = Q'u, N = sum(c c') Q' - 2 sum(c u').
static bool fill_rows(Bootstrap *bootstrap, Error *err) {
    SCOPED_POOL(scratch);
    const Design *design = bootstrap->design;
    const Sandwich *sandwich = &bootstrap->sandwich;
    int rank = design->rank, tested = design_tested(design);
    size_t count = design->count;
    double *by_rows = pool_raw(scratch, count, rank * sizeof(double));
    double *squares = pool_new(scratch, rank, rank * sizeof(double));
    double *c = POOL_RAW(scratch, double, rank), *n = bootstrap->rows + rank * count;
    if (!by_rows || !squares || !c)
        return out_of_memory(err);
    memcpy(bootstrap->rows, design->basis, rank * count * sizeof(double));
    for (size_t term = 0; term < (size_t)rank; term++)
        for (size_t row = 0; row < count; row++)
            by_rows[row * rank + term] = design->basis[term * count + row];
    for (int subject = 0; subject < design->subjects->level_count; subject++) {
        for (int term = 0; term < tested; term++) {
            sandwich_score(sandwich, subject, term, by_rows, rank, c);
            blas_multiply(rank, rank, 1, c, AS_STORED, c, AS_STORED, 1, squares);
            for (int i = sandwich->starts[subject]; i < sandwich->starts[subject + 1]; i++) {
                size_t row = sandwich->rows[i];
                for (int k = 0; k < rank; k++)
                    n[k * count + row] += c[k] * sandwich->weights[row * tested + term];
            }
        }
    }
    blas_multiply(rank, design->count, rank, squares, AS_STORED, design->basis, AS_STORED, -2, n);
    return true;
}

static bool prepare_draws(Bootstrap *bootstrap, Pool *pool, Error *err) {
    const Design *design = bootstrap->design;
    const Sandwich *sandwich = &bootstrap->sandwich;
    int width = bootstrap->responses->width;
    bootstrap->null =
        pool_copy(pool, bootstrap->responses->values, design->count, width * sizeof(double));
    bootstrap->steady = POOL_RAW(pool, double, width);
    bootstrap->rows = pool_new(pool, 2 * design->rank, design->count * sizeof(double));
    if (!bootstrap->null || !bootstrap->steady || !bootstrap->rows)
        return out_of_memory(err);
    return sandwich_undo_leverage(sandwich, design->nuisance, bootstrap->null, width, err) &&
           sandwich_variances(sandwich, bootstrap->null, width, bootstrap->steady, err) &&
           fill_rows(bootstrap, err);
}

static Random batch_random(const Bootstrap *bootstrap, size_t batch) {
    return (Random){random_bits(&(Random){bootstrap->seed << 32 | batch})};
}

static void draw_signs(Random *random, double *signs, int count) {
    for (int i = 0; i < count; i++)
        signs[i] = random_bits(random) & 1 ? -1 : 1;
}

// Flipping the few rows comes to the same as flipping the many responses.
static void flip_rows(const Bootstrap *bootstrap, Random *random, double *signs, double *flipped) {
    const Design *design = bootstrap->design;
    draw_signs(random, signs, design->subjects->level_count);
    const double *source = bootstrap->rows;
    for (int k = 0; k < 2 * design->rank; k++)
        for (int row = 0; row < design->count; row++)
            *flipped++ = signs[design->subjects->levels[row]] * *source++;
}

static size_t scratch_size(const Bootstrap *bootstrap) {
    size_t rows = (size_t)bootstrap->batch_size * 2 * bootstrap->design->rank;
    return (rows + 1) * ((size_t)bootstrap->design->count + bootstrap->responses->width);
}

static void draw(void *method, size_t batch, double *scratch, double *f) {
    const Bootstrap *bootstrap = method;
    int rank = bootstrap->design->rank, rows = bootstrap->batch_size * 2 * rank;
    size_t count = bootstrap->design->count, width = bootstrap->responses->width;
    double *signs = scratch, *variances = signs + count, *flipped = variances + width;
    double *products = flipped + rows * count;
    Random random = batch_random(bootstrap, batch);
    for (int row = 0; row < rows; row += 2 * rank)
        flip_rows(bootstrap, &random, signs, flipped + row * count);
    blas_multiply(rows, (int)width, (int)count, flipped, AS_STORED, bootstrap->null, AS_STORED, 0,
                  products);
    for (int row = 0; row < rows; row += 2 * rank) {
        const double *fits = products + row * width, *others = fits + rank * width;
        memcpy(variances, bootstrap->steady, width * sizeof(double));
        for (int term = 0; term < rank; term++)
            for (size_t column = 0; column < width; column++)
                variances[column] += fits[term * width + column] * others[term * width + column];
        fill_statistics(bootstrap, fits, variances, f);
        f += responses_tests(bootstrap->responses);
    }
}

// A row for each subject: the sum of its rows of e, each times its entry in one row of Q' or N.
static void sum_by_subject(const Bootstrap *bootstrap, int row, double *sums) {
    const Design *design = bootstrap->design;
    size_t count = design->count, width = bootstrap->responses->width;
    memset(sums, 0, design->subjects->level_count * width * sizeof(double));
    for (size_t i = 0; i < count; i++) {
        double *sum = sums + design->subjects->levels[i] * width;
        for (size_t column = 0; column < width; column++)
            sum[column] += bootstrap->rows[row * count + i] * bootstrap->null[i * width + column];
    }
}

static bool fill_forms(Bootstrap *bootstrap, Pool *pool, Error *err) {
    SCOPED_POOL(scratch);
    const Design *design = bootstrap->design;
    int subjects = design->subjects->level_count, width = bootstrap->responses->width;
    double *fits = pool_raw(scratch, subjects, width * sizeof(double));
    double *others = pool_raw(scratch, subjects, width * sizeof(double));
    bootstrap->forms = pool_new(pool, 2 * subjects, subjects * sizeof(double));
    if (!fits || !others || !bootstrap->forms)
        return out_of_memory(err);
    double *effect = bootstrap->forms, *variance = effect + subjects * subjects;
    for (int term = 0; term < design->rank; term++) {
        sum_by_subject(bootstrap, term, fits);
        sum_by_subject(bootstrap, design->rank + term, others);
        blas_multiply(subjects, subjects, width, fits, AS_STORED, others, TRANSPOSED, 1, variance);
        if (term >= design->nuisance)
            blas_multiply(subjects, subjects, width, fits, AS_STORED, fits, TRANSPOSED, 1, effect);
    }
    for (int column = 0; column < width; column++)
        variance[0] += bootstrap->steady[column]; // on the diagonal, where the signs cancel
    return true;
}

static void draw_from_forms(void *method, size_t batch, double *scratch, double *f) {
    const Bootstrap *bootstrap = method;
    int subjects = bootstrap->design->subjects->level_count, size = bootstrap->batch_size;
    double *signs = scratch, *products = signs + size * subjects;
    Random random = batch_random(bootstrap, batch);
    draw_signs(&random, signs, size * subjects);
    blas_multiply(size, 2 * subjects, subjects, signs, AS_STORED, bootstrap->forms, TRANSPOSED, 0,
                  products);
    for (int slot = 0; slot < size; slot++, signs += subjects, products += 2 * subjects)
        f[slot] = ratio_of(bootstrap, array_dot(signs, products, subjects),
                           array_dot(signs, products + subjects, subjects));
}

static bool forms_are_cheaper(const Design *design, const Responses *responses, double draws) {
    double subjects = design->subjects->level_count, width = responses->width;
    double setup = width * (design->rank + design_tested(design));
    return !responses->surface && subjects <= MOST_FORM_SUBJECTS &&
           subjects * subjects * (setup + 2 * draws) <
               2 * draws * design->rank * design->count * width;
}

bool wild_test(Findings *findings, const Design *design, const Responses *responses,
               Shuffling shuffling, Pool *pool, Error *err) {
    SCOPED_POOL(scratch);
    bool by_forms = forms_are_cheaper(design, responses, shuffling.draws);
    int batch_size = by_forms ? BATCH_ROWS : (BATCH_ROWS - 1) / (2 * design->rank) + 1;
    Bootstrap bootstrap = {design, responses, .batch_size = batch_size, .seed = shuffling.seed};
    // There are only so many patterns of signs, and one of them is the data's.
    double least_p = ldexp(2, -design->subjects->level_count);
    Sampler sampler = {draw, &bootstrap, batch_size, scratch_size(&bootstrap), least_p};
    if (by_forms) {
        sampler.draw = draw_from_forms;
        sampler.scratch_size = (size_t)3 * batch_size * design->subjects->level_count;
    }
    return blas_ready(err) && sandwich_init(&bootstrap.sandwich, design, scratch, err) &&
           observe(findings, &bootstrap, pool, err) && prepare_draws(&bootstrap, scratch, err) &&
           (!by_forms || fill_forms(&bootstrap, scratch, err)) &&
           resample(findings, &sampler, responses->surface, shuffling, pool, err);
}
