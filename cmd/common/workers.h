// How many worker threads the limits of the process allow.
#pragma once

typedef struct {
    int count;
    const char *limit; // what made it fewer than were wanted, or NULL
} Workers;

// wanted is 0 for one on each core, up to eight. Call it once, before any thread starts: under a
// limit on the address space, it sets OpenBLAS's work space aside for each worker.
Workers workers_fit(int wanted);
