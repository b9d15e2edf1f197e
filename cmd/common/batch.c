#include "cmd/common/batch.h"

#include "base/threads.h"

// Threads meet after this many parts each, so that they seldom wait for one another.
enum { PARTS_PER_THREAD = 64 };

typedef struct {
    const Batch *batch;
    size_t first, grain;
    Buffer *parts;
} Round;

static size_t smaller(size_t a, size_t b) {
    return a < b ? a : b;
}

static bool write_part(void *context, size_t part, int thread, Error *err) {
    const Round *round = context;
    const Batch *batch = round->batch;
    size_t first = round->first + part * round->grain;
    size_t end = smaller(first + round->grain, batch->count);
    Buffer out = round->parts[part]; // a copy, since neighbours share a cache line
    buffer_truncate(&out, 0);
    bool ok = true;
    for (size_t item = first; ok && item < end; item++)
        ok = batch->write(&out, item, thread, batch->context, err);
    round->parts[part] = out;
    return ok && buffer_ok(&out, err);
}

static bool write_rounds(Cli *cli, Round *round, size_t part_count) {
    const Batch *batch = round->batch;
    for (; round->first < batch->count; round->first += part_count * round->grain) {
        cli_progress(cli, round->first, batch->count, batch->things);
        size_t parts = smaller((batch->count - round->first - 1) / round->grain + 1, part_count);
        Error err;
        if (!threads_for(cli->threads, parts, write_part, round, &err)) {
            cli_report(cli, STATUS_BROKEN, "%s", err.message);
            return false;
        }
        for (size_t part = 0; part < parts; part++)
            if (!cli_write(cli, &round->parts[part]))
                return false;
    }
    return true;
}

bool cli_write_batch(Cli *cli, const Batch *batch) {
    SCOPED_POOL(scratch);
    size_t part_count = (size_t)cli->threads * PARTS_PER_THREAD;
    size_t grain = smaller(batch->grain, batch->count / part_count);
    Round round = {batch, 0, grain > 0 ? grain : 1, POOL_NEW(scratch, Buffer, part_count)};
    if (!round.parts)
        return cli_out_of_memory(cli);
    bool ok = write_rounds(cli, &round, part_count);
    for (size_t part = 0; part < part_count; part++)
        buffer_clear(&round.parts[part]);
    return ok;
}
