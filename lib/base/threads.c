#include "base/threads.h"

#include <pthread.h>
#include <stdatomic.h>

typedef struct {
    pthread_t handle;
    void (*body)(void *context, int thread);
    void *context;
    int number;
} Worker;

static void *start_worker(void *argument) {
    Worker *worker = argument;
    worker->body(worker->context, worker->number);
    return NULL;
}

void threads_run(int count, void (*body)(void *context, int thread), void *context) {
    Worker workers[MAX_THREADS];
    int started = 1;
    for (; started < count && started < MAX_THREADS; started++) {
        Worker *worker = &workers[started];
        *worker = (Worker){.body = body, .context = context, .number = started};
        if (pthread_create(&worker->handle, NULL, start_worker, worker) != 0)
            break; // fewer threads give the same result
    }
    body(context, 0);
    while (--started > 0)
        pthread_join(workers[started].handle, NULL);
}

typedef struct {
    Task task;
    void *context;
    atomic_size_t next, stop; // stop falls to the lowest index that failed
    pthread_mutex_t lock;
    Error *err;
} Range;

static void work_through(void *context, int thread) {
    Range *range = context;
    for (size_t index; (index = range->next++) < range->stop;) {
        Error err;
        if (range->task(range->context, index, thread, &err))
            continue;
        pthread_mutex_lock(&range->lock);
        if (index < range->stop) {
            range->stop = index;
            *range->err = err;
        }
        pthread_mutex_unlock(&range->lock);
    }
}

bool threads_for(int threads, size_t count, Task task, void *context, Error *err) {
    Range range = {task, context, 0, count, PTHREAD_MUTEX_INITIALIZER, err};
    threads_run((size_t)threads < count ? threads : (int)count, work_through, &range);
    return range.stop == count;
}
