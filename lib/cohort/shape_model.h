// Principal components as a record, and new shapes on them. The record is the mean shape, with the
// arrays `components`, `deviations`, `explained` and `distances`.
#pragma once

#include "cohort/reference.h"
#include "cohort/roster.h"
#include "stats/pca.h"

// Stores the first `components` of those of the roster's cohort, which is posed so.
bool shape_model_store(Record *record, const Pca *pca, int components, const Roster *roster,
                       Posing posing, Error *err);

typedef struct {
    Reference mean;
    uint64_t frame; // shapes that are marked with it lie as the model's did
    Cohort directions;
    const double *distances; // sorted: those of the model's shapes, had they been new
    int shapes;
} ShapeModel;

// It borrows from the record.
bool shape_model_read(ShapeModel *model, Record *record, Error *err);

typedef struct {
    double distance; // from the mean
    double z;        // standard normal for new shapes of the model's kind
    double *scores;  // in the record's pool
    int count;
} Scoring;

// Gives the shape the model's scale, unit and degree, with a note in the record where they differ,
// and aligns it as the model's were. Any thread may call it.
bool shape_model_score(Scoring *scoring, const ShapeModel *model, Record *record, Error *err);
