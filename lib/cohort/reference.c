#include "cohort/reference.h"

#include "stats/align.h"
#include "stream/aligned.h"

bool reference_init(Reference *reference, Record *record, Model model, Scale scale, double blend,
                    Error *err) {
    *reference = (Reference){.blend = blend, .scale = scale, .set.any_scale = blend <= 0};
    reference->shown = POOL_NEW(&record->pool, UnitNotes, 1);
    if (!reference->shown)
        return out_of_memory(err);
    if (scale == SCALE_NONE)
        reference->center = record_center(record);
    if (!record_keep_model(record, model, scale, &reference->coef, err))
        return false;
    reference->frame = coef_fingerprint(&reference->coef);
    return comparable_add(&reference->set, record, &reference->coef, err) && record_ok(record, err);
}

bool reference_store(const Reference *reference, Record *record, Coef aligned, Error *err) {
    if (reference->blend >= 0) {
        if (!align_blend(&aligned, &reference->coef, reference->blend, &record->pool, err))
            return false;
        record_drop_fit_diagnostics(record);
    }
    record_set_aligned(record, &aligned, reference->frame);
    return record_ok(record, err);
}

static void tell_once(Record *record, atomic_bool *shown, const char *text) {
    if (atomic_exchange(shown, true))
        record_note(record, "%s", text);
    else
        record_tell(record, "%s", text);
}

// A reference without a unit leaves each shape its own.
static bool take_unit(Record *record, Coef *coef, const Reference *reference, const UnitTally *pair,
                      Error *err) {
    if (unit_tally_is_doubtful(pair))
        tell_once(record, &reference->shown->doubt,
                  "only one of it and the reference states a unit, and their sizes suggest a "
                  "factor of about 1000 or more; state it with sh-mesh --unit");
    if (pair->converted == 0)
        return true;
    tell_once(record, &reference->shown->conversion,
              "shapes that differ in unit from the reference, as this one does, are converted");
    coef_multiply(coef, unit_factor(pair->other, pair->unit));
    return record_convert_unit(record, pair->unit, err);
}

bool stage_align(Record *record, const void *settings, Error *err) {
    const Reference *reference = settings;
    Comparable pair = reference->set;
    Coef coef;
    if (!record_keep_model(record, reference->coef.model, reference->scale, &coef, err) ||
        !comparable_add(&pair, record, &coef, err) ||
        !take_unit(record, &coef, reference, &pair.units, err) ||
        !align_to_reference(&coef, &reference->coef, err))
        return false;
    if (pair.degree < pair.highest_degree)
        record_tell(record, "its L differs from the reference's; they are compared at L = %d",
                    pair.degree);
    if (reference->blend > 0 && pair.unknown_handedness_count > 0)
        record_set_handedness_unknown(record);
    if (record_handedness_unknown(record))
        record_tell(record, "its handedness is unknown, so it may be the mirror image");
    record_set_center(record, reference->center);
    return reference_store(reference, record, coef, err);
}
