#include "cmd/cat/destination.h"

#include "io/compress.h"

#include <stdint.h>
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

static const char **slot_of(const char **table, size_t slots, const char *path) {
    uint64_t hash = 0;
    for (const char *at = path; *at; at++)
        hash = (hash ^ (unsigned char)*at) * 0x100000001B3;
    size_t slot = hash % slots;
    while (table[slot] && strcmp(table[slot], path) != 0)
        slot = (slot + 1) % slots;
    return &table[slot];
}

static bool make_room(Destination *destination, Error *err) {
    if (2 * destination->shape_count < destination->path_slots)
        return true;
    size_t slots = 2 * destination->path_slots + 63;
    const char **table = POOL_NEW(&destination->pool, const char *, slots);
    if (!table)
        return out_of_memory(err);
    for (size_t i = 0; i < destination->path_slots; i++)
        if (destination->paths[i])
            *slot_of(table, slots, destination->paths[i]) = destination->paths[i];
    pool_free(&destination->pool, (void *)destination->paths);
    destination->paths = table;
    destination->path_slots = slots;
    return true;
}

static bool write_own_file(Destination *destination, const char *name, const Buffer *shape,
                           Error *err) {
    SCOPED_BUFFER(path);
    SCOPED_BUFFER(bytes);
    pattern_expand(path, destination->pattern, name);
    if (!buffer_ok(path, err) || !make_room(destination, err))
        return false;
    const char **slot = slot_of(destination->paths, destination->path_slots, path->data);
    if (*slot) {
        cli_report(destination->cli, STATUS_USAGE,
                   "%s: not written, since an earlier shape went to the same file, %s: give them "
                   "different names",
                   name, path->data);
        return true;
    }
    if (!(*slot = pool_text(&destination->pool, path->data, path->size)))
        return out_of_memory(err);
    export_header(bytes, destination->format, destination->cli);
    buffer_add(bytes, shape->data, shape->size);
    export_trailer(bytes, destination->format);
    SCOPED(draft_clear) Draft draft = {0};
    return write_part(&draft, path->data, bytes, err) && draft_commit(&draft, err);
}

static bool flush_held(Destination *destination) {
    Error err;
    const char *path = destination->pattern;
    bool ok = path ? write_part(&destination->draft, path, &destination->held, &err) ||
                         fail(destination, &err)
                   : cli_write(destination->cli, &destination->held);
    buffer_truncate(&destination->held, 0);
    return ok;
}

bool destination_add(Destination *destination, const char *name, const Buffer *shape) {
    Error err;
    if (!buffer_ok(shape, &err))
        return fail(destination, &err);
    if (shape->size == 0)
        return true;
    bool first = destination->shape_count++ == 0;
    if (has_file_each(destination))
        return write_own_file(destination, name, shape, &err) || fail(destination, &err);
    if (!first && !format_joins(destination->format)) {
        cli_report(
            destination->cli, STATUS_USAGE,
            "%s is a second shape for one file: write a file for each with -o 'dir/%%s.SUFFIX', "
            "or pick one with --select",
            name);
        destination->abandoned = true;
        return false;
    }
    if (first)
        export_header(&destination->held, destination->format, destination->cli);
    if (!destination->pattern && format_joins(destination->format))
        return flush_held(destination) && cli_write(destination->cli, shape);
    buffer_add(&destination->held, shape->data, shape->size);
    return !format_joins(destination->format) || destination->held.size < PART_BYTES ||
           flush_held(destination);
}

// A stream that lacks some of its input gets no trailer, and such a file is not written at all.
static void finish_one_file(Destination *destination) {
    Error err;
    bool whole = destination->cli->status <= STATUS_SHAPE_FAILED;
    if (destination->shape_count == 0)
        export_header(&destination->held, destination->format, destination->cli);
    if (whole)
        export_trailer(&destination->held, destination->format);
    bool any = destination->shape_count > 0 || format_joins(destination->format);
    if (!destination->pattern)
        flush_held(destination);
    else if (whole && any && flush_held(destination) && !draft_commit(&destination->draft, &err))
        fail(destination, &err);
}

void destination_finish(Destination *destination) {
    if (!has_file_each(destination) && !destination->abandoned)
        finish_one_file(destination);
    draft_clear(&destination->draft);
    buffer_clear(&destination->held);
    pool_clear(&destination->pool);
}
