// The coefficients of a record, or the binary forms that stand for them (formats/forms.md).
#pragma once

#include "form/expansion.h"
#include "linalg/vec3.h"
#include "stream/record.h"

// Binary forms serve wherever coefficients do, in all of these functions.
bool record_has_coef(const Record *record, Model model);
bool record_has_any_coef(const Record *record);

// `wanted` or, if that is NULL, the one at hand: the coordinate model if the record has it, since
// that alone can show a surface that is not a graph over the sphere, and else the radial one.
Model record_choose_model(const Record *record, Model wanted);

// The model's degree, or -1 if the record lacks it.
int record_degree(const Record *record, Model model);
// Fails unless the array has a row for each harmonic up to some degree.
bool array_get_degree(const Array *array, int *degree, Error *err);

// A copy in pool. If there is none, the message names the missing model or the stage to run.
bool record_get_coef(const Record *record, Model model, Coef *coef, Pool *pool, Error *err);
// The same, divided as --scale asks. SCALE_F0 needs the radial model too.
bool record_get_scaled_coef(const Record *record, Model model, Scale scale, Coef *coef, Pool *pool,
                            Error *err);

// What that multiplies by.
bool record_scale_factor(const Record *record, Model model, Scale scale, double *factor,
                         Error *err);

// The numbers as they are stored, with all their digits; they last as long as the record and pool.
bool record_get_expansion(const Record *record, Model model, Scale scale, Expansion *shape,
                          Pool *pool, Error *err);

// Stores a copy, in place of that model's coefficients or forms.
void record_set_coef(Record *record, const Coef *coef);
// Likewise for numbers by rows. Their digits, if they have any, must be in the record's pool.
void record_set_expansion(Record *record, Model model, int degree, bool forms,
                          const Number *numbers);
void record_drop_all_coef(Record *record);

typedef struct {
    char text[64];
} DiagName;

// The name of a diagnostic that each model has, such as truncation_radial.
DiagName model_diag(const char *stem, Model model);

// The conformal centre (equation (3)), about which both models are expanded; the origin if not
// known.
Vec3 record_center(const Record *record);
void record_set_center(Record *record, Vec3 center);

// What divided the stored coefficients last.
Scale record_scale(const Record *record);
// Notes that scale was applied. SCALE_NONE changes nothing.
void record_set_scale(Record *record, Scale scale);
