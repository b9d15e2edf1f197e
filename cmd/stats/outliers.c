// The shapes that are far from the others, or of the other side.
#include "stats/outliers.h"

#include "cmd/stats/shape_table.h"
#include "cohort/posing.h"
#include "stream/coefficients.h"

enum { FEWEST_SHAPES = 4 };

// The half turn that gave an aligned shape its cohort's axes is the part of its rotation that
// `turn` does not count. This is what that did to x.
static double axes_sign(Move move) {
    double sign = 1, least = INFINITY;
    for (int k = 0; k < 4; k++) {
        double x = k & 1 ? -1 : 1, z = k & 2 ? -1 : 1;
        Mat3 fit =
            mat3_multiply(move.motion.rotation, (Mat3){{{x, 0, 0}, {0, x * z, 0}, {0, 0, z}}});
        double miss = fabs(turn_degrees(fit) - move.turn);
        if (miss < least - 1e-6) {
            least = miss;
            sign = x;
        }
    }
    return sign;
}

// How far to one side its file had the shape. NAN if that is not known.
static double sideways(const Record *record) {
    Move move;
    if (record_get_move(record, &move)) {
        Vec3 turned = vec3_sub(record_center(record), move.motion.shift);
        return axes_sign(move) * mat3_apply(mat3_transpose(move.motion.rotation), turned).x;
    }
    if (record_body_space(record) == SPACE_UNKNOWN || record_scale(record) != SCALE_NONE)
        return NAN;
    return motion_apply(record_axes_motion(record, SPACE_RAS), record_center(record)).x;
}

// With a pose that is asked for, the records then say how far each was turned.
static bool align_records(const Analysis *analysis, Error *err) {
    Roster *roster = analysis->roster;
    uint64_t frame;
    bool in_one_frame;
    if (!roster_find_frame(roster, &frame, &in_one_frame, err))
        return false;
    if (in_one_frame || analysis->pose == POSE_UNSTATED)
        return true;
    Gathering gathering = {roster, 1, roster->count, .listener = &roster->listener};
    return gathering_align(gathering, (AlignRule){.pose = (PoseRule)analysis->pose}, -1, err);
}

static bool judge(Outlier *outliers, Analysis *analysis, Error *err) {
    SCOPED_POOL(scratch);
    Roster *roster = analysis->roster;
    double *x = POOL_RAW(scratch, double, roster->count);
    double *turns = POOL_RAW(scratch, double, roster->count);
    if (!x || !turns)
        return out_of_memory(err);
    if (!align_records(analysis, err) || !align_part(analysis, err))
        return false;
    AlignRule rule = analysis->posing.rule;
    for (int i = 0; i < roster->count; i++) {
        const Record *record = roster->members[i].record;
        Move move;
        x[i] = rule.either_hand ? NAN : sideways(record);
        turns[i] = rule.pose != POSE_ANY && record_get_move(record, &move) ? move.turn : NAN;
    }
    AlignRunner runner = {roster->threads, roster->listener.progress, roster->listener.context};
    outliers_by_turn(outliers, turns, roster->count);
    return outliers_by_shape(outliers, &roster->cohort, rule, &runner, err) &&
           outliers_by_place(outliers, x, roster->count, cohort_norm(&roster->cohort), err);
}

static bool has_enough(Analysis *analysis, Error *err) {
    int count = analysis->roster->count;
    return count >= FEWEST_SHAPES ||
           FAIL(err, "too few shapes to tell outliers: %d, not %d or more", count, FEWEST_SHAPES);
}

static bool judge_part(Analysis *analysis, Error *err) {
    Roster *roster = analysis->roster;
    Outlier *outliers = POOL_NEW(&roster->pool, Outlier, roster->count);
    if (!outliers)
        return out_of_memory(err);
    if (!judge(outliers, analysis, err))
        return false;
    for (int i = 0; i < roster->count; i++)
        *result_of(analysis, i) = &outliers[i];
    return true;
}

// The first that holds, since it may explain the others. NULL for an ordinary shape.
static const char *reason_of(const Outlier *outlier) {
    if (outlier->other_side)
        return "it seems to be of the other side";
    if (outlier->far)
        return "it is far from the others";
    if (outlier->unlike)
        return "it differs in a way that the others do not";
    return outlier->turned ? "its pose is not that of the others" : NULL;
}

static void fill_row(Table *table, const void *result, int row, int numbered) {
    (void)row, (void)numbered;
    static const Outlier FAILED = {.distance = NAN, .z = NAN, .z_residual = NAN, .turn = NAN};
    const Outlier *outlier = result ? result : &FAILED;
    const char *side = outlier->other_side ? "other" : "same";
    const char *status = reason_of(outlier) ? "warn" : "ok";
    table_number(table, outlier->distance);
    table_number(table, outlier->z);
    table_text(table, outlier->has_side ? side : NULL);
    table_text(table, result ? status : "failed");
    table_number(table, outlier->z_residual);
    table_number(table, outlier->turn);
    table_text(table, reason_of(outlier));
}

static bool write_outliers(Analysis *analysis, Error *err) {
    ShapeTable layout = {
        (const char *[]){"distance", "z", "side", "status", "z_residual", "turn", "reason", NULL},
        .fill = fill_row, .lists_failures = true};
    return shape_table_write(&layout, analysis, err);
}

const Verb VERB_OUTLIERS = {"outliers", .writes_table = true, .prepare = has_enough,
                            .run = judge_part, .write = write_outliers};
