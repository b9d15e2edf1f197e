#include "cohort/loading.h"

#include "stream/aligned.h"

#include <string.h>

static Model model_at_hand(const Record *record) {
    return record_choose_model(record, NULL);
}

static bool same_model(const Record *first, const Record *other, Error *err) {
    if (model_at_hand(first) != model_at_hand(other))
        return FAIL(err, "%s is in the %s model but %s in the %s one; choose one with --model",
                    first->name, model_at_hand(first)->name, other->name,
                    model_at_hand(other)->name);
    return true;
}

static const Record *earlier(const Record *first, const Record *other) {
    int order = first ? strcmp(other->name, first->name) : -1;
    return order < 0 || (order == 0 && other < first) ? other : first;
}

// By name, so that the input's order does not decide them. Pairs are not in that order.
static void choose_unit_and_axes(Loading *loading, const Roster *rosters, int count) {
    const Record *with_unit = NULL, *with_space = NULL;
    for (const Roster *roster = rosters; roster < rosters + count; roster++) {
        for (int i = 0; i < roster->count; i++) {
            const Record *record = roster->members[i].record;
            if (record_unit(record))
                with_unit = earlier(with_unit, record);
            if (record_body_space(record) != SPACE_UNKNOWN)
                with_space = earlier(with_space, record);
        }
    }
    if (with_unit && !loading->set.units.unit)
        loading->set.units.unit = record_unit(with_unit);
    if (with_space && loading->axes == SPACE_UNKNOWN)
        loading->axes = record_body_space(with_space);
}

static bool make_comparable(Comparable *set, const Roster *roster, const Record *first,
                            Error *err) {
    for (int i = 0; i < roster->count; i++) {
        SCOPED_POOL(scratch);
        Record *record = roster->members[i].record;
        Coef coef;
        if (!same_model(first, record, err) ||
            !record_get_coef(record, model_at_hand(record), &coef, scratch, err) ||
            !comparable_add(set, record, &coef, err) ||
            !record_convert_unit(record, set->units.unit, err))
            return false;
    }
    return true;
}

// Otherwise shapes of a higher L would come out smaller, by the bands that they lose.
static void restore_norm(Coef cut, const Coef *whole) {
    if (coef_norm(&cut) > 0)
        coef_multiply(&cut, coef_norm(whole) / coef_norm(&cut));
}

static bool fill_cohort(Loading *loading, Roster *roster, Error *err) {
    Model model = model_at_hand(roster->members[0].record);
    int degree = loading->set.degree;
    if (!cohort_init(&roster->cohort, model, degree, roster->count, &roster->pool, err))
        return false;
    uint64_t frame = 0;
    for (int i = 0; i < roster->count; i++) {
        SCOPED_POOL(scratch);
        Member member = roster->members[i];
        Coef coef;
        if (!record_get_coef(member.record, model, &coef, scratch, err))
            return false;
        if (coef.degree > degree)
            record_drop_fit_diagnostics(member.record);
        uint64_t previous = frame;
        if (member.mirrored || !record_get_frame(member.record, &coef, &frame) ||
            (i > 0 && frame != previous))
            loading->in_one_frame = false;
        cohort_set(&roster->cohort, i, &coef);
        if (coef.degree > degree && record_scale(member.record) == SCALE_NORM)
            restore_norm(cohort_shape(&roster->cohort, i), &coef);
    }
    return true;
}

bool rosters_load(Loading *loading, Roster *rosters, int count, Error *err) {
    choose_unit_and_axes(loading, rosters, count);
    for (int k = 0; k < count; k++)
        if (!make_comparable(&loading->set, &rosters[k], rosters->members->record, err))
            return false;
    loading->in_one_frame = true;
    for (int k = 0; k < count; k++)
        if (!fill_cohort(loading, &rosters[k], err))
            return false;
    return true;
}
