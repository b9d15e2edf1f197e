#include "command/roster.h"

#include "cli/loop.h"
#include "command/comparable.h"
#include "stats/align.h"
#include "stream/aligned.h"

#include <stdlib.h>
#include <string.h>

typedef struct {
    int model;
    Scale scale;
} Wanted;

static Model model_at_hand(const Record *record) {
    return record_choose_model(record, MODEL_AT_HAND);
}

static bool keep_model(Record *record, Buffer *out, const void *context, Error *err) {
    (void)out;
    const Wanted *wanted = context;
    Model model = record_choose_model(record, wanted->model);
    Coef coef;
    if (!record_keep_model(record, model, wanted->scale, &coef, err))
        return false;
    pool_free(&record->pool, coef.values);
    return true;
}

static int by_name(const void *a, const void *b) {
    const Record *first = ((const Member *)a)->record, *second = ((const Member *)b)->record;
    int order = strcmp(first->name, second->name);
    return order ? order : (first > second) - (first < second);
}

void roster_sort(Roster *roster, int run) {
    qsort(roster->members, roster->count / run, run * sizeof(Member), by_name);
}

static bool enrol(Roster *roster, Cli *cli) {
    roster->members = POOL_NEW(&roster->pool, Member, roster->records.count);
    if (!roster->members) {
        cli_report(cli, STATUS_BROKEN, "out of memory");
        return false;
    }
    for (size_t i = 0; i < roster->records.count; i++)
        if (!record_error(&roster->records.items[i]))
            roster->members[roster->count++].record = &roster->records.items[i];
    roster_sort(roster, 1);
    return true;
}

bool roster_read(Roster *roster, Cli *cli, int model, Scale scale) {
    Wanted wanted = {model, scale};
    return cli_collect(cli, NULL, keep_model, &wanted, &roster->records) && enrol(roster, cli);
}

bool roster_read_whole(Roster *roster, Cli *cli) {
    return cli_collect(cli, NULL, NULL, NULL, &roster->records) && enrol(roster, cli);
}

static bool same_model(const Record *first, const Record *other, Error *err) {
    if (model_at_hand(first) != model_at_hand(other))
        return FAIL(err, "%s is in the %s model but %s in the %s one; choose one with --model",
                    first->name, model_name(model_at_hand(first)), other->name,
                    model_name(model_at_hand(other)));
    return true;
}

static bool check_comparable(Comparable *set, const Roster *roster, Error *err) {
    for (int i = 0; i < roster->count; i++) {
        SCOPED_POOL(scratch);
        const Record *record = roster->members[i].record;
        Coef coef;
        if (!same_model(roster->members[0].record, record, err) ||
            !record_get_coef(record, model_at_hand(record), &coef, scratch, err) ||
            !comparable_add(set, record, &coef, err))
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

static void show_progress(void *cli, size_t done, size_t total) {
    cli_progress(cli, done, total, "shapes aligned in this pass");
}

static void report_doubts(const AlignDoubts *doubts, const Roster *roster, Cli *cli) {
    if (doubts->unsettled)
        cli_report(cli, STATUS_OK,
                   "warning: the mean has not settled, so the shapes may have too little in "
                   "common to have one; consider sh-align --against");
    for (int i = 0; i < roster->count; i++)
        if (doubts->mirrored[i])
            cli_report(cli, STATUS_OK,
                       "%s: warning: it is much closer to the mirror image of the mean; if it is "
                       "of the other side, see sh-cat --mirror",
                       roster->members[i].record->name);
}

bool roster_align(Roster *roster, Cli *cli, AlignWhen when, Error *err) {
    Comparable set = {0};
    bool in_one_frame;
    if (!check_comparable(&set, roster, err) ||
        !fill_cohort(roster, set.degree, &in_one_frame, err))
        return false;
    comparable_report(&set, cli);
    if (when == ALIGN_IF_NEEDED && in_one_frame)
        return true;
    if (when == ALIGN_IF_NEEDED)
        cli_report(cli, STATUS_OK,
                   "note: the shapes are not in one pose; aligning them to their mean");
    AlignRunner runner = {cli->threads, show_progress, cli};
    AlignDoubts doubts;
    if (!align_to_mean(&roster->cohort, &runner, &doubts, &roster->pool, err))
        return false;
    report_doubts(&doubts, roster, cli);
    return true;
}

void roster_write(Roster *roster, Cli *cli) {
    for (size_t i = 0; i < roster->records.count; i++)
        if (!cli_write_record(cli, &roster->records.items[i]))
            return;
    cli_end_stream(cli);
}

void roster_clear(Roster *roster) {
    record_list_clear(&roster->records);
    pool_clear(&roster->pool);
}
