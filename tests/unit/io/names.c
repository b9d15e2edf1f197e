#include "io/table/names.h"

#include "support/check.h"

#include <string.h>

static const char *const SHAPES[] = {"study/s1/mri/aseg:17",
                                     "study/s1/mri/aseg:53",
                                     "study/s10/mri/aseg:17",
                                     "study/007/mri/aseg",
                                     "left",
                                     "old/left",
                                     "Left"};
enum { SHAPE_COUNT = sizeof SHAPES / sizeof *SHAPES };

TEST(each_way_to_type_a_name) {
    static const struct {
        const char *typed;
        int shape;
    } cases[] = {{"study/s1/mri/aseg:53", 1},
                 {"./study/s1/mri/aseg.MGZ:17", 0},
                 {"s1:53", 1},
                 {"s10", 2},
                 {"S10/", 2},
                 {"s10\\mri\\aseg.nii.gz", 2},
                 {"C:\\data\\study\\007\\mri\\aseg.mgz", 3},
                 {"7", 3},
                 {"left.off", 4},
                 {"old", 5},
                 {"/data/old/left.off", 5},
                 {"Left.off", 6},
                 {"s", -1},
                 {"s10:53", -1},
                 {"new/s10/mri/aseg", -1},
                 {"", -1}};
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        int match;
        CHECK(names_match(&cases[i].typed, 1, SHAPES, SHAPE_COUNT, NAMES_MAY_BE_UNKNOWN, &match,
                          err));
        CHECK_NEAR(match, cases[i].shape, 0);
    }
}

TEST(every_fault_is_listed) {
    const char *const typed[] = {"s1", "s10", "s10:17", "s2", "s3", "LEFT"};
    int matches[6];
    CHECK(!names_match(typed, 6, SHAPES, SHAPE_COUNT, NAMES_COVER_ALL, matches, err));
    CHECK(strstr(err->message, "2 ambiguous names: \"s1\" (study/s1/mri/aseg:17 or study/s1"));
    CHECK(strstr(err->message, "1 repeated name: \"s10:17\""));
    CHECK(strstr(err->message, "2 unmatched names: \"s2\", \"s3\""));
    CHECK(strstr(err->message, "\"study/007/mri/aseg\""));
    CHECK(names_match(typed + 1, 2, SHAPES, SHAPE_COUNT, NAMES_MAY_REPEAT, matches, err));
}

// Comparing all pairs would take minutes.
TEST(a_large_cohort) {
    enum { COUNT = 20000 };
    const char **shapes = POOL_NEW(pool, const char *, COUNT);
    const char **typed = POOL_NEW(pool, const char *, COUNT);
    int *matches = POOL_NEW(pool, int, COUNT);
    for (int i = 0; i < COUNT; i++) {
        shapes[i] = pool_printf(pool, "study/s%d/mri/aseg:17", i);
        typed[COUNT - 1 - i] = pool_printf(pool, "s%d/mri/aseg.mgz", i);
    }
    CHECK(names_match(typed, COUNT, shapes, COUNT, NAMES_COVER_ALL, matches, err));
    for (int i = 0; i < COUNT; i++)
        CHECK(matches[i] == COUNT - 1 - i);
}
