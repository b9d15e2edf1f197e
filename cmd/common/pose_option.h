// The option of the commands that align.
#pragma once

#include "cohort/posing.h"

// A PoseRule is held in an int, which starts as POSE_UNSTATED.
#define OPTION_POSE(target)                                                                        \
    {                                                                                              \
        "pose", .argument = POSE_NAMES, .choice = (target), .since = 1,                            \
                .help = "turn as fits best, near the files' pose, about z, or not at all [any]"    \
    }
