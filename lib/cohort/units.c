#include "cohort/units.h"

#include "stream/aligned.h"
#include "stream/fields.h"
#include "stream/measures.h"
#include "stream/signals.h"

#include <string.h>

// Units are mostly 1000 apart, and the shapes of one study within a factor of 5.
#define DOUBTFUL_RATIO 200

void unit_tally_add(UnitTally *tally, const Record *record, const Coef *coef) {
    Unit unit = record_unit(record);
    double size = coef_norm(coef);
    if (!tally->unit)
        tally->unit = unit;
    if (unit && unit != tally->unit && tally->converted++ == 0)
        tally->other = unit;
    if (size == 0 || record_scale(record) != SCALE_NONE)
        return;
    if (unit) {
        tally->log_size_sum += log(size * unit_factor(unit, tally->unit));
        tally->known++;
    } else {
        tally->least_unknown = tally->unknown == 0 ? size : fmin(tally->least_unknown, size);
        tally->greatest_unknown = fmax(tally->greatest_unknown, size);
        tally->unknown++;
    }
}

bool unit_tally_is_doubtful(const UnitTally *tally) {
    if (tally->known == 0 || tally->unknown == 0)
        return false;
    double typical = exp(tally->log_size_sum / (double)tally->known);
    return tally->greatest_unknown > DOUBTFUL_RATIO * typical ||
           typical > DOUBTFUL_RATIO * tally->least_unknown;
}

void unit_tally_report(const UnitTally *tally, const Listener *listener) {
    if (tally->converted > 0)
        tell_note(listener,
                  "note: the shapes differ in unit (such as %s); %zu of them %s converted to %s",
                  tally->other->name, tally->converted, tally->converted == 1 ? "was" : "were",
                  tally->unit->name);
    if (unit_tally_is_doubtful(tally))
        tell_note(listener,
                  "note: shapes that state no unit were taken to be in %s, but their size suggests "
                  "a factor of about 1000 or more; state it with sh-mesh --unit",
                  tally->unit->name);
}

static void multiply_field(Record *record, const char *key, int count, double factor) {
    double numbers[12];
    if (!record_get_numbers(record, key, numbers, count))
        return;
    for (int i = 0; i < count; i++)
        numbers[i] *= factor;
    record_set_numbers(record, key, numbers, count);
}

// A shape keeps its pose, and so its mark of alignment.
static bool multiply_model(Record *record, Model model, double factor, Error *err) {
    SCOPED_POOL(scratch);
    Coef coef;
    uint64_t frame;
    if (!record_get_coef(record, model, &coef, scratch, err))
        return false;
    bool aligned = record_get_frame(record, &coef, &frame);
    coef_multiply(&coef, factor);
    if (aligned)
        record_set_aligned(record, &coef, frame);
    else
        record_set_coef(record, &coef);
    return true;
}

bool record_convert_unit(Record *record, Unit unit, Error *err) {
    static const char *const areas[] = {DIAG_PREFIX "area", DIAG_PREFIX "sup_factor",
                                        DIAG_PREFIX "truncation_radial",
                                        DIAG_PREFIX "truncation_coord"};
    Unit own = record_unit(record);
    if (!own || !unit || own == unit)
        return true;
    double factor = unit_factor(own, unit);
    bool matched = record_signals_match(record);
    if (!record_resize_curvature(record, factor, err))
        return false;
    EACH_MODEL (model)
        if (record_has_coef(record, model) && !multiply_model(record, model, factor, err))
            return false;
    if (matched)
        record_renew_signals(record);
    record_multiply_measures(record, factor);
    multiply_field(record, "center", 3, factor);
    multiply_field(record, "voxel_grid", 12, factor);
    for (size_t i = 0; i < sizeof areas / sizeof *areas; i++)
        multiply_field(record, areas[i], 1, factor * factor);
    record_set_unit(record, unit);
    record_note(record, "converted from %s to %s", own->name, unit->name);
    return record_ok(record, err);
}
