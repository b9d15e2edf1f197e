// The coefficients of many shapes, of one model and degree, as the rows of a matrix.
#pragma once

#include "harm/coef.h"

// Shapes that differ by less than this share of their norm differ by rounding alone.
#define COHORT_RESOLUTION 1e-9
// A mirror image that cuts a distance below this share suggests that the sides were mixed up.
#define COHORT_MUCH_CLOSER 0.8

typedef struct {
    Model model;
    int degree, count;
    double *values;
    bool placed; // band 0 of a vector function is where the shape lies, and counts
} Cohort;

static inline int cohort_width(const Cohort *cohort) {
    return cohort->model->channels * harmonic_count(cohort->degree);
}

// A view of one row.
static inline Coef cohort_shape(const Cohort *cohort, int index) {
    return (Coef){cohort->model, cohort->degree,
                  cohort->values + (size_t)index * cohort_width(cohort)};
}

// All zero.
bool cohort_init(Cohort *cohort, Model model, int degree, int count, Pool *pool, Error *err);
// Stores the bands of shape, which has no fewer, up to the cohort's degree.
void cohort_set(Cohort *cohort, int index, const Coef *shape);
// Zeroes band 0 if the model does not count it and the cohort is not placed: it is then quadrature
// error.
void cohort_drop_offsets(Cohort *cohort);

// NULL if memory runs out.
double *cohort_copy_rows(const Cohort *cohort, Pool *pool);

// The average of the rows as they lie, into a Coef of the cohort's model and degree.
void cohort_average(const Cohort *cohort, Coef *average);
// The same into a new Coef.
bool cohort_mean(Coef *mean, const Cohort *cohort, Pool *pool, Error *err);
// The root mean square of the shapes' norms.
double cohort_norm(const Cohort *cohort);
// Of each row from the shape, as they lie. NULL if memory runs out.
double *cohort_distances(const Cohort *cohort, const Coef *shape, Pool *pool);
