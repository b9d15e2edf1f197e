#include "stats/sandwich.h"

#include "linalg/array.h"
#include "linalg/blas.h"

#include <math.h>
#include <string.h>

// A direction that keeps less than this share of its variance as a residual is fitted exactly.
#define LEAST_RESIDUAL 1e-9

static int subject_count(const Sandwich *sandwich) {
    return sandwich->design->subjects->level_count;
}

// Adds factor times the part along a unit direction to each column, within the given rows.
static void stretch(double *matrix, int width, const int *rows, const double *direction, int size,
                    double factor, double *along) {
    memset(along, 0, width * sizeof(double));
    for (int i = 0; i < size; i++)
        for (int column = 0; column < width; column++)
            along[column] += direction[i] * matrix[(size_t)rows[i] * width + column];
    for (int i = 0; i < size; i++)
        for (int column = 0; column < width; column++)
            matrix[(size_t)rows[i] * width + column] += factor * direction[i] * along[column];
}

// Multiplies the subject's rows by the inverse root of its block of I - H. That differs from the
// identity only along the singular vectors of its rows of the basis. What lies along those that
// are fitted exactly is dropped, and its squares are added to *dropped.
static bool undo_subject(const Sandwich *sandwich, int subject, int terms, double *matrix,
                         int width, double *dropped, Error *err) {
    SCOPED_POOL(scratch);
    const Design *design = sandwich->design;
    const int *rows = sandwich->rows + sandwich->starts[subject];
    int size = design->subjects->sizes[subject], rank = size < terms ? size : terms;
    double *block = pool_raw(scratch, terms, size * sizeof(double));
    double *left = pool_raw(scratch, terms, rank * sizeof(double));
    double *directions = pool_raw(scratch, rank, size * sizeof(double));
    double *singular = POOL_RAW(scratch, double, rank), *along = POOL_RAW(scratch, double, width);
    if (!block || !left || !directions || !singular || !along)
        return out_of_memory(err);
    for (size_t term = 0; term < (size_t)terms; term++)
        for (int i = 0; i < size; i++)
            block[term * size + i] = design->basis[term * design->count + rows[i]];
    if (!lapack_svd(terms, size, block, left, singular, directions, err))
        return false;
    for (size_t k = 0; k < (size_t)rank; k++) {
        double kept = 1 - singular[k] * singular[k];
        bool exact = kept < LEAST_RESIDUAL;
        stretch(matrix, width, rows, directions + k * size, size, exact ? -1 : 1 / sqrt(kept) - 1,
                along);
        if (exact)
            *dropped += array_dot(along, along, width);
    }
    return true;
}

static bool undo_all(const Sandwich *sandwich, int terms, double *matrix, int width,
                     double *dropped, Error *err) {
    for (int subject = 0; subject < subject_count(sandwich); subject++)
        if (!undo_subject(sandwich, subject, terms, matrix, width, dropped, err))
            return false;
    return true;
}

bool sandwich_undo_leverage(const Sandwich *sandwich, int terms, double *residuals, int width,
                            Error *err) {
    return undo_all(sandwich, terms, residuals, width, &(double){0}, err);
}

bool sandwich_init(Sandwich *sandwich, const Design *design, Pool *pool, Error *err) {
    const Factor *subjects = design->subjects;
    int tested = design_tested(design);
    *sandwich = (Sandwich){design, POOL_NEW(pool, int, subjects->level_count + 1),
                           POOL_RAW(pool, int, design->count),
                           .weights = pool_raw(pool, design->count, tested * sizeof(double))};
    if (!sandwich->starts || !sandwich->rows || !sandwich->weights)
        return out_of_memory(err);
    for (int subject = 0, end = 0; subject < subjects->level_count; subject++) {
        end += subjects->sizes[subject];
        sandwich->starts[subject] = end; // until its rows are filled in, backwards
    }
    sandwich->starts[subjects->level_count] = design->count;
    for (int row = design->count - 1; row >= 0; row--)
        sandwich->rows[--sandwich->starts[subjects->levels[row]]] = row;

    for (int term = 0; term < tested; term++)
        for (size_t row = 0; row < (size_t)design->count; row++)
            sandwich->weights[row * tested + term] = design_tested_term(design, term)[row];
    double dropped = 0;
    if (!undo_all(sandwich, design->rank, sandwich->weights, tested, &dropped, err))
        return false;
    sandwich->rests_on_one = dropped > LEAST_RESIDUAL;
    return true;
}

void sandwich_score(const Sandwich *sandwich, int subject, int term, const double *matrix,
                    int width, double *score) {
    memset(score, 0, width * sizeof(double));
    for (int i = sandwich->starts[subject]; i < sandwich->starts[subject + 1]; i++) {
        size_t row = sandwich->rows[i];
        double weight = sandwich->weights[row * design_tested(sandwich->design) + term];
        for (int column = 0; column < width; column++)
            score[column] += weight * matrix[row * width + column];
    }
}

bool sandwich_variances(const Sandwich *sandwich, const double *residuals, int width,
                        double *variances, Error *err) {
    SCOPED_POOL(scratch);
    double *score = POOL_RAW(scratch, double, width);
    if (!score)
        return out_of_memory(err);
    memset(variances, 0, width * sizeof(double));
    for (int subject = 0; subject < subject_count(sandwich); subject++) {
        for (int term = 0; term < design_tested(sandwich->design); term++) {
            sandwich_score(sandwich, subject, term, residuals, width, score);
            for (int column = 0; column < width; column++)
                variances[column] += score[column] * score[column];
        }
    }
    return true;
}

double sandwich_effective_subjects(const Sandwich *sandwich) {
    const Design *design = sandwich->design;
    double squares = 0;
    for (int subject = 0; subject < subject_count(sandwich); subject++) {
        double share = 0;
        for (int term = 0; term < design_tested(design); term++)
            for (int i = sandwich->starts[subject]; i < sandwich->starts[subject + 1]; i++)
                share += pow(design_tested_term(design, term)[sandwich->rows[i]], 2);
        squares += pow(share / design_tested(design), 2);
    }
    return 1 / squares;
}
