// The libFuzzer entry for every parser. SHINV_FUZZ_PARSER names the one to run: a format of the
// registry, "any" of them, "sheet" or "stream".
#include "io/decode.h"
#include "io/table/names.h"
#include "io/table/sheet.h"
#include "io/volume/label_records.h"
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

static void run_volume(const Format *format, Input *input) {
    SCOPED_POOL(pool);
    Volume volume;
    Error err = {0};
    require(volume_read(&volume, format, input, NULL, &(VolumeOptions){0}, pool, &err) ||
                *err.message,
            "a refusal has a message");
}

// A run keeps to its own parser, where others would take the mutants that stray.
static void run_format(const char *name, Input *input, const Buffer *bytes) {
    const Format *format = format_recognize_volume(input, NULL);
    if (!format)
        format = format_recognize(scan_buffer(bytes));
    if (!format || strcmp(format->name, name) != 0)
        return;
    if (format->kind == FORMAT_VOLUME)
        run_volume(format, input);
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
    else if (strcmp(parser, "stream") == 0)
        run_stream(input);
    else
        run_format(parser, input, bytes);
    return 0;
}
