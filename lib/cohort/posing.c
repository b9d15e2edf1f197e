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
} Work;

static void work_clear(Work *work) {
    pool_clear(&work->pool);
}

static bool load(Work *work, Error *err) {
    Gathering gathering = work->gathering;
    for (int k = 0; gathering.references && k < gathering.count; k++) {
        const Reference *reference = &gathering.references[k];
        if (k == 0 || reference->set.degree < work->loading.set.degree)
            work->loading = (Loading){.set = reference->set, .axes = reference->axes};
    }
    return rosters_load(&work->loading, gathering.rosters, gathering.count, err);
}

static bool check_rule(Work *work, Error *err) {
    const Roster *roster = work->gathering.rosters;
    Comparable *set = &work->loading.set;
    if (!rule_suits_model(work->rule, roster->cohort.model, err))
        return false;
    const Record *first = roster->members->record;
    if (work->rule.pose != POSE_ANY && record_get(first, "aligned") &&
        record_rule(first).pose == POSE_ANY)
        tell_note(work->gathering.listener,
                  "warning: the shapes were aligned with --pose any before, and have lost their "
                  "files' pose; start from the shapes that sh-align was given");
    if (set->scale != SCALE_NONE && work->rule.together)
        return FAIL(err, "scaled shapes have lost their places, so they cannot move together");
    if (set->scale != SCALE_NONE && work->rule.pose == POSE_FIXED)
        tell_note(work->gathering.listener,
                  "note: scaled shapes lie at the origin, so --pose fixed keeps "
                  "their axes but not their places");
    return true;
}

// Gives the rows their places and axes, in which they are as their files have them.
static bool start_moves(Work *work, Error *err) {
    Gathering gathering = work->gathering;
    int total = 0;
    for (int k = 0; k < gathering.count; k++)
        total += gathering.rosters[k].count;
    Moved *moved = work->moved = POOL_NEW(&work->pool, Moved, total);
    work->motions = POOL_NEW(&work->pool, Motion, gathering.subject_count);
    if (!moved || !work->motions)
        return out_of_memory(err);
    for (Roster *roster = gathering.rosters; roster < gathering.rosters + gathering.count;
         roster++) {
        roster->cohort.placed = rule_keeps_places(work->rule);
        for (int i = 0; i < roster->count; i++, moved++) {
            moved->coef = cohort_shape(&roster->cohort, i);
            moved_start(moved, roster->members[i].record, work->rule, work->loading.axes);
            if (roster->members[i].mirrored) {
                coef_reflect(&moved->coef);
                moved->axes.mirrored = true; // it commutes with the half turns
            }
        }
    }
    return true;
}

static bool move_subjects(Work *work, bool *settled, Error *err) {
    Gathering gathering = work->gathering;
    Cohort *cohorts = POOL_NEW(&work->pool, Cohort, gathering.count);
    Coef *references = POOL_NEW(&work->pool, Coef, gathering.count);
    if (!cohorts || !references)
        return out_of_memory(err);
    for (int k = 0; k < gathering.count; k++)
        cohorts[k] = gathering.rosters[k].cohort;
    const Roster *first = gathering.rosters;
    AlignRunner runner = {first->threads, first->listener.progress, first->listener.context};
    Assembly assembly = {cohorts, gathering.count, gathering.subject_count, gathering.subjects};
    if (!gathering.references)
        return align_to_means(assembly, work->rule, &runner, work->motions, settled, err);
    for (int k = 0; k < gathering.count; k++)
        references[k] = gathering.references[k].coef;
    *settled = true;
    return align_to_references(assembly, references, work->rule, &runner, work->motions, err);
}

static bool align(Work *work, Error *err) {
    Gathering gathering = work->gathering;
    bool settled;
    if (!check_rule(work, err) || !start_moves(work, err) || !move_subjects(work, &settled, err))
        return false;
    work->shares_pose = mostly_small_turns(work->motions, gathering.subject_count);
    doubt_mean(gathering.listener, work->rule, settled, work->shares_pose);
    for (int k = 0, row = 0; k < gathering.count; k++) {
        SCOPED_POOL(scratch);
        const Roster *roster = &gathering.rosters[k];
        Motion *motions = POOL_NEW(scratch, Motion, roster->count);
        if (!motions)
            return out_of_memory(err);
        for (int i = 0; i < roster->count; i++, row++) {
            motions[i] = work->motions[gathering.subjects ? gathering.subjects[row] : row];
            work->moved[row].fit = motions[i];
        }
        if (!doubt_members(roster, work->rule, motions, work->shares_pose, err))
            return false;
    }
    return true;
}

// Shapes that keep their axes lie where they did on average, so that the means of several
// structures make one scene.
static Posing describe_posing(const Work *work, const Roster *roster, const Moved *moved) {
    Posing posing = {.rule = work->rule};
    if (work->rule.pose == POSE_ANY)
        return posing;
    if (work->shares_pose)
        posing.space = work->loading.axes;
    for (int i = 0; i < roster->count; i++) {
        Vec3 center = motion_apply(moved[i].axes, record_center(roster->members[i].record));
        if (moved[i].fit.mirrored)
            center.x = -center.x;
        posing.center = vec3_add_scaled(posing.center, 1.0 / roster->count, center);
    }
    return posing;
}

static void report_set(Work *work) {
    if (work->rule.either_hand)
        work->loading.set.unknown_handedness_count = 0;
    comparable_report(&work->loading.set, work->gathering.listener);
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

static bool keep_pose(Work *work, Roster *roster, int pose, Error *err) {
    if (pose != POSE_UNSTATED && pose != (int)work->rule.pose)
        tell_note(
            &roster->listener,
            "warning: the shapes are aligned already, with --pose %s, and stay so; for --pose "
            "%s, start from the shapes that sh-align was given",
            pose_name(work->rule.pose), pose_name(pose));
    work->shares_pose = true;
    return rule_suits_model(work->rule, roster->cohort.model, err) && start_moves(work, err);
}

static bool find_pose(Work *work, Roster *roster, int pose, Error *err) {
    // Shapes of both hands are pooled only on request.
    work->rule = (AlignRule){.pose = pose == POSE_UNSTATED ? work->rule.pose : (PoseRule)pose};
    tell_note(&roster->listener,
              "note: the shapes are not in one pose; aligning them to their mean, with --pose %s",
              pose_name(work->rule.pose));
    return align(work, err);
}

bool roster_pose(Roster *roster, int pose, Posing *posing, Error *err) {
    SCOPED(work_clear)
    Work work = {.gathering = {roster, 1, roster->count, NULL, NULL, &roster->listener},
                 .rule = earlier_rule(roster)};
    if (!load(&work, err))
        return false;
    report_set(&work);
    if (!(work.loading.in_one_frame ? keep_pose : find_pose)(&work, roster, pose, err))
        return false;
    for (int i = 0; i < roster->count; i++)
        roster->members[i].motion = motion_compose(work.moved[i].fit, work.moved[i].axes);
    *posing = describe_posing(&work, roster, work.moved);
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

static bool store(Work *work, int index, const Moved *moved, double blend, Error *err) {
    Roster *roster = &work->gathering.rosters[index];
    Reference mean;
    const Reference *reference = &mean;
    if (work->gathering.references)
        reference = &work->gathering.references[index];
    else if (!reference_from_cohort(&mean, &roster->cohort, describe_posing(work, roster, moved),
                                    blend, &work->pool, err))
        return false;
    for (int i = 0; i < roster->count; i++)
        if (!reference_store(reference, roster->members[i].record, moved[i], err))
            return false;
    return true;
}

bool gathering_align(Gathering gathering, AlignRule rule, double blend, Error *err) {
    SCOPED(work_clear) Work work = {.gathering = gathering, .rule = rule};
    if (!load(&work, err))
        return false;
    report_set(&work);
    if (!align(&work, err))
        return false;
    for (int k = 0, row = 0; k < gathering.count; row += gathering.rosters[k++].count)
        if (!store(&work, k, work.moved + row, blend, err))
            return false;
    return true;
}
