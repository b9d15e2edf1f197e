// The CPU quota that Linux's control groups, of either version, give this process.
#pragma once

// In cores, the least of its group and of those above; infinite if there is none. root is put
// before /proc and /sys, and is "" except in tests.
double cpu_quota(const char *root);
