// Principal components of aligned shapes.
#pragma once

#include "stats/cohort.h"

typedef struct {
    Coef mean;
    Cohort directions;  // orthonormal, by falling variance; none in which the shapes do not vary
    double *deviations; // the standard deviation along each
    double *explained;  // its share of the whole variance
    double *scores;     // [shape * directions.count + component], in the shapes' units
} Pca;

// The largest coefficient of each direction is positive. Fails if the shapes are all alike.
bool pca_compute(Pca *pca, const Cohort *cohort, Pool *pool, Error *err);

// The shape that lies so many standard deviations from the mean along a component.
bool pca_mode(Coef *mode, const Pca *pca, int component, double deviations, Pool *pool, Error *err);
