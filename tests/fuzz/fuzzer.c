// The libFuzzer entry for every parser. SHINV_FUZZ_PARSER names the one to run: a format of the
// registry, "any" of them, "sheet", "names" or "stream".
#include "io/decode.h"
#include "io/table/column.h"
#include "io/table/names.h"
#include "io/table/sheet.h"
#include "io/volume/label_table.h"
#include "io/volume/volume_file.h"
#include "stream/coefficients.h"
#include "stream/fields.h"
#include "stream/geometry.h"
#include "stream/shs.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static void require(bool condition, const char *promise) {
    if (!condition) {
        fprintf(stderr, "broken promise: %s\n", promise);
        abort();
    }
}

// What a reader passes on must be usable, and what it refuses must have a reason.
static void run_decoder(Input *input) {
    SCOPED(record_list_clear) RecordList records = {0};
    SCOPED_POOL(scratch);
    Error err = {0};
    if (!decode_file(input, &(Origin){.name = "shape", .command = "fuzzer"}, NULL, &records,
                     &err)) {
        require(*err.message, "a refusal has a message");
        return;
    }
    for (const Record *record = records.items; record < records.items + records.count; record++) {
        Model model = record_has_coef(record, MODEL_RADIAL) ? MODEL_RADIAL : MODEL_COORD;
        require(record_error(record) || record_get_mesh(record, &(Mesh){0}, &err) ||
                    record_get_coef(record, model, &(Coef){0}, scratch, &err),
                "a decoded record holds a valid mesh or coefficients");
    }
}

static void run_sheet(Buffer *bytes) {
    SCOPED_POOL(pool);
    Sheet sheet;
    Error err;
    SCOPED_BUFFER(copy);
    SCOPED_BUFFER(values);
    buffer_add(copy, bytes->data, bytes->size);
    column_read(values, copy, "group", &err);
    if (!sheet_parse(&sheet, bytes, (const char *[]){"name", NULL}, pool, &err))
        return;
    const char **typed = sheet_cells(&sheet, sheet.column_count - 1, pool);
    const char **shapes = sheet_cells(&sheet, sheet_column(&sheet, "name"), pool);
    int *matches = POOL_NEW(pool, int, sheet.row_count);
    if (names_match(typed, sheet.row_count, shapes, sheet.row_count, 0, matches, &err))
        for (size_t i = 0; i < sheet.row_count; i++)
            require((size_t)matches[i] < sheet.row_count, "every name means a shape");
}

static void use_record(const Record *record) {
    SCOPED_POOL(scratch);
    Error err;
    record_get_map(record, &(SphereMap){0}, &err);
    record_get_samples(record, &(Samples){0}, &err);
    EACH_MODEL (model)
        record_get_coef(record, model, &(Coef){0}, scratch, &err);
}

static void require_round_trip(const Record *record, Encoding encoding) {
    SCOPED_BUFFER(first);
    SCOPED_BUFFER(second);
    SCOPED(record_clear) Record copy = {0};
    Error err;
    buffer_text(first, SHS_HEADER);
    buffer_text(second, SHS_HEADER);
    shs_write(first, record, encoding);
    SCOPED(input_close) Input *input = input_from_memory(first->data, first->size, &err);
    require(shs_read(&(ShsReader){.input = input}, &copy, &err) == SHS_RECORD,
            "a record that was read is written validly");
    shs_write(second, &copy, encoding);
    require(first->size == second->size && memcmp(first->data, second->data, first->size) == 0,
            "a record reads back unchanged");
}

static void run_stream(Input *input) {
    for (ShsReader reader = {.input = input};;) {
        SCOPED(record_clear) Record record = {0};
        if (shs_read(&reader, &record, &(Error){0}) != SHS_RECORD)
            return;
        use_record(&record);
        require_round_trip(&record, ENCODING_TEXT);
        require_round_trip(&record, ENCODING_BINARY);
    }
}

// A tiny file may describe a vast background, which is no fault but takes long.
static void read_frames(const Format *format, Input *input, const char *path, bool as_channel) {
    enum { MOST_FRAMES = 4, MOST_VOXELS = 1 << 20 };
    VolumeOptions options = {.frame = {!as_channel, !as_channel, 0},
                             .channel = {true, false, as_channel}};
    SCOPED(volume_file_close) VolumeFile file;
    Error err = {0};
    bool ok = volume_file_open(&file, format, input, path, &options, &err);
    while (ok && file.frame < file.end && file.frame < MOST_FRAMES &&
           file.reader.total < MOST_VOXELS) {
        SCOPED_POOL(pool);
        Volume volume;
        Region region;
        ok = volume_file_read(&file, &volume, pool, &err);
        if (ok && volume.labels.count > 0 && labels_to_region(&region, &volume.labels, pool, &err))
            require(region_is_valid(&region), "the voxels of a frame are in order");
    }
    require(ok || *err.message, "a refusal has a message");
}

// The bytes are the store's .zattrs, its array's .zarray and one chunk, with a NUL between them.
static void run_zarr(const Buffer *bytes) {
    static const char *const names[] = {".zattrs", "0/.zarray", "0/0.0.0.0"};
    SCOPED_POOL(pool);
    const char *store = getenv("SHINV_FUZZ_FOLDER"), *at = bytes->data;
    require(store, "SHINV_FUZZ_FOLDER names a scratch folder");
    Error err;
    for (int i = 0; i < 3; i++) {
        size_t left = (size_t)(bytes->data + bytes->size - at), size = i < 2 ? strlen(at) : left;
        const char *path = pool_printf(pool, "%s/%s", store, names[i]);
        FILE *file = fopen(path, "wb");
        require(file && fwrite(at, 1, size, file) == size && fclose(file) == 0, "it is written");
        at += size + (size < left);
    }
    SCOPED(input_close) Input *input = input_open(store, &err);
    read_frames(format_recognize_volume(input, store), input, store, bytes->size % 4 == 0);
}

// The last line is a choice of labels.
static void run_names(Buffer *bytes) {
    SCOPED_POOL(pool);
    LabelNames names = {0};
    LabelChoice choice;
    Error err;
    const char *line = strrchr(bytes->data, '\n'),
               *text = pool_printf(pool, "%s", line ? line + 1 : "");
    buffer_truncate(bytes, line ? (size_t)(line - bytes->data) : bytes->size);
    if (!label_table_parse(&names, bytes, pool, &err))
        return;
    label_names_sort(&names);
    if (label_choice_parse_named(&choice, text, &names, pool, &err))
        require(choice.count > 0, "a choice that was typed takes some labels");
}

// A run keeps to its own parser, where others would take the mutants that stray.
static void run_format(const char *name, Input *input, const Buffer *bytes) {
    const Format *format = format_recognize_volume(input, NULL);
    if (!format)
        format = format_recognize(scan_buffer(bytes));
    if (!format || strcmp(format->name, name) != 0)
        return;
    SCOPED_BUFFER(values);
    if (format->read_values && (format->kind != FORMAT_VOLUME || mgh_holds_values(input)))
        format->read_values(scan_buffer(bytes), &(SignalFile){"a", NULL}, values, &(Error){0});
    if (format->kind == FORMAT_VOLUME)
        read_frames(format, input, NULL, bytes->size % 4 == 0);
    else
        run_decoder(input);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    const char *parser = getenv("SHINV_FUZZ_PARSER");
    require(parser, "SHINV_FUZZ_PARSER names a parser");
    SCOPED_BUFFER(bytes);
    buffer_add(bytes, data, size);
    SCOPED(input_close) Input *input = input_from_memory(data, size, &(Error){0});
    if (!input)
        return 0;
    if (strcmp(parser, "any") == 0)
        run_decoder(input);
    else if (strcmp(parser, "sheet") == 0)
        run_sheet(bytes);
    else if (strcmp(parser, "names") == 0)
        run_names(bytes);
    else if (strcmp(parser, "zarr") == 0)
        run_zarr(bytes);
    else if (strcmp(parser, "stream") == 0)
        run_stream(input);
    else
        run_format(parser, input, bytes);
    return 0;
}
