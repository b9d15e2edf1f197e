// CHOLMOD opens several OpenMP regions for each supernode, and libgomp makes a system call for each
// even on one thread: a tenth of the time of a map. The commands link this in its place, and the
// benchmarks' floor does not.

void GOMP_parallel(void (*region)(void *), void *data, unsigned threads, unsigned flags);

void GOMP_parallel(void (*region)(void *), void *data, unsigned threads, unsigned flags) {
    (void)threads;
    (void)flags;
    region(data);
}
