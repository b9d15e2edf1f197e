#include "cmd/common/destination.h"

#include "io/compress.h"
#include "io/export.h"
#include "stream/fields.h"

#include <search.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum { PART_BYTES = 1 << 20 };

void pattern_expand(Buffer *path, const char *pattern, const char *name) {
    bool only_dots = !name[strspn(name, ".")]; // as a folder, ".." would lead elsewhere
    for (const char *mark; (mark = strstr(pattern, "%s")); pattern = mark + 2) {
        buffer_add(path, pattern, (size_t)(mark - pattern));
        for (const char *at = name; *at; at++)
            buffer_char(path, (char)(*at == '/' || only_dots ? '_' : *at));
    }
    buffer_text(path, pattern);
}

static bool has_file_each(const Destination *destination) {
    return destination->pattern && strstr(destination->pattern, "%s");
}

static bool fail(Destination *destination, const Error *err) {
    cli_report(destination->cli, STATUS_BROKEN, "%s", err->message);
    destination->abandoned = true;
    return false;
}

// Members of a gzip file join, so it can be packed in parts.
static bool write_part(Draft *draft, const char *path, const Buffer *bytes, Error *err) {
    SCOPED_BUFFER(packed);
    const char *suffix = strrchr(path, '.');
    if (!bytes->failed && suffix && strcasecmp(suffix, ".gz") == 0) {
        compress_pack(packed, bytes->data, bytes->size, WRAPPER_GZIP);
        bytes = packed;
    }
    return buffer_ok(bytes, err) && (draft->path || draft_open(draft, path, err)) &&
           draft_write(draft, bytes->data, bytes->size, err);
}

static void add_header(const Destination *destination, const Record *first, Buffer *out) {
    if (destination->format->write_header)
        destination->format->write_header(
            &(Output){out, .json = destination->cli->json, .first = first});
}

static void add_trailer(const Destination *destination, Buffer *out) {
    if (destination->format->trailer)
        buffer_text(out, destination->format->trailer);
}

static int compare_paths(const void *a, const void *b) {
    return strcmp(a, b);
}

static bool write_own_file(Destination *destination, const Record *record, const Buffer *shape,
                           Error *err) {
    SCOPED_BUFFER(path);
    SCOPED_BUFFER(bytes);
    const char *name = record->name;
    pattern_expand(path, destination->pattern, name);
    if (!buffer_ok(path, err))
        return false;
    if (record_error(record) && file_exists(path->data)) {
        cli_report_shape(destination->cli, STATUS_SHAPE_FAILED, name, "%s is left as it was",
                         path->data);
        return true;
    }
    if (tfind(path->data, &destination->paths, compare_paths)) {
        cli_report(destination->cli, STATUS_USAGE,
                   "%s: not written, since an earlier shape went to the same file, %s: give them "
                   "different names",
                   name, path->data);
        return true;
    }
    char *kept = strdup(path->data);
    if (!kept || !tsearch(kept, &destination->paths, compare_paths)) {
        free(kept);
        return out_of_memory(err);
    }
    add_header(destination, record, bytes);
    buffer_add(bytes, shape->data, shape->size);
    add_trailer(destination, bytes);
    SCOPED(draft_clear) Draft draft = {0};
    return write_part(&draft, path->data, bytes, err) && draft_commit(&draft, err);
}

static bool flush_held(Destination *destination) {
    Error err;
    const char *path = destination->pattern;
    bool ok = true;
    if (!path)
        ok = cli_write(destination->cli, &destination->held);
    else if (!write_part(&destination->draft, path, &destination->held, &err))
        ok = fail(destination, &err);
    buffer_truncate(&destination->held, 0);
    return ok;
}

static bool fits_header(Destination *destination, const Record *record) {
    SCOPED_BUFFER(own);
    const Buffer *header = &destination->header;
    add_header(destination, record, own);
    destination->held.failed |= own->failed || header->failed;
    return destination->held.failed || own->size == 0 || strcmp(own->data, header->data) == 0;
}

static bool add_bytes(Destination *destination, const Record *record, const Buffer *shape) {
    Error err;
    if (!buffer_ok(shape, &err))
        return fail(destination, &err);
    if (shape->size == 0)
        return true;
    bool first = destination->shape_count++ == 0;
    if (has_file_each(destination))
        return write_own_file(destination, record, shape, &err) || fail(destination, &err);
    if (!first && !destination->format->holds_several) {
        cli_report(
            destination->cli, STATUS_USAGE,
            "%s is a second shape for one file: write a file for each with -o 'dir/%%s.SUFFIX', "
            "or pick one with --select",
            record->name);
        destination->abandoned = true;
        return false;
    }
    if (first) {
        add_header(destination, record, &destination->header);
        add_header(destination, record, &destination->held);
    } else if (!fits_header(destination, record)) {
        cli_report_shape(destination->cli, STATUS_SHAPE_FAILED, record->name,
                         "left out, since its signals are not those of the table's first shape: "
                         "use --json, or a table for each with -o 'dir/%%s.tsv'");
        return true;
    }
    if (!destination->pattern && destination->format->holds_several)
        return flush_held(destination) && cli_write(destination->cli, shape);
    buffer_add(&destination->held, shape->data, shape->size);
    return !destination->format->holds_several || destination->held.size < PART_BYTES ||
           flush_held(destination);
}

bool destination_format(const Destination *destination, Record *record, Buffer *shape, Error *err) {
    const Cli *cli = destination->cli;
    if (cli->stage && destination->format == &FORMAT_STREAM)
        record_add(record, "stage", cli->stage);
    return format_write(destination->format, &(Output){shape, cli->encoding, cli->json, NULL},
                        record, err);
}

bool destination_add(Destination *destination, Record *record, const Buffer *shape) {
    bool failed = record_error(record) != NULL;
    destination->good_count += !failed;
    destination->any_failed |= failed;
    destination->failed_here |= failed && !record_failed_earlier(record);
    if (shape && !failed)
        return add_bytes(destination, record, shape);
    if (failed && destination->drop_failed)
        return true;
    SCOPED_BUFFER(bytes);
    Error err;
    bytes->failed |= !destination_format(destination, record, bytes, &err);
    return add_bytes(destination, record, bytes);
}

// Why the result should not replace the file that is there, or NULL.
static const char *reason_to_keep(const Destination *destination) {
    const Cli *cli = destination->cli;
    if (!destination->pattern || !file_exists(destination->pattern))
        return NULL;
    if (destination->good_count == 0 && destination->any_failed)
        return "there is no good shape to write";
    if (cli->missed_input)
        return "an input could not be opened";
    return cli->reads_output && destination->failed_here
               ? "a shape of it would be lost: write another file"
               : NULL;
}

// A stream that lacks some of its input gets no trailer, and such a file is not written at all.
static void finish_one_file(Destination *destination) {
    Error err;
    bool whole = destination->cli->status <= STATUS_SHAPE_FAILED;
    const char *reason = reason_to_keep(destination);
    if (reason) {
        cli_report(destination->cli, STATUS_SHAPE_FAILED, "%s is left as it was, since %s",
                   destination->pattern, reason);
        return;
    }
    if (destination->shape_count == 0)
        add_header(destination, NULL, &destination->held);
    if (whole)
        add_trailer(destination, &destination->held);
    bool any = destination->shape_count > 0 || destination->format->holds_several;
    if (!destination->pattern)
        flush_held(destination);
    else if (whole && any && flush_held(destination) && !draft_commit(&destination->draft, &err))
        fail(destination, &err);
}

void destination_finish(Destination *destination) {
    if (!has_file_each(destination) && !destination->abandoned)
        finish_one_file(destination);
    draft_clear(&destination->draft);
    buffer_clear(&destination->header);
    buffer_clear(&destination->held);
    tdestroy(destination->paths, free);
}
