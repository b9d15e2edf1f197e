#include "cohort/reference.h"

#include "harm/rotation.h"
#include "stats/align.h"
#include "stream/aligned.h"
#include "stream/measures.h"
#include "stream/signals.h"

bool rule_suits_model(AlignRule rule, Model model, Error *err) {
    if (model->is_vector || (rule.pose == POSE_ANY && !rule.together))
        return true;
    return FAIL(err, "%s%s needs the coordinate model, since the %s one has no pose in space",
                rule.together ? "--together" : "--pose ", rule.together ? "" : pose_name(rule.pose),
                model->title);
}

void moved_start(Moved *moved, const Record *record, AlignRule rule, Space space) {
    moved->axes = moved->fit = MOTION_NONE;
    if (!moved->coef.model->is_vector)
        return;
    moved->axes = record_axes_motion(record, space);
    record_place_coef(record, rule, &moved->coef);
    coef_rotate_ambient(&moved->coef, moved->axes.rotation);
}

// The place is left out, since a record holds it apart and does not give it back to the bit.
static uint64_t frame_of(Coef coef, AlignRule rule) {
    if (!rule_keeps_places(rule))
        return coef_fingerprint(&coef);
    Vec3 place = coef_place(&coef);
    coef_set_place(&coef, (Vec3){0});
    uint64_t frame = coef_fingerprint(&coef);
    coef_set_place(&coef, place);
    return frame;
}

bool reference_init(Reference *reference, Record *record, Model model, Scale scale, AlignRule rule,
                    double blend, Error *err) {
    *reference = (Reference){.blend = blend, .scale = scale, .set.any_scale = blend <= 0};
    reference->shown = POOL_NEW(&record->pool, UnitNotes, 1);
    if (!reference->shown)
        return out_of_memory(err);
    Moved own;
    if (!rule_suits_model(rule, model, err) ||
        !record_keep_model(record, model, scale, &own.coef, err))
        return false;
    reference->axes = record_body_space(record);
    reference->posing = (Posing){rule, SPACE_UNKNOWN, record_center(record)};
    if (rule.pose != POSE_ANY) {
        moved_start(&own, record, rule, reference->axes);
        reference->posing.space = reference->axes;
        reference->posing.center = motion_apply(own.axes, record_center(record));
    } else {
        record_place_coef(record, rule, &own.coef);
    }
    reference->coef = own.coef;
    reference->frame = frame_of(own.coef, rule);
    return comparable_add(&reference->set, record, &reference->coef, err) && record_ok(record, err);
}

bool reference_from_cohort(Reference *reference, const Cohort *cohort, Posing posing, double blend,
                           Pool *pool, Error *err) {
    *reference = (Reference){.posing = posing, .blend = blend};
    if (!cohort_mean(&reference->coef, cohort, pool, err))
        return false;
    reference->frame = frame_of(reference->coef, posing.rule);
    return true;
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

static bool compare_with(const Reference *reference, Record *record, Coef *coef, Error *err) {
    Comparable pair = reference->set;
    if (!comparable_add(&pair, record, coef, err) ||
        !take_unit(record, coef, reference, &pair.units, err))
        return false;
    if (pair.degree < pair.highest_degree)
        record_tell(record, "its L differs from the reference's; they are compared at L = %d",
                    pair.degree);
    if (reference->blend > 0 && pair.unknown_handedness_count > 0)
        record_set_handedness_unknown(record);
    if (record_handedness_unknown(record) && !reference->posing.rule.either_hand)
        record_tell(record, "its handedness is unknown, so it may be the mirror image");
    return true;
}

bool reference_match(const Reference *reference, Record *record, Moved *moved, Error *err) {
    AlignRule rule = reference->posing.rule;
    uint64_t frame;
    if (!record_keep_model(record, reference->coef.model, reference->scale, &moved->coef, err))
        return false;
    if (rule.together &&
        !(record_get_frame(record, &moved->coef, &frame) && frame == reference->frame))
        return FAIL(err, "the reference is of shapes that moved together; first align these "
                         "likewise, with sh-align --by --together --against their means");
    if (!compare_with(reference, record, &moved->coef, err))
        return false;
    moved_start(moved, record, rule, reference->axes);
    return rule.together ||
           align_to_reference(&moved->coef, &reference->coef, rule, &moved->fit, err);
}

double reference_distance(const Reference *reference, const Moved *moved) {
    return coef_distance(&moved->coef, &reference->coef, rule_keeps_places(reference->posing.rule));
}

// The record still has the centre that it came with.
static void store_move(const Reference *reference, Record *record, const Moved *moved) {
    Move move = {motion_compose(moved->fit, moved->axes), turn_degrees(moved->fit.rotation),
                 reference_distance(reference, moved)};
    if (!rule_keeps_places(reference->posing.rule))
        move.motion.shift =
            vec3_sub(reference->posing.center, motion_apply(move.motion, record_center(record)));
    if (moved->coef.model->is_vector)
        record_move_centroid(record, move.motion);
    if (!moved->coef.model->is_vector || record_scale(record) != SCALE_NONE)
        move.motion.shift = (Vec3){NAN, NAN, NAN};
    record_set_move(record, move);
}

// The record still has the coefficients that it came with.
static bool move_signals(Signals *signals, const Record *record, const Moved *moved, Pool *pool,
                         Error *err) {
    Coef before;
    if (!record_get_signals(record, signals, pool, err) ||
        (signals->count > 0 && !record_get_coef(record, moved->coef.model, &before, pool, err)))
        return false;
    for (int i = 0; i < signals->count; i++)
        if (!signal_follow(&signals->coefs[i], &before, &moved->coef,
                           motion_compose(moved->fit, moved->axes), err))
            return false;
    return true;
}

bool reference_store(const Reference *reference, Record *record, Moved moved, Error *err) {
    SCOPED_POOL(scratch);
    Signals signals;
    if (!move_signals(&signals, record, &moved, scratch, err))
        return false;
    store_move(reference, record, &moved);
    if (reference->blend >= 0) {
        if (!align_blend(&moved.coef, &reference->coef, reference->blend, &record->pool, err))
            return false;
        record_drop_fit_diagnostics(record);
        record_drop_measures(record);
    }
    record_set_posed(record, &moved.coef, reference->posing);
    record_set_aligned(record, &moved.coef, reference->frame);
    for (int i = 0; i < signals.count; i++)
        if (signals.coefs[i].degree > moved.coef.degree)
            signals.coefs[i].degree = moved.coef.degree; // which cuts a single channel
    record_set_signals(record, &signals);
    return record_ok(record, err);
}
