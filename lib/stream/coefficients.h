// The coefficients of a record.
#pragma once

#include "harm/coef.h"
#include "linalg/vec3.h"
#include "stream/record.h"

// Binary forms serve wherever coefficients do, in these three functions.
bool record_has_coef(const Record *record, Model model);
// A copy in pool. If there is none, the message names the missing model or the stage to run.
bool record_get_coef(const Record *record, Model model, Coef *coef, Pool *pool, Error *err);
// The same, divided as --scale asks. SCALE_F0 needs the radial model too.
bool record_get_scaled_coef(const Record *record, Model model, Scale scale, Coef *coef, Pool *pool,
                            Error *err);

// Stores a copy, in place of that model's coefficients or forms.
void record_set_coef(Record *record, const Coef *coef);
void record_drop_coef(Record *record, Model model);

// The conformal centre (eq:center), about which both models are expanded; the origin if not known.
Vec3 record_center(const Record *record);
void record_set_center(Record *record, Vec3 center);
