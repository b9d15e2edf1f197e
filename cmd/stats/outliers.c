// The shapes that are far from the others, or of the other side.
#include "stats/outliers.h"

#include "cmd/stats/shape_table.h"
#include "stream/coefficients.h"

enum { FEWEST_SHAPES = 4 };

typedef struct {
    const Outlier *outlier;
    bool has_side;
} Verdict;

// The half turn that gave an aligned shape its cohort's axes is the part of its rotation that
// `turn` does not count. This is what that did to x.
static double axes_sign(Move move) {
    double sign = 1, least = INFINITY;
    for (int k = 0; k < 4; k++) {
        double x = k & 1 ? -1 : 1, z = k & 2 ? -1 : 1;
        Mat3 fit = mat3_multiply(move.motion.rotation, (Mat3){{{x, 0, 0}, {0, x * z, 0}, {0, 0, z}}});
        double miss = fabs(turn_degrees(fit) - move.turn);
        if (miss < least - 1e-6) {
            least = miss;
            sign = x;
        }
    }
    return sign;
}

// How far to one side its file had the shape, along the x of `space`. NAN if that is not known.
static double sideways(const Record *record, Space space) {
    Move move;
    if (record_get_move(record, &move)) {
        Vec3 turned = vec3_sub(record_center(record), move.motion.shift);
        return axes_sign(move) * mat3_apply(mat3_transpose(move.motion.rotation), turned).x;
    }
    if (record_body_space(record) == SPACE_UNKNOWN || record_scale(record) != SCALE_NONE)
        return NAN;
    return motion_apply(record_axes_motion(record, space), record_center(record)).x;
}

static bool judge_places(Outlier *outliers, Roster *roster, Error *err) {
    SCOPED_POOL(scratch);
    double *x = POOL_RAW(scratch, double, roster->count);
    if (!x)
        return out_of_memory(err);
    for (int i = 0; i < roster->count; i++)
        x[i] = sideways(roster->members[i].record, SPACE_RAS);
    return outliers_by_place(outliers, x, roster->count, cohort_norm(&roster->cohort), err);
}

static bool has_enough(Analysis *analysis, Error *err) {
    int count = analysis->roster->count;
    return count >= FEWEST_SHAPES ||
           FAIL(err, "too few shapes to tell outliers: %d, not %d or more", count, FEWEST_SHAPES);
}

static bool judge_part(Analysis *analysis, Error *err) {
    Roster *roster = analysis->roster;
    Outlier *outliers = POOL_RAW(&roster->pool, Outlier, roster->count);
    Verdict *verdicts = POOL_RAW(&roster->pool, Verdict, roster->count);
    if (!outliers || !verdicts)
        return out_of_memory(err);
    if (!align_part(analysis, err))
        return false;
    AlignRule rule = analysis->posing.rule;
    AlignRunner runner = {roster->threads, roster->listener.progress, roster->listener.context};
    if (!outliers_by_shape(outliers, &roster->cohort, rule, &runner, err) ||
        (!rule.either_hand && !judge_places(outliers, roster, err)))
        return false;
    for (int i = 0; i < roster->count; i++) {
        verdicts[i] = (Verdict){&outliers[i], !rule.either_hand};
        *result_of(analysis, i) = &verdicts[i];
    }
    return true;
}

static void fill_row(Table *table, const void *result, int row, int numbered) {
    (void)row, (void)numbered;
    const Verdict *verdict = result;
    Outlier outlier = verdict ? *verdict->outlier : (Outlier){.distance = NAN, .z = NAN};
    const char *side = outlier.other_side ? "other" : "same";
    const char *status = outlier.far || outlier.other_side ? "warn" : "ok";
    table_number(table, outlier.distance);
    table_number(table, outlier.z);
    table_text(table, verdict && verdict->has_side ? side : NULL);
    table_text(table, verdict ? status : "failed");
}

static bool write_verdicts(Analysis *analysis, Error *err) {
    ShapeTable layout = {(const char *[]){"distance", "z", "side", "status", NULL},
                         .fill = fill_row, .lists_failures = true};
    return shape_table_write(&layout, analysis, err);
}

const Verb VERB_OUTLIERS = {"outliers", .writes_table = true, .prepare = has_enough,
                            .run = judge_part, .write = write_verdicts};
