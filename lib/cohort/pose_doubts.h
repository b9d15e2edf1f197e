// The warnings of an alignment.
#pragma once

#include "cohort/roster.h"
#include "stats/doubts.h"

// Takes the degrees, and what it was aligned to.
#define LARGE_TURN_WARNING                                                                         \
    "it had to turn by %.0f degrees, so it is damaged or its pose is not that of %s; look at it "  \
    "with sh-plot"

// Whether the axes that the shapes came with still mean something after these motions.
bool mostly_small_turns(const Motion *motions, int count);

// Of the alignment as a whole. shares_pose is mostly_small_turns of its motions.
void doubt_mean(const Listener *listener, AlignRule rule, bool settled, bool shares_pose);
// Of the members of an aligned roster, which were given these motions.
bool doubt_members(const Roster *roster, AlignRule rule, const Motion *motions, bool shares_pose,
                   Error *err);
// Of so many among `count` shapes that shared a pose and were turned over, if any.
void doubt_flips(const Listener *listener, int flips, int count);
