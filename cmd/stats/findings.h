// What sh-stats writes about an aligned roster. See sh-stats(1).
#pragma once

#include "cmd/common/cli.h"
#include "cohort/study.h"
#include "stats/permutation.h"

// A stream of the mean, of that of each group if asked, and of the shapes that failed.
bool findings_mean(Roster *roster, Cli *cli, bool each_group, Error *err);

// The table of scores, and the modes in a file unless modes_path is NULL. components is how many
// to give, or 0 for the default.
bool findings_pca(Roster *roster, Cli *cli, int components, const char *modes_path, Error *err);

typedef struct {
    Shuffling shuffling;
    const char *map_path; // NULL for no map
    int map_level;
} TestSettings;

bool findings_test(Roster *roster, Cli *cli, const Study *study, const TestSettings *settings,
                   Error *err);
