// What every command has: common options, messages, output and an exit status.
#pragma once

#include "cmd/common/options.h"
#include "cmd/common/repeats.h"
#include "io/decode.h"
#include "stream/shs.h"

// The highest that applies is the exit status.
typedef enum { STATUS_OK, STATUS_SHAPE_FAILED, STATUS_USAGE, STATUS_BROKEN } Status;

// Each brings options. Every command has --from, --encoding, --name, --quiet, --help and --version.
enum {
    WRITES_STREAM = 1, // --text, --binary
    WRITES_TABLE = 2,  // --json
    PARALLEL = 4,      // -j
    TAKES_VERB = 8,    // none, but its first operand is no input
};

typedef struct {
    const char *name;
    const char *summary;  // one sentence
    const char *operands; // NULL for "[FILE...]"
    const char *example;
    const Option *options; // may be NULL
    unsigned traits;
    Decoder decoder; // NULL for decode_file
    // Given, it sees each shape that has not failed. Any parts that it adds take the shape's place.
    bool (*split)(Record *record, const void *context, RecordList *parts, Error *err);
    const void *decoder_context; // for decoder and split
    const char *const *output;   // the target of -o, if that replaces standard output
    const Texts *signals;        // the NAME=FILE of --signal, for the inputs; may be NULL
    bool takes_images;           // as the files of signals
} Command;

typedef struct {
    const Command *command;
    char **paths; // the operands; none means standard input, unless there is --from
    int path_count;
    const char *from, *name;
    const char *text_encoding; // of the user's tables, or NULL
    int threads;
    Encoding encoding;
    bool json, quiet;
    const char *stage; // appended to each record written; set it to NULL to append nothing
    Status status;
    bool missed_input; // after the loop: a file could not be opened
    bool reads_output; // after the loop: -o was among the inputs

    // Private.
    Buffer pending; // output not yet written
    bool stream_started, write_failed;
    double flush_time; // when it is next due
    // Any thread may show progress.
    _Atomic double progress_time;
    _Atomic bool progress_shown;
    Repeats repeats;
    Pool pool;
} Cli;

// Parses the command line. Exits after --help, --version or wrong usage.
void cli_start(Cli *cli, const Command *command, int argc, char **argv);
// Flushes the output, frees everything and returns the exit status.
int cli_finish(Cli *cli);

// The names in the arguments of --signal, each a list or NAME=FILE, as one list; NULL if none.
const char *cli_signal_names(Cli *cli, const Texts *texts);

// Messages go to standard error after the command's name. Call them from one thread at a time.
PRINTF_LIKE(2) _Noreturn void cli_usage_error(Cli *cli, const char *format, ...);
// Also raises the exit status to status; STATUS_OK makes it a note, which --quiet leaves out.
PRINTF_LIKE(3) void cli_report(Cli *cli, Status status, const char *format, ...);
// The same of one shape, after its name. If many get this message, most are only counted.
PRINTF_LIKE(4)
void cli_report_shape(Cli *cli, Status status, const char *name, const char *format, ...);
// Each reports it, with any remedy, and returns false.
bool cli_fail(Cli *cli, Status status, Error *err);
bool cli_out_of_memory(Cli *cli);
// Seconds from some fixed time.
double cli_clock(void);
// Shown now and then, and only on a terminal. total is 0 if it is not known.
void cli_progress(Cli *cli, size_t done, size_t total, const char *things);

// To standard output. False once a write has failed or `out` ran out of memory, both reported.
bool cli_write(Cli *cli, const Buffer *out);
// The same for the header of a table. columns ends with NULL.
bool cli_write_header(Cli *cli, const char *const *columns);
// The same for a record of the output stream, to which it appends the stage.
bool cli_write_record(Cli *cli, Record *record);
// Ends the output stream. After worse than a failed shape the trailer is left off, so later stages
// fail too.
void cli_end_stream(Cli *cli);
