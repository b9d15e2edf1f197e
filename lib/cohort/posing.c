#include "cohort/posing.h"

#include "cohort/loading.h"
#include "cohort/pose_doubts.h"
#include "stream/coefficients.h"
#include "stream/signals.h"

// An alignment under way. `moved` has an entry for each member, roster after roster.
typedef struct {
    Gathering gathering;
    AlignRule rule;
    Loading loading;
    Moved *moved;
    Motion *motions; // of each subject
    bool shares_pose;
    Pool pool;
} Aligning;

static void aligning_clear(Aligning *aligning) {
    pool_clear(&aligning->pool);
}

static bool load(Aligning *aligning, Error *err) {
    Gathering gathering = aligning->gathering;
    for (int k = 0; gathering.references && k < gathering.count; k++) {
        const Reference *reference = &gathering.references[k];
        if (k == 0 || reference->set.degree < aligning->loading.set.degree)
            aligning->loading = (Loading){.set = reference->set, .axes = reference->axes};
    }
    return rosters_load(&aligning->loading, gathering.rosters, gathering.count, err);
}

static bool check_rule(Aligning *aligning, Error *err) {
    const Roster *roster = aligning->gathering.rosters;
    Comparable *set = &aligning->loading.set;
    if (!rule_suits_model(aligning->rule, roster->cohort.model, err))
        return false;
    const Record *first = roster->members->record;
    if (aligning->rule.pose != POSE_ANY && record_get(first, "aligned") &&
        record_rule(first).pose == POSE_ANY)
        tell_note(aligning->gathering.listener,
                  "warning: the shapes were aligned with --pose any before, and have lost their "
                  "files' pose; start from the shapes that sh-align was given");
    if (set->scale != SCALE_NONE && aligning->rule.together)
        return FAIL(err, "scaled shapes have lost their places, so they cannot move together");
    if (set->scale != SCALE_NONE && aligning->rule.pose == POSE_FIXED)
        tell_note(aligning->gathering.listener,
                  "note: scaled shapes lie at the origin, so --pose fixed keeps "
                  "their axes but not their places");
    return true;
}

// Gives the rows their places and axes, in which they are as their files have them.
static bool start_moves(Aligning *aligning, Error *err) {
    Gathering gathering = aligning->gathering;
    int total = 0;
    for (int k = 0; k < gathering.count; k++)
        total += gathering.rosters[k].count;
    Moved *moved = aligning->moved = POOL_NEW(&aligning->pool, Moved, total);
    aligning->motions = POOL_NEW(&aligning->pool, Motion, gathering.subject_count);
    if (!moved || !aligning->motions)
        return out_of_memory(err);
    for (Roster *roster = gathering.rosters; roster < gathering.rosters + gathering.count;
         roster++) {
        roster->cohort.placed = rule_keeps_places(aligning->rule);
        for (int i = 0; i < roster->count; i++, moved++) {
            moved->coef = cohort_shape(&roster->cohort, i);
            moved_start(moved, roster->members[i].record, aligning->rule, aligning->loading.axes);
            if (roster->members[i].mirrored) {
                coef_reflect(&moved->coef);
                moved->axes.mirrored = true; // it commutes with the half turns
            }
        }
    }
    return true;
}

static bool move_subjects(Aligning *aligning, bool *settled, Error *err) {
    Gathering gathering = aligning->gathering;
    Cohort *cohorts = POOL_NEW(&aligning->pool, Cohort, gathering.count);
    Coef *references = POOL_NEW(&aligning->pool, Coef, gathering.count);
    if (!cohorts || !references)
        return out_of_memory(err);
    for (int k = 0; k < gathering.count; k++)
        cohorts[k] = gathering.rosters[k].cohort;
    const Roster *first = gathering.rosters;
    AlignRunner runner = {first->threads, first->listener.progress, first->listener.context};
    Assembly assembly = {cohorts, gathering.count, gathering.subject_count, gathering.subjects};
    if (!gathering.references)
        return align_to_means(assembly, aligning->rule, &runner, aligning->motions, settled, err);
    for (int k = 0; k < gathering.count; k++)
        references[k] = gathering.references[k].coef;
    *settled = true;
    return align_to_references(assembly, references, aligning->rule, &runner, aligning->motions,
                               err);
}

static bool align(Aligning *aligning, Error *err) {
    Gathering gathering = aligning->gathering;
    bool settled;
    if (!check_rule(aligning, err) || !start_moves(aligning, err) ||
        !move_subjects(aligning, &settled, err))
        return false;
    aligning->shares_pose = mostly_small_turns(aligning->motions, gathering.subject_count);
    doubt_mean(gathering.listener, aligning->rule, settled, aligning->shares_pose);
    for (int k = 0, row = 0; k < gathering.count; k++) {
        SCOPED_POOL(scratch);
        const Roster *roster = &gathering.rosters[k];
        Motion *motions = POOL_NEW(scratch, Motion, roster->count);
        if (!motions)
            return out_of_memory(err);
        for (int i = 0; i < roster->count; i++, row++) {
            motions[i] = aligning->motions[gathering.subjects ? gathering.subjects[row] : row];
            aligning->moved[row].fit = motions[i];
        }
        if (!doubt_members(roster, aligning->rule, motions, aligning->shares_pose, err))
            return false;
    }
    return true;
}

// Shapes that keep their axes lie where they did on average, so that the means of several
// structures make one scene.
static Posing describe_posing(const Aligning *aligning, const Roster *roster, const Moved *moved) {
    Posing posing = {.rule = aligning->rule};
    if (aligning->rule.pose == POSE_ANY)
        return posing;
    if (aligning->shares_pose)
        posing.space = aligning->loading.axes;
    for (int i = 0; i < roster->count; i++) {
        Vec3 center = motion_apply(moved[i].axes, record_center(roster->members[i].record));
        if (moved[i].fit.mirrored)
            center.x = -center.x;
        posing.center = vec3_add_scaled(posing.center, 1.0 / roster->count, center);
    }
    return posing;
}

static void report_set(Aligning *aligning) {
    if (aligning->rule.either_hand)
        aligning->loading.set.unknown_handedness_count = 0;
    comparable_report(&aligning->loading.set, aligning->gathering.listener);
}

// POSE_ANY if they differ.
static AlignRule earlier_rule(const Roster *roster) {
    AlignRule rule = record_rule(roster->members[0].record);
    for (int i = 1; i < roster->count; i++) {
        AlignRule other = record_rule(roster->members[i].record);
        if (other.pose != rule.pose)
            rule.pose = POSE_ANY;
        rule.either_hand &= other.either_hand;
        rule.together &= other.together;
    }
    return rule;
}

static bool keep_pose(Aligning *aligning, Roster *roster, int pose, Error *err) {
    if (pose != POSE_UNSTATED && pose != (int)aligning->rule.pose)
        tell_note(
            &roster->listener,
            "warning: the shapes are aligned already, with --pose %s, and stay so; for --pose "
            "%s, start from the shapes that sh-align was given",
            pose_name(aligning->rule.pose), pose_name(pose));
    aligning->shares_pose = true;
    return rule_suits_model(aligning->rule, roster->cohort.model, err) &&
           start_moves(aligning, err);
}

static bool find_pose(Aligning *aligning, Roster *roster, int pose, Error *err) {
    // Shapes of both hands are pooled only on request.
    aligning->rule =
        (AlignRule){.pose = pose == POSE_UNSTATED ? aligning->rule.pose : (PoseRule)pose};
    tell_note(&roster->listener,
              "note: the shapes are not in one pose; aligning them to their mean, with --pose %s",
              pose_name(aligning->rule.pose));
    return align(aligning, err);
}

bool roster_pose(Roster *roster, int pose, Posing *posing, Error *err) {
    SCOPED(aligning_clear)
    Aligning aligning = {.gathering = {roster, 1, roster->count, NULL, NULL, &roster->listener},
                         .rule = earlier_rule(roster)};
    if (!load(&aligning, err))
        return false;
    report_set(&aligning);
    bool posed = aligning.loading.in_one_frame ? keep_pose(&aligning, roster, pose, err)
                                               : find_pose(&aligning, roster, pose, err);
    if (!posed)
        return false;
    for (int i = 0; i < roster->count; i++)
        roster->members[i].motion = motion_compose(aligning.moved[i].fit, aligning.moved[i].axes);
    *posing = describe_posing(&aligning, roster, aligning.moved);
    return true;
}

bool roster_signals(Cohort *signals, Roster *roster, const char *name, Error *err) {
    const Cohort *shapes = &roster->cohort;
    if (!cohort_init(signals, MODEL_SIGNAL, shapes->degree, shapes->count, &roster->pool, err))
        return false;
    for (int i = 0; i < roster->count; i++) {
        SCOPED_POOL(scratch);
        const Member *member = &roster->members[i];
        Coef signal, before, after = cohort_shape(shapes, i);
        if (!record_get_signal(member->record, name, &signal, scratch, err) ||
            !record_get_coef(member->record, shapes->model, &before, scratch, err) ||
            !signal_follow(&signal, &before, &after, member->motion, err))
            return FAIL_AGAIN(err, "%s: %s", member->record->name, err->message);
        cohort_set(signals, i, &signal);
    }
    return true;
}

static bool store(Aligning *aligning, int index, const Moved *moved, double blend, Error *err) {
    Roster *roster = &aligning->gathering.rosters[index];
    Reference mean;
    const Reference *reference = &mean;
    if (aligning->gathering.references)
        reference = &aligning->gathering.references[index];
    else if (!reference_from_cohort(&mean, &roster->cohort,
                                    describe_posing(aligning, roster, moved), blend,
                                    &aligning->pool, err))
        return false;
    for (int i = 0; i < roster->count; i++)
        if (!reference_store(reference, roster->members[i].record, moved[i], err))
            return false;
    return true;
}

bool gathering_align(Gathering gathering, AlignRule rule, double blend, Error *err) {
    SCOPED(aligning_clear) Aligning aligning = {.gathering = gathering, .rule = rule};
    if (!load(&aligning, err))
        return false;
    report_set(&aligning);
    if (!align(&aligning, err))
        return false;
    for (int k = 0, row = 0; k < gathering.count; row += gathering.rosters[k++].count)
        if (!store(&aligning, k, aligning.moved + row, blend, err))
            return false;
    return true;
}
