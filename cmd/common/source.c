#include "cmd/common/source.h"

#include "base/file.h"
#include "cmd/common/destination.h"
#include "io/format.h"
#include "io/signal_file.h"
#include "stage/stages.h"
#include "stream/fields.h"
#include "stream/geometry.h"
#include "stream/voxels.h"

#include <stdio.h>
#include <string.h>
#include <unistd.h>

static bool list_inputs(Source *source, const char *path, Error *err) {
    const Cli *cli = source->cli;
    FileList *list = &source->list;
    if (!path && cli->from &&
        !file_list_read(list, cli->from, cli->text_encoding, &source->pool, err))
        return false;
    size_t given = path || (!cli->from && cli->path_count == 0) ? 1 : (size_t)cli->path_count;
    ListedFile *files = POOL_NEW(&source->pool, ListedFile, given + list->count);
    if (!files)
        return out_of_memory(err);
    for (size_t i = 0; i < given; i++) {
        files[i].given = files[i].path = path ? path : cli->path_count > 0 ? cli->paths[i] : "-";
        files[i].name = path ? NULL : cli->name;
    }
    for (size_t i = 0; i < list->count; i++)
        files[given + i] = list->files[i];
    list->files = files;
    list->count += given;
    return true;
}

static void check_signal_options(Cli *cli) {
    const Texts *texts = cli->command->signals;
    for (int i = 0; texts && i < texts->count; i++) {
        const char *text = texts->items[i];
        size_t length = strcspn(text, "=,");
        if (length == 0 || text[length] != '=' || !text[length + 1])
            cli_usage_error(cli, "--signal takes NAME=FILE, as in thickness=lh.thickness, not %s",
                            text);
        for (int k = 0; k < i; k++)
            if (strncmp(text, texts->items[k], length + 1) == 0)
                cli_usage_error(cli, "--signal gives %.*s twice", (int)length, text);
    }
}

bool source_open(Source *source, Cli *cli, const char *path) {
    *source = (Source){.cli = cli};
    if (!path && !cli->from && cli->path_count == 0 && isatty(STDIN_FILENO))
        cli_usage_error(cli, "no input: name a file, or pipe one in");
    check_signal_options(cli);
    Error err;
    return list_inputs(source, path, &err) || cli_fail(cli, STATUS_USAGE, &err);
}

static void report_omitted(const Source *source) {
    size_t small = source->omitted[OMISSION_SMALL], border = source->omitted[OMISSION_BORDER];
    if (small > 0 && border > 0)
        cli_report(source->cli, STATUS_OK,
                   "note: left out %zu objects: %zu under --min-voxels and %zu on the border",
                   small + border, small, border);
    else if (small + border > 0)
        cli_report(source->cli, STATUS_OK, "note: left out %zu object%s %s", small + border,
                   plural(small + border), small > 0 ? "under --min-voxels" : "on the border");
    if (small + border > 0 && !source->kept_any)
        cli_report(source->cli, STATUS_OK, "warning: no shape is left%s",
                   border > 0 ? "; to keep those that barely touch the border, replace "
                                "--drop-border by --where 'border<20' in sh-describe or sh-cat"
                              : "");
}

static void close_input(Source *source) {
    if (source->remainder.state)
        source->remainder.close(source->remainder.state);
    source->remainder = (Remainder){0};
    input_close(&source->input);
}

void source_close(Source *source) {
    report_omitted(source);
    close_input(source);
    record_list_clear(&source->decoded.records);
    record_list_clear(&source->parts.records);
    pool_clear(&source->signal_pool);
    pool_clear(&source->pool);
}

static const ListedFile *current_file(const Source *source) {
    return &source->list.files[source->opened - 1];
}

static ShsResult broken(const Source *source, Error *err) {
    const char *path = current_file(source)->path;
    error_set(err, err->kind, "%s: %s", is_standard_input(path) ? "standard input" : path,
              err->message);
    return SHS_BROKEN;
}

static ShsResult add_columns(const Source *source, Record *record) {
    const char **values = current_file(source)->values;
    for (int i = 0; values && i < source->list.column_count; i++)
        record_set_column(record, source->list.columns[i], values[i] ? values[i] : "");
    // Where it chose no voxels, it is a column like any other.
    if (current_file(source)->label && !record_has_region(record) && !record_error(record))
        record_set_column(record, "label", current_file(source)->label);
    return SHS_RECORD;
}

// Those of the options, and then those of the table. They last until the next call.
static bool list_signals(Source *source, Origin *origin, Error *err) {
    const ListedFile *file = current_file(source);
    const Texts *texts = source->cli->command->signals;
    int given = texts ? texts->count : 0;
    Pool *pool = &source->signal_pool;
    origin->takes_images = source->cli->command->takes_images;
    origin->signal_count = given + file->signal_count;
    if (origin->signal_count == 0)
        return true;
    pool_clear(pool);
    SignalFile *signals = POOL_RAW(pool, SignalFile, origin->signal_count);
    if (!signals)
        return out_of_memory(err);
    for (int i = 0; i < given; i++) {
        SCOPED_BUFFER(path);
        size_t length = strcspn(texts->items[i], "=");
        pattern_expand(path, texts->items[i] + length + 1, origin->name);
        signals[i] =
            (SignalFile){pool_text(pool, texts->items[i], length), buffer_release(path, pool)};
        if (!signals[i].name || !signals[i].path)
            return out_of_memory(err);
    }
    for (int i = 0; i < file->signal_count; i++)
        signals[given + i] = file->signals[i];
    origin->signals = signals;
    return true;
}

// To a shape that did not come from a mesh file, whose decoder has done this.
static void attach_signals(Source *source, Record *record, const char *name) {
    const char *path = current_file(source)->path;
    const Array *points = record_array(record, "points");
    Origin origin = {.path = is_standard_input(path) ? NULL : path, .name = name};
    Error err;
    if (!record_error(record) &&
        !(list_signals(source, &origin, &err) &&
          record_attach_signals(record, &origin, points ? (size_t)points->rows : 0, &err)))
        record_fail(record, source->cli->command->name, error_with_remedy(&err));
}

// An empty file is one more bad subject, unless a stream was due.
static bool check_not_empty(Source *source, const char *path, bool *stream_due, Error *err) {
    size_t available;
    input_peek(source->input, 1, &available);
    if (available > 0 || (input_is_folder(source->input) && !is_standard_input(path)))
        return true;
    *stream_due = is_standard_input(path) || strstr(path, ".shs");
    return input_ok(source->input, err) &&
           FAIL(err, is_standard_input(path) ? "it is empty; did the command before this one fail?"
                                             : "the file is empty");
}

static bool decode(Source *source, const Origin *origin, Error *err) {
    const Command *command = source->cli->command;
    Decoder decoder = command->decoder ? command->decoder : decode_file;
    return decoder(source->input, origin, command->decoder_context, &source->decoded.records, err);
}

static void name_after_path(char name[MAX_NAME_BYTES + 1], const char *path) {
    path = is_standard_input(path) ? "stdin" : *path ? path : "unnamed";
    size_t length = strlen(path);
    while (length > 1 && path[length - 1] == '/') // as a shell completes the name of a folder
        length--;
    snprintf(name, MAX_NAME_BYTES + 1, "%.*s", (int)length, path);
    length = path_stem_length(name);
    if (length > 0)
        name[length] = '\0';
}

static ShsResult fail_file(const Source *source, Record *record, Error *err) {
    const char *name = current_file(source)->name;
    record_set_name(record, name ? name : source->stem);
    record_fail(record, source->cli->command->name, error_with_remedy(err));
    return add_columns(source, record);
}

// Leaves a stream open or shapes decoded and returns SHS_END, or else gives an error record.
static ShsResult open_next(Source *source, Record *record, Error *err) {
    const ListedFile *file = &source->list.files[source->opened++];
    bool piped = is_standard_input(file->path), stream_due = false;
    name_after_path(source->stem, file->given);
    Origin origin = {.path = piped ? NULL : file->path,
                     .name = file->name ? file->name : source->stem,
                     .named = file->name != NULL,
                     .label = file->label,
                     .command = source->cli->command->name,
                     .encoding = source->cli->text_encoding,
                     .remainder = &source->remainder};
    source->input = input_open(file->path, err);
    const char *const *output = source->cli->command->output;
    source->missed_input |= !source->input;
    source->reads_output |=
        output && *output && file_is_same(piped ? "/dev/stdin" : file->path, *output);
    bool readable = source->input && check_not_empty(source, file->path, &stream_due, err);
    if (readable && shs_recognize(source->input)) {
        source->reader = (ShsReader){.input = source->input};
        source->stream_records = 0;
        return SHS_END;
    }
    readable = readable && list_signals(source, &origin, err) && decode(source, &origin, err);
    source->missed_input |= !readable && source->input && input_is_folder(source->input);
    if (!source->remainder.state)
        close_input(source);
    if (readable)
        return SHS_END;
    record_list_clear(&source->decoded.records);
    return stream_due ? broken(source, err) : fail_file(source, record, err);
}

// Leaves shapes decoded and returns SHS_END, or else gives an error record.
static ShsResult read_remainder(Source *source, Record *record, Error *err) {
    bool last = false;
    bool read =
        source->remainder.next(source->remainder.state, &source->decoded.records, &last, err);
    if (last || !read)
        close_input(source);
    return read ? SHS_END : fail_file(source, record, err);
}

static ShsResult read_stream(Source *source, Record *record, Error *err) {
    ShsResult result = shs_read(&source->reader, record, err);
    if (result != SHS_RECORD) {
        record_clear(record);
        input_close(&source->input);
        return result == SHS_END ? SHS_END : broken(source, err);
    }
    const char *name = current_file(source)->name;
    if (name && source->stream_records++ == 0) {
        record_set_name(record, name);
    } else if (name) { // later shapes of the same stream must stay apart from the first
        const char *longer = pool_printf(&record->pool, "%.*s:%zu", MAX_NAME_BYTES - 24, name,
                                         source->stream_records);
        record->no_memory |= !longer;
        record->name = longer ? longer : record->name;
    }
    attach_signals(source, record, record->name);
    return add_columns(source, record);
}

static bool take(Queue *queue, Record *record) {
    if (queue->taken == queue->records.count) {
        record_list_clear(&queue->records);
        queue->taken = 0;
        return false;
    }
    *record = queue->records.items[queue->taken];
    queue->records.items[queue->taken++] = (Record){0};
    return true;
}

static ShsResult next_whole(Source *source, Record *record, Error *err) {
    while (!take(&source->decoded, record)) {
        if (!source->input && source->opened == source->list.count)
            return SHS_END;
        ShsResult result = source->remainder.state ? read_remainder(source, record, err)
                           : source->input         ? read_stream(source, record, err)
                                                   : open_next(source, record, err);
        if (result != SHS_END)
            return result;
    }
    if (!record_has_mesh(record))
        attach_signals(source, record,
                       current_file(source)->name ? current_file(source)->name : source->stem);
    return add_columns(source, record);
}

static ShsResult next_part(Source *source, Record *record, Error *err) {
    if (take(&source->parts, record))
        return SHS_RECORD;
    const Command *command = source->cli->command;
    ShsResult result = next_whole(source, record, err);
    if (result != SHS_RECORD || !command->split || record_error(record))
        return result;
    if (!command->split(record, command->decoder_context, &source->parts.records, err)) {
        record_list_clear(&source->parts.records);
        record_fail(record, command->name, error_with_remedy(err));
    } else if (source->parts.records.count > 0) {
        record_clear(record);
        take(&source->parts, record);
    }
    return SHS_RECORD;
}

ShsResult source_next(Source *source, Record *record, Error *err) {
    for (;;) {
        ShsResult result = next_part(source, record, err);
        if (result != SHS_RECORD)
            return result;
        if (record_omission(record) == OMISSION_NONE) {
            source->kept_any = true;
            return result;
        }
        source->omitted[record_omission(record)]++;
        record_clear(record);
    }
}
