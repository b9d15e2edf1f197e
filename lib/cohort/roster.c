#include "cohort/roster.h"

#include "cohort/comparable.h"
#include "stats/align.h"
#include "stream/aligned.h"

#include <stdlib.h>
#include <string.h>

static Model model_at_hand(const Record *record) {
    return record_choose_model(record, NULL);
}

static int by_name(const void *a, const void *b) {
    const Record *first = ((const Member *)a)->record, *second = ((const Member *)b)->record;
    int order = strcmp(first->name, second->name);
    return order ? order : (first > second) - (first < second);
}

void roster_sort(Roster *roster, int run) {
    qsort(roster->members, roster->count / run, run * sizeof(Member), by_name);
}

bool roster_enrol(Roster *roster, Error *err) {
    roster->members = POOL_NEW(&roster->pool, Member, roster->records.count);
    if (!roster->members)
        return out_of_memory(err);
    for (size_t i = 0; i < roster->records.count; i++)
        if (!record_error(&roster->records.items[i]))
            roster->members[roster->count++].record = &roster->records.items[i];
    roster_sort(roster, 1);
    return true;
}

static bool same_model(const Record *first, const Record *other, Error *err) {
    if (model_at_hand(first) != model_at_hand(other))
        return FAIL(err, "%s is in the %s model but %s in the %s one; choose one with --model",
                    first->name, model_at_hand(first)->name, other->name,
                    model_at_hand(other)->name);
    return true;
}

// By name, so that the input's order does not decide it. Pairs are not in that order.
static Unit first_unit(const Roster *roster) {
    const Member *first = NULL;
    for (int i = 0; i < roster->count; i++) {
        const Member *member = &roster->members[i];
        if (record_unit(member->record) && (!first || by_name(member, first) < 0))
            first = member;
    }
    return first ? record_unit(first->record) : NULL;
}

static bool make_comparable(Comparable *set, const Roster *roster, Error *err) {
    for (int i = 0; i < roster->count; i++) {
        SCOPED_POOL(scratch);
        Record *record = roster->members[i].record;
        Coef coef;
        if (!same_model(roster->members[0].record, record, err) ||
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

static bool fill_cohort(Roster *roster, int degree, bool *in_one_frame, Error *err) {
    Model model = model_at_hand(roster->members[0].record);
    if (!cohort_init(&roster->cohort, model, degree, roster->count, &roster->pool, err))
        return false;
    *in_one_frame = true;
    uint64_t frame = 0;
    for (int i = 0; i < roster->count; i++) {
        SCOPED_POOL(scratch);
        Member member = roster->members[i];
        Coef coef;
        if (!record_get_coef(member.record, model, &coef, scratch, err))
            return false;
        if (member.mirrored)
            coef_mirror(&coef);
        if (coef.degree > degree)
            record_drop_fit_diagnostics(member.record);
        uint64_t previous = frame;
        if (!record_get_frame(member.record, &coef, &frame) || (i > 0 && frame != previous))
            *in_one_frame = false;
        cohort_set(&roster->cohort, i, &coef);
        if (coef.degree > degree && record_scale(member.record) == SCALE_NORM)
            restore_norm(cohort_shape(&roster->cohort, i), &coef);
    }
    return true;
}

static void report_doubts(const AlignDoubts *doubts, const Roster *roster) {
    if (doubts->unsettled)
        tell_note(&roster->listener,
                  "warning: the mean has not settled, so the shapes may have too little in "
                  "common to have one; consider sh-align --against");
    for (int i = 0; i < roster->count; i++)
        if (doubts->mirrored[i])
            listener_tell(&roster->listener, false, roster->members[i].record->name,
                          "warning: it is much closer to the mirror image of the mean; if it is of "
                          "the other side, see sh-cat --mirror");
}

bool roster_align(Roster *roster, AlignWhen when, Error *err) {
    Comparable set = {.units.unit = first_unit(roster)};
    bool in_one_frame;
    if (!make_comparable(&set, roster, err) || !fill_cohort(roster, set.degree, &in_one_frame, err))
        return false;
    comparable_report(&set, &roster->listener);
    if (when == ALIGN_IF_NEEDED && in_one_frame)
        return true;
    if (when == ALIGN_IF_NEEDED)
        tell_note(&roster->listener,
                  "note: the shapes are not in one pose; aligning them to their mean");
    AlignRunner runner = {roster->threads, roster->listener.progress, roster->listener.context};
    AlignDoubts doubts;
    if (!align_to_mean(&roster->cohort, &runner, &doubts, &roster->pool, err))
        return false;
    report_doubts(&doubts, roster);
    return true;
}

void roster_clear(Roster *roster) {
    record_list_clear(&roster->records);
    pool_clear(&roster->pool);
}
