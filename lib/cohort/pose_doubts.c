#include "cohort/pose_doubts.h"

#define MOSTLY 0.75

bool mostly_small_turns(const Motion *motions, int count) {
    int small = 0;
    for (int i = 0; i < count; i++)
        small += turn_degrees(motions[i].rotation) <= SMALL_TURN;
    return small >= MOSTLY * count;
}

void doubt_mean(const Listener *listener, AlignRule rule, bool settled, bool shares_pose) {
    if (!settled)
        tell_note(listener, "warning: the mean has not settled, so the shapes may have too little "
                            "in common to have one; consider sh-align --against");
    if (rule.pose == POSE_NEAR && !shares_pose)
        tell_note(listener,
                  "warning: many shapes had to turn by over %d degrees, so they do not seem to "
                  "share a pose; if they do not, give --pose any",
                  SMALL_TURN);
}

void doubt_flips(const Listener *listener, int flips, int count) {
    if (flips > 0)
        tell_note(listener,
                  "warning: the shapes shared a pose, but %d of the %d fit best turned over, and "
                  "%s turned so; to keep their pose, give --pose near",
                  flips, count, flips == 1 ? "was" : "were");
}

static void doubt_member(const Roster *roster, int index, Misfit misfit, double odd_turn) {
    const char *name = roster->members[index].record->name;
    if (misfit.mirrored)
        listener_tell(&roster->listener, false, name,
                      "warning: it is much closer to the mirror image of the mean; if it is of the "
                      "other side, see sh-cat --mirror or sh-align --either-hand");
    if (odd_turn > SMALL_TURN)
        listener_tell(&roster->listener, false, name, "warning: " LARGE_TURN_WARNING, odd_turn,
                      "the others");
    else if (misfit.better_turn > 0)
        listener_tell(&roster->listener, false, name,
                      "warning: it would fit much better after a turn of %.0f degrees, so its file "
                      "may have other axes than the others; look at it with sh-plot",
                      misfit.better_turn);
}

// Whether most lie farther from the mean than they are large.
static bool lie_apart(const Cohort *cohort) {
    Vec3 middle = {0};
    for (int i = 0; i < cohort->count; i++) {
        Coef shape = cohort_shape(cohort, i);
        middle = vec3_add_scaled(middle, 1.0 / cohort->count, coef_place(&shape));
    }
    int apart = 0;
    for (int i = 0; i < cohort->count; i++) {
        Coef shape = cohort_shape(cohort, i);
        apart += vec3_norm(vec3_sub(coef_place(&shape), middle)) > coef_norm(&shape);
    }
    return 2 * apart > cohort->count;
}

bool doubt_members(const Roster *roster, AlignRule rule, const Motion *motions, bool shares_pose,
                   Error *err) {
    SCOPED_POOL(scratch);
    const Cohort *cohort = &roster->cohort;
    Misfit *misfits = POOL_NEW(scratch, Misfit, cohort->count);
    if (!misfits)
        return out_of_memory(err);
    if (!find_misfits(misfits, cohort, rule, roster->threads, err))
        return false;
    for (int i = 0; i < cohort->count; i++) {
        bool keeps_pose = rule.pose == POSE_NEAR && shares_pose;
        doubt_member(roster, i, misfits[i], keeps_pose ? turn_degrees(motions[i].rotation) : 0);
    }
    if (rule.pose == POSE_FIXED && lie_apart(cohort))
        tell_note(&roster->listener,
                  "warning: the shapes lie farther apart than they are large, so they do not seem "
                  "to be in a template's space; if they are not, give --pose near");
    int flips = 0;
    if (rule.pose == POSE_ANY && !rule.together &&
        !count_flips(&flips, cohort, motions, roster->threads, err))
        return false;
    doubt_flips(&roster->listener, flips, cohort->count);
    return true;
}
