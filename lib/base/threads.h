// Worker threads.
#pragma once

#include "base/error.h"

enum { MAX_THREADS = 256 };

// Runs body on the calling thread and on up to count - 1 others, numbered from 0, and waits.
void threads_run(int count, void (*body)(void *context, int thread), void *context);

// Calls task for each index below count, in no set order; thread is below `threads`, for scratch.
// Stops early after a failure, and reports that of the lowest index.
typedef bool (*Task)(void *context, size_t index, int thread, Error *err);
bool threads_for(int threads, size_t count, Task task, void *context, Error *err);
