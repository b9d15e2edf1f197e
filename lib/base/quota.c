#include "base/quota.h"

#include <limits.h>
#include <math.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

// Returns how many of the file's first two words are positive numbers. "max" and -1 are not.
static int read_numbers(const char *folder, const char *name, double numbers[2]) {
    char path[PATH_MAX + 32], line[64] = "", *rest = line;
    snprintf(path, sizeof path, "%s/%s", folder, name);
    FILE *file = fopen(path, "re");
    if (!file)
        return 0;
    bool read = fgets(line, sizeof line, file) != NULL;
    fclose(file);
    numbers[0] = strtod(rest, &rest);
    numbers[1] = strtod(rest, &rest);
    return !read || numbers[0] <= 0 ? 0 : numbers[1] <= 0 ? 1 : 2;
}

static double quota_of_group(const char *folder) {
    double quota[2], period[2];
    if (read_numbers(folder, "cpu.max", quota) == 2)
        return quota[0] / quota[1];
    if (read_numbers(folder, "cpu.cfs_quota_us", quota) &&
        read_numbers(folder, "cpu.cfs_period_us", period))
        return quota[0] / period[0];
    return INFINITY;
}

// In a container the group's own folder may be mounted at the top, so missing ones are passed over.
static double least_quota(const char *root, const char *mount, const char *group) {
    char folder[PATH_MAX];
    size_t top = strlen(root) + strlen(mount);
    if (snprintf(folder, sizeof folder, "%s%s%s/", root, mount, group) >= PATH_MAX)
        return INFINITY;
    double least = INFINITY;
    for (char *slash; (slash = strrchr(folder + top, '/'));) {
        *slash = '\0';
        least = fmin(least, quota_of_group(folder));
    }
    return least;
}

// A line is NUMBER:CONTROLLERS:GROUP, with no controllers in version 2.
static double quota_of_line(const char *root, char *line) {
    strsep(&line, ":");
    char *controllers = strsep(&line, ":"), *group = strsep(&line, "\n");
    if (!group)
        return INFINITY;
    if (!*controllers)
        return least_quota(root, "/sys/fs/cgroup", group);
    while (controllers)
        if (strcmp(strsep(&controllers, ","), "cpu") == 0)
            return least_quota(root, "/sys/fs/cgroup/cpu", group);
    return INFINITY;
}

double cpu_quota(const char *root) {
    char line[PATH_MAX];
    snprintf(line, sizeof line, "%s/proc/self/cgroup", root);
    FILE *groups = fopen(line, "re");
    if (!groups)
        return INFINITY;
    double least = INFINITY;
    while (fgets(line, sizeof line, groups))
        least = fmin(least, quota_of_line(root, line));
    fclose(groups);
    return least;
}
