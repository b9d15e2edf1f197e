// One reference, onto which the shapes stream.
#include "cmd/align/align.h"
#include "cmd/common/gather.h"
#include "cmd/common/loop.h"
#include "cohort/pose_doubts.h"
#include "harm/rotation.h"

#include <pthread.h>

typedef struct {
    pthread_mutex_t lock;
    PoseTally tally;
} SharedTally;

typedef struct {
    Reference reference;
    SharedTally *flips;
} Against;

// Aligns it again, from the pose that it came in, to see whether that would have served.
static bool tally_pose(const Against *against, const Moved *any, Error *err) {
    SCOPED_POOL(scratch);
    const Reference *reference = &against->reference;
    Moved near;
    if (!coef_copy(&near.coef, &any->coef, any->coef.degree, scratch, err))
        return false;
    coef_rotate_ambient(&near.coef, mat3_transpose(any->fit.rotation));
    if (!align_to_reference(&near.coef, &reference->coef, (AlignRule){.pose = POSE_NEAR}, &near.fit,
                            err))
        return false;
    pthread_mutex_lock(&against->flips->lock);
    pose_tally_add(&against->flips->tally, near.fit.rotation, reference_distance(reference, &near),
                   any->fit.rotation, reference_distance(reference, any));
    pthread_mutex_unlock(&against->flips->lock);
    return true;
}

static bool stage_align(Record *record, const void *settings, Error *err) {
    const Against *against = settings;
    PoseRule pose = against->reference.posing.rule.pose;
    Moved moved;
    if (!reference_match(&against->reference, record, &moved, err))
        return false;
    if (pose == POSE_ANY && moved.coef.model->is_vector && !tally_pose(against, &moved, err))
        return false;
    double turn = turn_degrees(moved.fit.rotation);
    if (pose == POSE_NEAR && turn > SMALL_TURN)
        record_warn(record, LARGE_TURN_WARNING, turn, "the reference");
    return reference_store(&against->reference, record, moved, err);
}

static bool choose_reference(Reference *reference, RecordList *records,
                             const AlignSettings *settings, Error *err) {
    Record *record = NULL;
    size_t count = 0;
    for (size_t i = 0; i < records->count; i++)
        if (!record_error(&records->items[i])) {
            record = &records->items[i];
            count++;
        }
    if (count != 1)
        return FAIL(err, "it holds %zu usable shapes, not one%s", count,
                    count ? "; pick one with sh-cat --select, take their sh-stats mean, or match "
                            "them to the inputs with --by"
                          : "");
    return reference_init(reference, record, settings->model, settings->scale, settings->rule,
                          settings->blend, err);
}

static int write_table(Cli *cli, const Against *against) {
    SCOPED(record_list_clear) RecordList records = {0};
    if (cli_collect(cli, NULL, stage_align, against, &records))
        align_write_table(cli, &records);
    return cli_finish(cli);
}

int align_each(Cli *cli, const AlignSettings *settings) {
    SCOPED(record_list_clear) RecordList records = {0};
    if (!cli_collect(cli, settings->against, NULL, NULL, &records))
        return cli_finish(cli);
    SharedTally flips = {.lock = PTHREAD_MUTEX_INITIALIZER};
    Against against = {.flips = &flips};
    Error err;
    if (!choose_reference(&against.reference, &records, settings, &err)) {
        cli_report(cli, STATUS_USAGE, "--against %s: %s", settings->against, err.message);
        return cli_finish(cli);
    }
    Listener listener = cli_listener(cli);
    comparable_report(&against.reference.set, &listener);
    int status =
        settings->table ? write_table(cli, &against) : cli_filter(cli, stage_align, &against);
    doubt_flips(&listener, pose_tally_flips(&flips.tally), flips.tally.count);
    return status;
}
