// Records that hold one model in a common pose.
#pragma once

#include "stats/motion.h"
#include "stream/coefficients.h"

#include <stdint.h>

// Leaves the record with its signals and that model's coefficients, divided as scale asks, which
// also moves them to the origin. *coef is a copy of them, in the record's pool.
bool record_keep_model(Record *record, Model model, Scale scale, Coef *coef, Error *err);

// Of the measures, if the record has them. No other changes with a motion.
void record_move_centroid(Record *record, Motion motion);

// Drops the diagnostics that hold only for the size and the bands that sh-coef found.
void record_drop_fit_diagnostics(Record *record);

// For a shape made from others, such as their mean: copies what says how they may be compared.
void record_inherit_kind(Record *record, const Record *source);

// A frame names a pose: it is the fingerprint of the coefficients that shapes were rotated onto.
// Stores coef, and marks it as lying in frame.
void record_set_aligned(Record *record, const Coef *coef, uint64_t frame);
// False if there is no mark, or if coef is no longer what was marked.
bool record_get_frame(const Record *record, const Coef *coef, uint64_t *frame);
