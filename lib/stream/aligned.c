#include "stream/aligned.h"

#include "stream/fields.h"
#include "stream/geometry.h"
#include "stream/measures.h"
#include "stream/signals.h"
#include "stream/world.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MARK_SIZE = 2 * 16 + 2 };

void record_drop_fit_diagnostics(Record *record) {
    static const char *const keys[] = {DIAG_PREFIX "area",
                                       DIAG_PREFIX "truncation_radial",
                                       DIAG_PREFIX "truncation_coord",
                                       DIAG_PREFIX "sup_factor",
                                       DIAG_PREFIX "stray_from_true",
                                       DIAG_PREFIX "stray_from_rebuilt"};
    for (size_t i = 0; i < sizeof keys / sizeof *keys; i++)
        record_unset(record, keys[i]);
}

// As the coefficients are: about the centre, which goes to the origin.
static bool scale_measures(Record *record, Model model, Scale scale, Error *err) {
    double factor;
    if (!record_scale_factor(record, model, scale, &factor, err))
        return false;
    record_move_centroid(record,
                         (Motion){false, MAT3_IDENTITY, vec3_scale(record_center(record), -1)});
    if (isfinite(factor)) // unless the model is all zero
        record_multiply_measures(record, factor);
    return true;
}

void record_move_centroid(Record *record, Motion motion) {
    Measures measures;
    if (!record_get_measures(record, &measures))
        return;
    double *centroid = &measures.of[MEASURE_CENTROID];
    Vec3 moved = motion_apply(motion, (Vec3){centroid[0], centroid[1], centroid[2]});
    for (int k = 0; k < 3; k++)
        centroid[k] = vec3_at(moved, k);
    record_set_measures(record, &measures);
}

bool record_keep_model(Record *record, Model model, Scale scale, Coef *coef, Error *err) {
    if (!record_get_scaled_coef(record, model, scale, coef, &record->pool, err) ||
        (scale != SCALE_NONE && !scale_measures(record, model, scale, err)) ||
        !record_scale_curvature(record, model, scale, err))
        return false;
    bool matched = record_signals_match(record);
    record_drop_geometry(record);
    record_drop_all_coef(record);
    record_set_coef(record, coef);
    if (matched)
        record_renew_signals(record);
    record_set_scale(record, scale);
    if (scale != SCALE_NONE) {
        record_drop_fit_diagnostics(record);
        record_unset(record, "center");
        record_set_unit(record, NULL);
    }
    return true;
}

void record_inherit_kind(Record *record, const Record *source) {
    record_set(record, "map", record_map_name(source));
    record_set_scale(record, record_scale(source));
    if (record_unit(source) && !record_unit(record))
        record_set_unit(record, record_unit(source));
    if (record_handedness_unknown(source))
        record_set_handedness_unknown(record);
}

static const char *write_mark(char mark[MARK_SIZE], const Coef *coef, uint64_t frame) {
    snprintf(mark, MARK_SIZE, "%016" PRIx64 " %016" PRIx64, frame, coef_fingerprint(coef));
    return mark;
}

void record_set_aligned(Record *record, const Coef *coef, uint64_t frame) {
    char mark[MARK_SIZE];
    record_set_coef(record, coef);
    record_set(record, "aligned", write_mark(mark, coef, frame));
}

bool record_get_frame(const Record *record, const Coef *coef, uint64_t *frame) {
    const char *stored = record_get(record, "aligned");
    if (!stored)
        return false;
    char mark[MARK_SIZE];
    *frame = strtoull(stored, NULL, 16);
    return strcmp(stored, write_mark(mark, coef, *frame)) == 0;
}
