#include "base/quota.h"

#include "base/file.h"
#include "support/check.h"

#include <ftw.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *place) {
    (void)status;
    (void)kind;
    (void)place;
    return remove(path);
}

// files holds paths and their contents in turn, and ends with NULL.
static double quota_with(const char *const *files, Pool *pool, Error *err) {
    char root[] = "/tmp/shinv-quota-XXXXXX";
    CHECK(mkdtemp(root));
    for (; *files; files += 2)
        CHECK(file_replace(pool_printf(pool, "%s/%s", root, files[0]), files[1], strlen(files[1]),
                           err));
    double quota = cpu_quota(root);
    CHECK(nftw(root, remove_entry, 8, FTW_DEPTH) == 0);
    return quota;
}

TEST(version_2_takes_the_least_of_the_groups_above) {
    const char *files[] = {"proc/self/cgroup",
                           "0::/job/step\n",
                           "sys/fs/cgroup/job/step/cpu.max",
                           "max 100000\n",
                           "sys/fs/cgroup/job/cpu.max",
                           "150000 100000\n",
                           "sys/fs/cgroup/cpu.max",
                           "400000 100000\n",
                           NULL};
    CHECK(quota_with(files, pool, err) == 1.5);
}

TEST(version_1_in_a_container_that_sees_only_its_own_group) {
    const char *files[] = {"proc/self/cgroup",
                           "5:cpuset:/other\n4:cpu,cpuacct:/docker/1f\n",
                           "sys/fs/cgroup/cpu/other/cpu.max",
                           "1 2\n",
                           "sys/fs/cgroup/cpu/cpu.cfs_quota_us",
                           "150000\n",
                           "sys/fs/cgroup/cpu/cpu.cfs_period_us",
                           "50000\n",
                           NULL};
    CHECK(quota_with(files, pool, err) == 3);
}

TEST(no_quota_is_infinite) {
    const char *files[] = {"proc/self/cgroup",
                           "1:cpu:/\n0::/\nnonsense\n",
                           "sys/fs/cgroup/cpu/cpu.cfs_quota_us",
                           "-1\n",
                           "sys/fs/cgroup/cpu/cpu.cfs_period_us",
                           "100000\n",
                           NULL};
    CHECK(isinf(quota_with(files, pool, err)));
    CHECK(isinf(quota_with((const char *[]){NULL}, pool, err)));
}
