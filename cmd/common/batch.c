#include "cmd/common/batch.h"

#include "base/threads.h"

#include <sys/param.h>

// Threads meet after this many parts each, so that they seldom wait for one another.
enum { PARTS_PER_THREAD = 64 };

typedef struct {
    const Batch *batch;
    size_t first, grain;
    Buffer *parts;
} Round;

static bool write_part(void *context, size_t part, int thread, Error *err) {
    const Round *round = context;
    const Batch *batch = round->batch;
    size_t first = round->first + part * round->grain;
    size_t end = MIN(first + round->grain, batch->count);
    Buffer out = round->parts[part]; // a copy, since neighbours share a cache line
    buffer_truncate(&out, 0);
    bool ok = true;
    for (size_t item = first; ok && item < end; item++)
        ok = batch->write(&out, item, thread, batch->context, err);
    round->parts[part] = out;
    return ok && buffer_ok(&out, err);
}

bool cli_write_batch(Cli *cli, const Batch *batch) {
    SCOPED_POOL(scratch);
    size_t part_count = (size_t)cli->threads * PARTS_PER_THREAD;
    size_t grain = MAX(1, MIN(batch->grain, batch->count / part_count));
    Round round = {batch, 0, grain, POOL_NEW(scratch, Buffer, part_count)};
    if (!round.parts)
        return cli_out_of_memory(cli);
    bool ok = true;
    for (; ok && round.first < batch->count; round.first += part_count * grain) {
        cli_progress(cli, round.first, batch->count, batch->things);
        size_t parts = MIN((batch->count - round.first - 1) / grain + 1, part_count);
        Error err;
        ok = threads_for(cli->threads, parts, write_part, &round, &err) ||
             cli_fail(cli, STATUS_BROKEN, &err);
        for (size_t part = 0; ok && part < parts; part++)
            ok = cli_write(cli, &round.parts[part]);
    }
    for (size_t part = 0; part < part_count; part++)
        buffer_clear(&round.parts[part]);
    return ok;
}
