// Aligning the members of rosters.
#pragma once

#include "cohort/reference.h"
#include "cohort/roster.h"

enum { POSE_UNSTATED = -1 };

// Makes the cohort of the members, of which there is at least one: see rosters_load. Unless they
// are all marked with one frame it aligns them to their mean, with a note. pose is a PoseRule, or
// POSE_UNSTATED for the rule that they were all aligned by before, if any, and else POSE_ANY.
// A mirrored member has left and right swapped. The records keep their coefficients.
bool roster_pose(Roster *roster, int pose, Posing *posing, Error *err);
// After that: a cohort of the members' signals of that name, each moved as its shape was.
bool roster_signals(Cohort *signals, Roster *roster, const char *name, Error *err);

// One alignment of several rosters, in which the members of a subject move together.
typedef struct {
    Roster *rosters;
    int count, subject_count;
    const int *subjects;         // of each member, roster after roster; NULL for one roster alone
    const Reference *references; // of each roster, all with one unit and axes; NULL for the means
    const Listener *listener;    // for what concerns them all
} Gathering;

// Aligns the members whatever their marks, and stores the result in their records.
bool gathering_align(Gathering gathering, AlignRule rule, double blend, Error *err);
